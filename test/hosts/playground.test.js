import { spawn } from "node:child_process";
import { once } from "node:events";
import { afterEach, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { buildPlayground } from "../../playground/build.js";
import { launchChromium, openPage, serve, STRICT_POLICY } from "./browser.js";
import { newFolder, ROOT, run } from "./project.js";

let browser, server, page, errors;

beforeAll(async () => {
  const site = newFolder();
  await buildPlayground(site);
  [browser, server] = await Promise.all([launchChromium(), serve(site, STRICT_POLICY)]);
  return () => Promise.all([browser.close(), server.close()]);
});

beforeEach(async () => {
  ({ page, errors } = await openPage(browser, server.url, { viewport: { width: 1360, height: 800 } }));
  await status("solved");
});

afterEach(async () => {
  await page.close();
  expect(errors).toEqual([]);
});

const status = (name) => page.waitForSelector(`#status[data-status="${name}"]`);
const drawn = () => page.waitForSelector('#map[aria-busy="false"]');
const focused = () => page.evaluate(() => document.activeElement.id);
const start = async () => (await page.inputValue("#variables")).match(/(?<== )\S+/g).map(Number);
const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));

/** The numbers in the result's row with this heading. */
async function numbers(name) {
  const row = page.getByRole("row").filter({ has: page.getByRole("rowheader", { name, exact: true }) });
  return (await row.getByRole("cell").allTextContents()).map(Number);
}

async function type(objective, constraints, variables) {
  for (const [id, text] of Object.entries({ objective, constraints, variables }))
    await page.fill(`#${id}`, text);
}

/** The point of the unit disc nearest to (3, 4) is (0.6, 0.8), with multiplier 4. */
const typeDisc = () => type("(x - 3)^2 + (y - 4)^2", "x^2 + y^2 <= 1", "x = 0\ny = 0 in [-2, inf]");

/** Where the first example's view, from -4.5 to 4.5, puts a point: as fractions of the map. */
const place = (x, y) => [0.5 + x / 9, 0.5 - y / 9];

test.each(["metric", "conex", "exact"])("solves a typed problem with %s", async (method) => {
  await typeDisc();
  await page.selectOption("#method", method);
  await page.click("#solve");
  await status("solved");
  expect([...(await numbers("x")), ...(await numbers("y"))]).toEqual(near([0.6, 0.8], 4));
  expect(await numbers("x^2 + y^2 <= 1")).toEqual(near([1, 4], 3));
  expect(await page.textContent("#work")).toContain(`of ${method}`);
});

test("draws the contours, the feasible region and the path where they belong", async () => {
  await type("(x - 3)^2 + (y - 4)^2", "1 <= x^2 + y^2 <= 4", "x = 1.2 in [-1.5, inf]\ny = 0");
  await page.click("#solve");
  await status("solved");
  await drawn();
  const layers = (group, x, y) =>
    page.$$eval(
      `${group} path`,
      (paths, [u, v]) => paths.filter((path) => path.isPointInFill(new DOMPoint(1000 * u, 1000 * v))).length,
      place(x, y),
    );
  const excluded = (points) => Promise.all(points.map(([x, y]) => layers("#excluded", x, y)));
  expect(
    await excluded([
      [0, 1.02],
      [1.98, 0],
      [-1.48, 0],
    ]),
  ).toEqual([0, 0, 0]);
  expect(
    await excluded([
      [0, 0.98],
      [2.02, 0],
      [-1.52, 0],
    ]),
  ).toEqual([1, 1, 1]);
  expect(await layers("#contours", 3, 4)).toBeGreaterThan(await layers("#contours", 0, 0));
  expect(await layers("#contours", 0, 0)).toBeGreaterThan(await layers("#contours", -3, -4));
  const path = (await page.getAttribute("#path", "d")).match(/[\d.-]+/g).map((value) => value / 1000);
  expect([...path.slice(0, 2), ...path.slice(-2)]).toEqual(near([...place(1.2, 0), ...place(1.2, 1.6)], 3));
});

test("every example ends as its title says, and only two variables get a map", async () => {
  for (const label of await page.locator("#example option:enabled").allTextContents()) {
    await page.selectOption("#example", { label });
    await status(label === "No feasible point" ? "infeasible" : "solved");
    expect(await page.isVisible("#map")).toBe(!label.includes("71"));
  }
  expect(Number(await page.textContent("#tables dd"))).toBeCloseTo(17.0140173, 4);
});

