import { afterEach, beforeAll, beforeEach, expect, test } from "vitest";
import { buildPlayground } from "../../playground/build.js";
import { launchChromium, openPage, serve, STRICT_POLICY } from "./browser.js";
import { newFolder } from "./project.js";

let browser, server, page, errors;

beforeAll(async () => {
  const site = newFolder();
  await buildPlayground(site);
  [browser, server] = await Promise.all([launchChromium(), serve(site, STRICT_POLICY)]);
  return () => Promise.all([browser.close(), server.close()]);
});

beforeEach(async () => {
  const options = { viewport: { width: 1360, height: 800 }, hasTouch: true };
  ({ page, errors } = await openPage(browser, server.url, options));
  await page.click("#trajectory-tab");
});

afterEach(async () => {
  await page.close();
  expect(errors).toEqual([]);
});

const nextFrame = () => page.evaluate(() => new Promise(requestAnimationFrame));
const figure = (name) => page.locator("#plan-figures tr", { hasText: name }).getByRole("cell").textContent();
const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

/** What is drawn, in the field's units. The path is sampled between its steps too. */
const drawing = () =>
  page.evaluate(() => {
    const [start, target, ...obstacles] = ["#ends > g", "#obstacles > g"]
      .flatMap((selector) => [...document.querySelectorAll(selector)])
      .map((handle) => {
        const { e: x, f: y } = handle.transform.baseVal[0].matrix;
        return { x, y, radius: handle.querySelector(".body").r.baseVal.value };
      });
    const route = document.querySelector("#route");
    const path = Array.from({ length: 401 }, (_, k) => {
      const { x, y } = route.getPointAtLength((route.getTotalLength() * k) / 400);
      return { x, y };
    });
    return { start, target, obstacles, path };
  });

async function onScreen({ x, y }) {
  const box = await page.locator("#field").boundingBox();
  return { x: box.x + (box.width * x) / 12, y: box.y + (box.height * y) / 8 };
}

/** Leaves the button down. */
async function drag(from, to) {
  const [a, b] = [await onScreen(from), await onScreen(to)];
  await page.mouse.up();
  await page.mouse.move(a.x, a.y);
  await page.mouse.down();
  await page.mouse.move(b.x, b.y, { steps: 12 });
  await nextFrame();
}

async function expectClearPath() {
  const drawn = await drawing();
  expect(await page.textContent("#plan-status")).toBe("solved");
  expect(distance(drawn.path[0], drawn.start)).toBeLessThan(1e-3);
  for (const disc of drawn.obstacles)
    expect(Math.min(...drawn.path.map((point) => distance(point, disc)))).toBeGreaterThan(disc.radius);
  return drawn;
}

test("the path follows the target during a drag, by warm starts whose times are shown", async () => {
  const { target } = await expectClearPath();
  expect(await figure("Started from")).toBe("a straight line");
  await drag(target, { x: 11.3, y: 5 });
  const { path } = await expectClearPath();
  expect(distance(path.at(-1), { x: 11.3, y: 5 })).toBeLessThan(0.05);
  expect(await figure("Started from")).toBe("the last plan");
  expect(await page.textContent("#plan-time")).toMatch(/^\d+\.\d ms$/);
  expect(await page.locator("#plan-bars .warm").count()).toBe((await figure("Solves")) - 1);

  await page.mouse.up();
  await page.click("#reset");
  expect((await drawing()).target).toEqual(target);
});

test("an obstacle pushes the path aside, and planning afresh finds the short way", async () => {
  const { obstacles } = await drawing();
  const lowestMidway = ({ path }) => Math.max(...path.filter(({ x }) => x > 5 && x < 7).map(({ y }) => y));
  await drag(obstacles[1], { x: 6.6, y: 5.8 });
  expect(lowestMidway(await expectClearPath())).toBeGreaterThan(5.8);
  await page.mouse.up();
  await page.click("#afresh");
  expect(lowestMidway(await expectClearPath())).toBeLessThan(5.8);
});

test("there is a clear path when discs pinch it, cover the target or are dragged at the start", async () => {
  const { start, target, obstacles } = await drawing();
  for (const [i, to] of [
    [1, { x: 4.5, y: 5 }],
    [2, target],
    [0, start],
  ]) {
    await drag(obstacles[i], to);
    await expectClearPath();
  }
});

test("the arrow keys move the target, as far as the field's edge", async () => {
  await page.getByLabel("Target").focus();
  for (let presses = 0; presses < 8; presses++) await page.keyboard.press("ArrowRight");
  await nextFrame();
  const { target, path } = await expectClearPath();
  expect(target.x + target.radius).toBeCloseTo(12, 4);
  expect(distance(path.at(-1), target)).toBeLessThan(0.05);
});

test("on a phone it fits, and a finger drags the target without scrolling the page", async () => {
  await page.setViewportSize({ width: 320, height: 560 });
  const { target } = await drawing();
  const session = await page.context().newCDPSession(page);
  const touch = async (type, y) =>
    session.send("Input.dispatchTouchEvent", { type, touchPoints: [await onScreen({ x: target.x, y })] });
  await touch("touchStart", target.y);
  for (const y of [3, 5, 7, 6, 5]) await touch("touchMove", y);
  await expect.poll(async () => (await drawing()).path.at(-1).y).toBeCloseTo(5, 1);
  expect(await page.evaluate(() => [document.documentElement.scrollWidth, scrollY])).toEqual([320, 0]);
});
