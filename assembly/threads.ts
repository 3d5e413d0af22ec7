// The threaded build's entry.
export * from "./exports/model";
export * from "./exports/solve";
export { serve } from "./oracle/data/crew";
