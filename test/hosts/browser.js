// Chromium, Firefox and a static server on the loopback interface, for the browser tests.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { createInterface } from "node:readline";
import { chromium } from "playwright-core";
import { newFolder } from "./project.js";

const TYPES = {
  ".css": "text/css",
  ".html": "text/html",
  ".js": "text/javascript",
  ".json": "application/json",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

export const STRICT_POLICY = {
  "Content-Security-Policy": "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'",
};

export const ISOLATED = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

/** The program that an environment variable names, or else the first of `names` on the PATH. */
function findProgram(variable, ...names) {
  const paths = process.env.PATH.split(delimiter).flatMap((folder) =>
    names.map((name) => join(folder, name)),
  );
  const path = process.env[variable] ?? paths.find(existsSync);
  if (!path) throw new Error(`Found no ${names[0]} on the PATH. Install it, or set ${variable}.`);
  return path;
}

export function launchChromium() {
  const executablePath = findProgram("CHROMIUM", "chromium");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** The console goes to standard output, and Firefox's own services look up no name. */
const FIREFOX_PREFERENCES = `
user_pref("devtools.console.stdout.content", true);
user_pref("network.dns.disabled", true);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);`;

/** The first `count` JSON objects that a page logs in Firefox. Playwright drives only its own build of it. */
export async function logOfFirefox(url, count, signal) {
  const profile = newFolder({ "user.js": FIREFOX_PREFERENCES });
  const args = ["--headless", "--no-remote", "--profile", profile, url];
  const options = { env: { ...process.env, HOME: profile }, stdio: ["ignore", "pipe", "ignore"] };
  const firefox = spawn(findProgram("FIREFOX", "firefox-esr", "firefox"), args, options);
  const exited = once(firefox, "exit");
  signal.addEventListener("abort", () => firefox.kill());
  const logged = [];
  for await (const line of createInterface(firefox.stdout)) {
    const [, quoted] = /^console\.log: ("\{.*)$/.exec(line) ?? [];
    if (quoted && logged.push(JSON.parse(JSON.parse(quoted))) === count) break;
  }
  firefox.kill();
  await exited;
  return logged;
}

/** Serves a folder on a free port, with `headers` on every response. */
export async function serve(folder, headers = {}) {
  const server = createServer(async (request, response) => {
    const path = new URL(request.url, "http://localhost").pathname.replace(/\/$/, "/index.html");
    const body = await readFile(join(folder, path)).catch(() => undefined);
    const missing = path === "/favicon.ico" ? 204 : 404;
    response.writeHead(body ? 200 : missing, {
      "Content-Type": TYPES[extname(path)] ?? "application/octet-stream",
      ...headers,
    });
    response.end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    url: `http://127.0.0.1:${server.address().port}/`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}

/** Opens a page. `errors` collects its uncaught exceptions and console errors, policy violations among them. */
export async function openPage(browser, url, options = {}) {
  const page = await browser.newPage(options);
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  await page.goto(url);
  return { page, errors };
}
