import { stamp, table, text } from "../build/conex.js";
import { decode } from "./decode.js";

/** The smallest module with a SIMD instruction. */
const SIMD_PROBE = [
  0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 10, 1, 8, 0, 65, 0, 253, 15, 253, 98,
  11,
];

let bytes: Uint8Array<ArrayBuffer> | undefined;
let compiled: WebAssembly.Module | undefined;

/** Whether `module` is this build's. The private exports of any other may differ. */
export function isOwnModule(module: unknown): module is WebAssembly.Module {
  return module instanceof WebAssembly.Module && WebAssembly.Module.customSections(module, stamp).length > 0;
}

export function setModule(module: WebAssembly.Module): void {
  compiled = module;
}

/** Lets another thread compile the module while this one prepares its problem. The engine then finds it done. */
function startCompiling(): void {
  try {
    WebAssembly.compile((bytes = decode(text, table))).catch(() => undefined);
  } catch {
    // `getModule` will say why.
  }
}

/** The embedded module, compiled on first use. */
export function getModule(): WebAssembly.Module {
  try {
    return (compiled ??= new WebAssembly.Module(bytes ?? decode(text, table)));
  } catch (cause) {
    if (typeof WebAssembly === "undefined" || !WebAssembly.validate(new Uint8Array(SIMD_PROBE)))
      throw new Error("conex needs WebAssembly with SIMD, which this host lacks or has switched off.", {
        cause,
      });
    throw new Error(
      "This host refused to compile conex's WebAssembly. Allow 'wasm-unsafe-eval' in the content " +
        "security policy, or import conex/conex.wasm and pass it to useModule().",
      { cause },
    );
  }
}

// In a page, a policy may count the attempt as a violation.
if ((globalThis as { process?: { versions?: { node?: string } } }).process?.versions?.node) startCompiling();
