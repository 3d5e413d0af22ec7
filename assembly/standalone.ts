// The entry of conex.wasm: all that the embedded module exports, and the ABI.
export * from "./abi/hosts/index";
export * from "./index";
