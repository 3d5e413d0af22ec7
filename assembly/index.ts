export * from "./exports/kernels";
export * from "./exports/model";
export * from "./exports/solve";
