import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { samplesOf } from "../docs/samples.js";
import { newFolder, newProject, ROOT, run } from "./project.js";

const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const FILES = { "readme.js": samplesOf("README.md")[0].code };

async function expectWorkingInstall(folder) {
  expect(await run(folder, "node", "readme.js")).toMatch(/solved/i);
  expect(await run(folder, "node_modules/.bin/conex", "--version")).toContain(version);
}

test("installed from npm pack, it runs the README's first example", async () => {
  await expectWorkingInstall(await newProject(FILES));
});

test("installed from a git URL, it runs the README's first example", { timeout: 600_000 }, async () => {
  // A repository of the files as they are now, committed or not.
  const repository = newFolder();
  const paths = await run(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const path of paths.split("\0")) {
    if (path && existsSync(join(ROOT, path))) cpSync(join(ROOT, path), join(repository, path));
  }
  const git = (...args) => run(repository, "git", "-c", "user.name=test", "-c", "user.email=", ...args);
  await git("init");
  await git("add", ".");
  await git("commit", "--no-gpg-sign", "--message=Snapshot");
  await expectWorkingInstall(await newProject(FILES, `git+${pathToFileURL(repository)}`));
});