test.each([
  ["objective", "x + sinn(y)", "sinn", 'Did you mean "sin"?'],
  ["constraints", "x <= 1\n\n  x + why <= 2", "why", 'The name "why" is unknown'],
  ["constraints", "x <= 1\nx + y", "x + y", "Expected a comparison"],
  ["variables", "x = 1\ny = 1 in [2, 1]", "y = 1 in [2, 1]", "No number lies in [2, 1]"],
  ["variables", "x = 1\nx = 2", "x = 2", "already"],
])("a mistake in the %s is shown in place: %j", async (id, text, marked, message) => {
  const before = await page.inputValue(`#${id}`);
  await page.fill(`#${id}`, text);
  expect(await page.textContent(`#${id}-mirror mark`)).toBe(marked);
  expect(await page.textContent(`#${id}-error`)).toContain(message);
  expect(await page.getAttribute(`#${id}`, "aria-invalid")).toBe("true");

  await page.click("#solve");
  expect(await focused()).toBe(id);
  expect(await page.$eval(`#${id}`, (input) => input.selectionStart)).toBe(text.lastIndexOf(marked));
  expect(await page.inputValue(`#${id}`)).toBe(text);

  await page.fill(`#${id}`, before);
  await page.click("#solve");
  await status("solved");
  expect(await page.textContent(`#${id}-error`)).toBe("");
});

test.each([
  ["the button", () => page.click("#cancel")],
  ["Escape", () => page.keyboard.press("Escape")],
])("plots live, and %s cancels with the best point so far", async (_, cancel) => {
  await typeDisc();
  await page.fill("#starts", "1000000");
  const plot = () => page.$eval("#residuals canvas", (canvas) => canvas.toDataURL());
  await page.click("#solve");
  await page.locator("#work", { hasText: /\d{3} iterations/ }).waitFor();
  const early = await plot();
  await expect.poll(plot, { timeout: 30_000 }).not.toBe(early);
  await cancel();
  await status("cancelled");
  expect(await numbers("x")).toEqual(near([0.6], 4));
  expect(await page.isDisabled("#cancel")).toBe(true);
  expect(await focused()).toBe("solve");
});

test("a click sets the start, and solves from it", async () => {
  await type("(x^2 - 4)^2 + y^2", "", "x = 1 in [-4, 4]\ny = 1");
  const { width } = await page.locator("#map").boundingBox();
  for (const x of [-3, 3]) {
    const [u, v] = place(x, 2);
    await page.click("#map", { position: { x: u * width, y: v * width } });
    await status("solved");
    expect(await start()).toEqual(near([x, 2], 1));
    expect(await numbers("x")).toEqual(near([2 * Math.sign(x)], 4));
  }
  expect(await page.inputValue("#variables")).toContain(" in [-4, 4]\n");
});

test("works by keyboard alone", async () => {
  const { keyboard } = page;
  const tabTo = async (id) => {
    for (let presses = 0; presses < 20 && (await focused()) !== id; presses++) await keyboard.press("Tab");
    expect(await focused()).toBe(id);
  };
  for (const [id, text] of Object.entries({
    objective: "(x - 1)^2 + y^2",
    constraints: "x >= 2",
    variables: "x = 0\ny = 0",
  })) {
    await tabTo(id);
    await keyboard.press("ControlOrMeta+a");
    await keyboard.type(text);
  }
  await keyboard.press("Control+Enter");
  await status("solved");
  expect(await numbers("x >= 2")).toEqual(near([2, -2], 4));

  await tabTo("map");
  await keyboard.press("ArrowRight");
  await keyboard.press("ArrowDown");
  expect((await start()).map(Math.sign)).toEqual([1, -1]);
  await status("solved");

  await tabTo("solver-tab");
  await keyboard.press("ArrowRight");
  expect(await page.isVisible("#route")).toBe(true);
  await keyboard.press("ArrowRight");
  expect([await page.isVisible("#solver"), await page.isVisible("#kernels")]).toEqual([false, true]);
  await tabTo("measure");
});

test("typed markup stays text", async () => {
  const markup = '<img id="typed" src="x"><b id="typed">';
  for (const id of ["objective", "constraints", "variables"]) {
    await page.fill(`#${id}`, markup);
    await page.click("#solve");
    expect(await page.textContent(`#${id}-mirror`)).toBe(markup);
  }
  expect(await page.locator("#typed").count()).toBe(0);

  // A valid formula that reads as a <b> tag. It reaches the tables, and the message of a method that refuses it.
  await type("a^2 + b^2", "(a<b )+(b>a) + a^2 == 1", "a = 1\nb = 0");
  for (const [method, id] of [
    ["metric", "tables"],
    ["exact", "message"],
  ]) {
    await page.selectOption("#method", method);
    await page.click("#solve");
    await page.locator(`#${id}`, { hasText: "(a<b )+(b>a)" }).waitFor();
    expect(await page.locator("main b").count()).toBe(0);
  }
});

