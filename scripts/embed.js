// Wraps a module as JavaScript, in the form that bindings/decode.ts reads.
import { writeFileSync } from "node:fs";
import { build } from "esbuild";

const { outputFiles } = await build({ entryPoints: ["bindings/decode.ts"], format: "esm", write: false });
const { DIGITS, SINGLES } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);

export function embed(name, code, stamp) {
  const counts = new Array(256).fill(0);
  for (const byte of code) counts[byte]++;
  const ranked = [...counts.keys()].sort((a, b) => counts[b] - counts[a]);
  const spelling = [];
  ranked.forEach((byte, rank) => {
    const lead = rank < SINGLES ? "" : DIGITS[SINGLES + Math.floor(rank / SINGLES) - 1];
    spelling[byte] = lead + DIGITS[rank % SINGLES];
  });
  const text = Array.from(code, (byte) => spelling[byte]).join("");
  writeFileSync(
    `build/${name}.d.ts`,
    "export const text: string;\nexport const ranked: number[];\nexport const stamp: string;\n",
  );
  writeFileSync(
    `build/${name}.js`,
    `export const text = "${text}";\nexport const ranked = [${ranked}];\nexport const stamp = "${stamp}";\n`,
  );
}
