import { isOwnModule, setModule } from "../bindings/module.js";
import { refuse } from "./model/check.js";

/** Makes later solves use this `WebAssembly.Module` of `conex/conex.wasm`, for hosts that will not compile bytes. */
export function useModule(module: object): void {
  if (isOwnModule(module)) setModule(module);
  else refuse("module", module, "a WebAssembly.Module of conex/conex.wasm, from this version of conex");
}
