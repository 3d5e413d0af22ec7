// The ABI, for hosts with no JavaScript. docs/abi.md is its reference.
import { Status, VERSION } from "./codes";
import { newBlock, reset } from "./registry";

export * from "./kernels";
export * from "./solvers";

export function conex_version(): i32 {
  return VERSION;
}

export function conex_alloc(bytes: u32): i32 {
  return newBlock(bytes);
}

export function conex_reset(): Status {
  reset();
  return Status.Ok;
}
