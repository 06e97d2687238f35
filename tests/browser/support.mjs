// Fixtures for the browser tests. Every test fails on a console error or a request to another host.
import { readFileSync } from "node:fs";
import { test as base, expect } from "@playwright/test";
import axe from "axe-core";

import { toLink } from "../../node/solver.mjs";
import { startServer } from "../server.mjs";

export * as api from "../../node/solver.mjs";
export { preset } from "../examples.mjs";
export { expect };

// biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
async function serverFixture({}, use) {
  const server = await startServer();
  await use(server);
  server.close();
}

export const test = base.extend({
  /** Hosts the playground. */
  site: serverFixture,
  /** Another origin, standing for a course site. */
  course: serverFixture,
  /** Patterns of console errors that a test causes on purpose. */
  allowedErrors: [
    async ({ context, site, course }, use) => {
      const [errors, allowed, strangers] = [[], [], []];
      context.on(
        "console",
        (message) => (message.type() === "error" || /dev mode/.test(message.text())) && errors.push(message.text()),
      );
      context.on("weberror", (error) => errors.push(String(error.error())));
      context.on("request", (request) => {
        const own = [site.origin, course.origin, "blob:", "data:", "file:"].some((start) =>
          request.url().startsWith(start),
        );
        if (!own) strangers.push(request.url());
      });
      await use(allowed);
      expect(errors.filter((error) => !allowed.some((pattern) => pattern.test(error)))).toEqual([]);
      expect(strangers).toEqual([]);
    },
    { auto: true },
  ],
});

export const button = (scope, name) => scope.getByRole("button", { name, exact: true });

export const verdict = (scope) => scope.locator(".verdict:not(.grade)").first();

export async function openLab(page, site, name) {
  await page.goto(site.url);
  await goToLab(page, name);
  await settled(page);
}

/** Waits until something is drawn and nothing is being worked out. */
export async function settled(scope) {
  await expect(scope.locator("canvas").first()).toBeVisible();
  await expect(scope.locator("[aria-busy=true]")).toHaveCount(0);
}

export const cell = (scope, table, name) =>
  scope.getByRole("table", { name: table, exact: true }).getByRole("textbox", { name, exact: true });

export async function enter(box, text) {
  await box.focus();
  await box.fill(text);
  await box.press("Enter");
}

export const numberBox = (scope, name) => scope.locator("sp-number").getByRole("textbox", { name, exact: true });

export const pickExample = (page, label) =>
  page
    .getByLabel("Example")
    .selectOption({ index: 0 })
    .then(() => page.getByLabel("Example").selectOption({ label }));

/** Presses Run at full speed, or Find best, and waits for the result. */
export async function solveWith(scope, name) {
  await expect(button(scope, "Find best")).toBeVisible();
  await expect(scope.locator("[aria-busy=true]")).toHaveCount(0);
  await scope.getByLabel("Full speed").check();
  await button(scope, name).click();
  await expect(button(scope, "Run")).toBeVisible();
  await settled(scope);
}

/** Opens a folded section, unless it is open. */
export async function unfold(scope, heading) {
  const summary = scope.locator("details:not([open]) > summary").and(scope.getByText(heading, { exact: true }));
  await expect(scope.locator("summary", { hasText: heading }).first()).toBeVisible();
  if ((await summary.count()) > 0) await summary.click();
}

/** Opens the menu of a table, a plot or a player, and gives one of its items. */
export async function menuItem(scope, owner, name) {
  await scope.getByLabel(`Menu: ${owner}`, { exact: true }).click();
  return button(scope.locator(".menu[open]"), name);
}

export const choose = async (scope, owner, name) => (await menuItem(scope, owner, name)).click();

export const openScenario = (page, site, scenario) => page.goto(`${site.url}#${toLink(scenario)}`);

/** A lab's second mode is named after a colon. */
export async function goToLab(page, name) {
  const [tab, mode] = name.split(": ");
  await page.getByRole("navigation").getByRole("button", { name: tab }).click();
  if (mode) await button(page, mode).click();
}

export const LABS = [
  "Which equilibrium?",
  "Commitment",
  "Subsidies",
  "Patrols",
  "Patrols: Several teams",
  "Insurance",
  "Flow",
  "Your game",
  "Benchmark",
];

