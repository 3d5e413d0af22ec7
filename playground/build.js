import { fileURLToPath } from "node:url";
import { build } from "esbuild";

/** Writes the page, as static files, to `outdir`. The library must be built already. */
export function buildPlayground(outdir) {
  return build({
    absWorkingDir: fileURLToPath(new URL(".", import.meta.url)),
    entryPoints: {
      index: "./index.html",
      icon: "./icon.svg",
      style: "./styles/index.css",
      main: "./main.ts",
      "conex-worker": "conex/conex-worker.js",
      "landscape-worker": "./landscape/worker.ts",
      "kernels-worker": "./kernels/worker.ts",
    },
    loader: { ".html": "copy", ".svg": "copy" },
    outdir,
    bundle: true,
    splitting: true,
    format: "esm",
    target: "es2022",
    minify: true,
  });
}
