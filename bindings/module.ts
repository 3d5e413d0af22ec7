import encoded from "../build/conex.js";

/** The smallest module with a SIMD instruction. */
const SIMD_PROBE = "AGFzbQEAAAABBQFgAAF7AwIBAAoKAQgAQQD9D/1iCw==";

let compiled: WebAssembly.Module | undefined;

export function decode(base64: string): Uint8Array<ArrayBuffer> {
  // Node's Buffer and the newer fromBase64 are many times quicker than atob and a loop.
  const host = globalThis as { Buffer?: { from(text: string, encoding: string): Uint8Array<ArrayBuffer> } };
  const native = Uint8Array as { fromBase64?(text: string): Uint8Array<ArrayBuffer> };
  if (native.fromBase64) return native.fromBase64(base64);
  if (host.Buffer) return host.Buffer.from(base64, "base64");
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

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
