// Builds the library and the playground, and serves it on this machine only: node playground/serve.js [port]
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { context } from "esbuild";
import { buildPlayground } from "./build.js";

const [port] = process.argv.slice(2);
if (port !== undefined && !(/^\d+$/.test(port) && Number(port) <= 65535)) {
  console.error(`port: expected a whole number from 0 to 65535, but got ${JSON.stringify(port)}.`);
  process.exit(2);
}

const cwd = fileURLToPath(new URL("..", import.meta.url));
const servedir = fileURLToPath(new URL("dist", import.meta.url));
execFileSync(process.execPath, ["scripts/build.js", "--no-types"], { cwd, stdio: "inherit" });
rmSync(servedir, { recursive: true, force: true });
await buildPlayground(servedir);

const server = await context({});
const address = await server.serve({ servedir, host: "127.0.0.1", port: port && Number(port) });
console.log(`The playground is at http://127.0.0.1:${address.port}/ (Ctrl+C stops it).`);
