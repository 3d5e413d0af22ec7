import { setModule } from "../bindings/module.js";
import { refuse } from "./model/check.js";

/** Makes later solves use this compiled `conex/conex.wasm`, for hosts that will not compile bytes. */
export function useModule(module: WebAssembly.Module): void {
  if (!(module instanceof WebAssembly.Module))
    refuse("module", module, "a WebAssembly.Module of conex/conex.wasm");
  setModule(module);
}