describe("sharing", () => {
  const FIELDS = ["objective", "constraints", "variables", "method", "tolerance", "starts"];
  const contents = () => Promise.all(FIELDS.map((id) => page.inputValue(`#${id}`)));
  const notice = (hasText) => page.locator("#notice", { hasText }).waitFor();

  async function copied(what) {
    await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
    await page.click(`#copy-${what}`);
    await notice(`Copied the ${what}`);
    return page.evaluate(() => navigator.clipboard.readText());
  }

  async function openAfresh(url) {
    await page.goto("about:blank");
    await page.goto(url);
  }

  test("a copied link restores the problem and its options, and solves it", async () => {
    await typeDisc();
    await page.selectOption("#method", "interior");
    await page.selectOption("#tolerance", "1e-9");
    await page.fill("#starts", "2");
    const typed = await contents();
    await openAfresh(await copied("link"));
    await status("solved");
    expect(await contents()).toEqual(typed);
    expect(await numbers("x")).toEqual(near([0.6], 6));
  });

  test("the URL follows the typing, mistakes and all, and its markup stays text", async () => {
    const markup = '<img id="typed" src="x"> & θ=100% #+';
    await page.fill("#objective", markup);
    await page.waitForURL(/typed/);
    await page.reload();
    await status("not ready");
    expect(await page.inputValue("#objective")).toBe(markup);
    expect(await page.locator("#typed").count()).toBe(0);
  });

  test("a link opened in the same page replaces the problem", async () => {
    await page.goto(`${server.url}#objective=(t-7)^2&variables=t=0`);
    await expect.poll(() => numbers("t"), { timeout: 30_000 }).toEqual(near([7], 4));
  });

  test.each([
    ["has no objective", "%E0%A4%A"],
    ["has no variables", "objective=x"],
    ["method is none of", "objective=x&variables=x=1&method=<b>"],
    ["not a whole number", "objective=x&variables=x=1&starts=1e99"],
    ["over 16,000 characters", `variables=x=1&objective=${"(".repeat(500_000)}`],
  ])("a bad link gets a message, and the first example: %s", async (message, fragment) => {
    const example = await contents();
    await openAfresh(`${server.url}#${fragment}`);
    await status("solved");
    expect(await page.textContent("#notice")).toContain(message);
    expect(await contents()).toEqual(example);
  });

  test("a problem too long for a link leaves no older one in the URL", async () => {
    await page.click("#solve");
    await page.fill("#objective", `x${"+y".repeat(5000)}`);
    await page.click("#copy-link");
    await notice("too long for a link");
    expect(new URL(page.url()).hash).toBe("");
  });

  test("the copied code runs, and finds the same point", async () => {
    await type("(x - 3)^2 +\n(θ - 4)^2", "x^2 + θ^2 <= 1", "x = 0\nθ = 0 in [-inf, 0.6]");
    const code = `${await copied("code")}console.log(JSON.stringify(result.variables));`;
    const lines = (await run(ROOT, "node", "--input-type=module", "--eval", code)).trim().split("\n");
    expect(JSON.parse(lines.at(-1))).toEqual({ x: expect.closeTo(0.8, 5), θ: expect.closeTo(0.6, 5) });
  });

  test("without a clipboard, the code is shown and selected", async () => {
    await page.evaluate(() => delete Navigator.prototype.clipboard);
    await page.click("#copy-code");
    await notice("refused the clipboard");
    expect(await page.evaluate(() => String(getSelection()))).toMatch(/^import .* from "conex";/);
  });
});

test("times every kernel, and can be stopped", async () => {
  await page.click("#kernels-tab");
  await page.click("#measure");
  await page.waitForSelector("#timings tbody tr");
  await page.click("#stop");
  expect(await page.textContent("#kernels-status")).toBe("Stopped.");

  await page.click("#measure");
  await page.waitForSelector("#stop:disabled", { timeout: 110_000 });
  const rows = await page.$$eval("#timings tbody tr", (rows) =>
    rows.map((row) => Array.from(row.cells, (cell) => cell.textContent)),
  );
  expect(await page.textContent("#kernels-status")).toBe(`Measured ${rows.length} of ${rows.length}.`);
  expect(rows.map(([kernel]) => kernel)).toContain("prox step");
  for (const figure of rows.flatMap((cells) => cells.slice(3)))
    expect(figure).toMatch(/^[\d.]*[1-9][\d.]*( [µm]s)?$/);
});

test("fits a narrow phone, even with long formulas", async () => {
  await page.setViewportSize({ width: 320, height: 640 });
  await type("x^2+y^2", `${"x+y+".repeat(40)}x>=1e-5`, "x = 1 in [0, 2]\ny = 1");
  await page.click("#solve");
  await status("solved");
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
  expect((await page.locator("#map").boundingBox()).width).toBeGreaterThan(220);
});

test("serve.js builds the page and serves it", async () => {
  const child = spawn(process.execPath, ["playground/serve.js", "0"], { cwd: ROOT });
  onTestFinished(() => child.kill());
  const [line] = await once(child.stdout, "data");
  await page.goto(/http:\S+/.exec(line)[0]);
  await status("solved");
  await drawn();
  expect(await page.locator("#contours path").count()).toBeGreaterThan(5);
});
