// The threaded build's entry.
export * from "../build/members";
export * from "./abi/library/model";
export { serve } from "./oracle/data/thread-pool";
