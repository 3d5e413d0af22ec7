// The threaded build's entry.
export * from "../build/members";
export * from "./abi/library/model";
export { allowSleep, dismiss, isBroken, reportTrap, serve } from "./oracle/data/thread-pool";