export const plotNamed = (scope, title) =>
  scope.locator("sp-plot").filter({ has: scope.getByRole("heading", { name: title, exact: true }) });

/** The colour that a plot has really drawn at a point of its data, as "#rrggbb". */
export function colourAt(plot, x, y) {
  return plot.evaluate(
    (element, [x, y]) => {
      const { left, right, top, bottom, x: xs, y: ys } = element.frame;
      const across = left + ((right - left) * (x - xs[0])) / (xs[1] - xs[0]);
      const down = bottom - ((bottom - top) * (y - ys[0])) / (ys[1] - ys[0]);
      const { data } = element
        .querySelector("canvas")
        .getContext("2d")
        .getImageData(across * devicePixelRatio, down * devicePixelRatio, 1, 1);
      return `#${[...data.slice(0, 3)].map((part) => part.toString(16).padStart(2, "0")).join("")}`;
    },
    [x, y],
  );
}

export const INKS = { blue: "#0b62a4", orange: "#d98a00", green: "#008a66", text: "#1d232b", paper: "#ffffff" };

/** A plot's data, read from its table. */
export async function plotTable(plot) {
  const title = await plot.getByRole("heading").textContent();
  await choose(plot, title, "Show as a table");
  await expect(plot.locator("tbody tr").first()).toBeAttached();
  const rows = await plot
    .locator("tbody tr")
    .evaluateAll((all) => all.map((row) => [...row.children].map((each) => each.textContent)));
  await choose(plot, title, "Show as a plot");
  return rows.map((row) => row.map((text) => (Number.isNaN(toNumber(text)) ? text : toNumber(text))));
}

const toNumber = (text) => Number(text.replaceAll("−", "-").replaceAll(",", ""));

/** Clicks, and returns the file that this saves. */
export async function saved(page, control) {
  const [download] = await Promise.all([page.waitForEvent("download"), control.click()]);
  const bytes = readFileSync(await download.path());
  return { name: download.suggestedFilename(), bytes, text: bytes.toString(), download };
}

export async function savedResultAs(page, format) {
  const fold = page.locator("summary", { hasText: /^(About this answer|What each method claimed and got)$/ });
  await unfold(page, await fold.textContent());
  return saved(page, button(page, `Save the result as ${format}`));
}

export const savedResult = async (page) => JSON.parse((await savedResultAs(page, "JSON")).text);

export async function savedFromMenu(page, name) {
  await page.locator("summary", { hasText: /^Save$/ }).click();
  return saved(page, page.locator(".menu").getByRole("button", { name }));
}

export async function shownScenario(page) {
  const playground = page.locator("stackelberg-playground").first();
  await expect(playground.locator(".lab").first()).toBeAttached();
  return playground.evaluate((element) => JSON.parse(JSON.stringify(element.scenario)));
}

export function paste(box, text) {
  return box.evaluate((element, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    element.focus();
    element.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, text);
}

export const box = (scope, name) => scope.getByRole("textbox", { name, exact: true });

/** Clicks a plot at a point of its data, or drags through several. */
export async function pointAt(plot, ...points) {
  await plot.locator("canvas").scrollIntoViewIfNeeded();
  const [{ left, right, top, bottom, x, y }, corner] = [
    await plot.evaluate(({ frame }) => frame),
    await plot.locator("canvas").boundingBox(),
  ];
  const { mouse } = plot.page();
  for (const [k, [across, up]] of points.entries()) {
    await mouse.move(
      corner.x + left + ((right - left) * (across - x[0])) / (x[1] - x[0]),
      corner.y + bottom - ((bottom - top) * (up - y[0])) / (y[1] - y[0]),
    );
    if (k === 0) await mouse.down();
  }
  await mouse.up();
}

export const storedItems = (page) => page.evaluate(() => ({ ...localStorage }));

export const openFile = (page, { name, bytes }) =>
  page.getByLabel("File to open").setInputFiles({ name, mimeType: "application/octet-stream", buffer: bytes });

export const tableRows = (scope, name) => scope.getByRole("group", { name, exact: true }).locator("tbody tr");

/** What axe finds wrong with the page's accessibility. */
export async function violations(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run());
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 160)} ${nodes[0].failureSummary}`);
}
