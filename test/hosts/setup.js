// Packs conex once for all the tests.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export default function setup({ provide }) {
  const scratch = mkdtempSync(join(tmpdir(), "conex-hosts-"));
  execFileSync("npm", ["pack", "--silent", "--pack-destination", scratch], {
    cwd: new URL("../..", import.meta.url),
  });
  provide("scratch", scratch);
  provide("tarball", join(scratch, readdirSync(scratch)[0]));
  return () => rmSync(scratch, { recursive: true, force: true });
}
