import encoded from "../build/conex.js";
import { decode } from "./decode.js";

/** The smallest module with a SIMD instruction. */
const SIMD_PROBE = "AGFzbQEAAAABBQFgAAF7AwIBAAoKAQgAQQD9D/1iCw==";

let compiled: WebAssembly.Module | undefined;

export function setModule(module: WebAssembly.Module): void {
  compiled = module;
}

/** The embedded module, compiled on first use. */
export function getModule(): WebAssembly.Module {
  if (compiled) return compiled;
  if (typeof WebAssembly === "undefined" || !WebAssembly.validate(decode(SIMD_PROBE))) {
    throw new Error("conex needs WebAssembly with SIMD, which this host lacks or has switched off.");
  }
  try {
    return (compiled = new WebAssembly.Module(decode(encoded)));
  } catch (cause) {
    throw new Error(
      "This host refused to compile conex's WebAssembly. Allow 'wasm-unsafe-eval' in the content " +
        "security policy, or import conex/conex.wasm and pass it to useModule().",
      { cause },
    );
  }
}
