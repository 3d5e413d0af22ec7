// The threaded build's imports, from bindings/shared.ts. This file's name is that of their module.

/** In milliseconds. */
export declare function now(): f64;

/** Throws the error that ends a solve which has lost a helper. */
export declare function giveUp(hasTrapped: bool): void;
