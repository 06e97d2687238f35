// Times and weighs a page of twelve figures beside a page of one, in Chromium.
import { readFileSync } from "node:fs";
import { isolatedChromium } from "./browser.mjs";
import { figure, heading, median, row } from "./table.mjs";

const VISITS = 7;
const FIGURES = [
  'example="duopoly" figure sliders="a, c"',
  'example="counterexample" figure sliders="C"',
  'example="textbook" figure',
  'example="prisoners-dilemma" figure sliders="Budget"',
  'example="park" figure sliders="Budget"',
  'example="firms" figure',
  'example="basins" figure sliders="Subsidy"',
  'example="cournot-tax" figure="responses" sliders="t"',
  'example="duopoly" figure="sweep"',
  'example="duopoly" figure="outcome"',
  'example="prisoners-dilemma" figure="run" sliders="Gradient step"',
  'example="cournot-tax" figure="step"',
];

/** @type {(count: number) => string} */
const notes = (count) =>
  `<!doctype html><meta charset="utf-8"><script src="script.js" defer></script><body style="max-width: 680px; margin: auto">${FIGURES.slice(
    0,
    count,
  )
    .map(
      (attributes) =>
        `<p style="height: 120px">Notes</p><stackelberg-playground ${attributes}></stackelberg-playground>`,
    )
    .join("")}`;

const files = { "/1": notes(1), "/12": notes(12), "/script.js": readFileSync("dist/stackelberg-playground.js") };

/**
 * The page's process, which also holds its workers, its compiled code and its canvases. Known only on Linux.
 * @type {(browser: import("@playwright/test").Browser) => Promise<number>}
 */
async function processBytes(browser) {
  if (process.platform !== "linux") return Number.NaN;
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  const sizes = processInfo
    .filter(({ type }) => type === "renderer")
    .map(({ id }) => 1024 * Number(/^Pss:\s*(\d+)/m.exec(readFileSync(`/proc/${id}/smaps_rollup`, "utf8"))[1]));
  return Math.max(...sizes);
}

/**
 * Each visit has a browser of its own, so that nothing is left from the one before.
 * @type {(count: number) => Promise<number[]>}
 */
async function visit(count) {
  const { browser, open, close } = await isolatedChromium((path) => files[path]);
  const page = await open(String(count));
  const firstPlot = await page.evaluate(() => window.firstPlot);
  let workers = 0;
  for (const element of await page.locator("stackelberg-playground").all()) {
    await element.scrollIntoViewIfNeeded();
    await element.locator(".alone[aria-busy=false]").waitFor();
    workers = Math.max(workers, page.workers().length);
  }
  // At once, while the workers are still alive.
  const { bytes, breakdown } = await page.evaluate(() => performance.measureUserAgentSpecificMemory());
  const pixels = breakdown.find(({ types }) => types.includes("Canvas")).bytes;
  const measured = [firstPlot, (bytes - pixels) / 1e6, pixels / 1e6, (await processBytes(browser)) / 1e6, workers];
  await close();
  return measured;
}

const visits = { 1: [], 12: [] };
for (let round = 0; round < VISITS; round++) for (const count of [1, 12]) visits[count].push(await visit(count));
heading(
  "Figures",
  "First drawn (ms)",
  "Scripts and workers (MB)",
  "Canvases (MB)",
  "The whole process (MB)",
  "Most workers",
);
for (const [count, all] of Object.entries(visits))
  row(count, ...all[0].map((_, k) => figure(median(all.map((each) => each[k])))));
