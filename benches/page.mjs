// Times the built page in Chromium: the first plot, frames during a drag and during large runs, and memory over many edits.
// `node benches/page.mjs OTHER_DIST` also times the first plot of another build, turn by turn.
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { paperInstance, toLink } from "../node/solver.mjs";
import { isolatedChromium } from "./browser.mjs";

const FILES = { "/": "index.html", "/stackelberg-playground.js": "stackelberg-playground.js" };

const other = process.argv[2];

const { open, close } = await isolatedChromium((url) => {
  const [folder, file] = url.startsWith("/other/") ? [other, FILES[url.slice(6)]] : ["dist", FILES[url]];
  return file && readFileSync(`${folder}/${file}`);
});

/** @type {(values: number[], share: number) => string} */
const quantile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))].toFixed(0);

/**
 * The gaps between frames. With a `slider`, it is moved on every frame.
 * @type {(page: import("@playwright/test").Page, slider?: string, milliseconds?: number) => Promise<string>}
 */
async function frames(page, slider, milliseconds = 3000) {
  const gaps = await page.evaluate(
    async ([slider, milliseconds]) => {
      const dragged =
        slider && document.querySelector("stackelberg-playground").shadowRoot.querySelector(`[aria-label="${slider}"]`);
      const times = [];
      while (times.length < 2 || times.at(-1) - times[0] < milliseconds) {
        times.push(await new Promise(requestAnimationFrame));
        if (!dragged) continue;
        dragged.value = dragged.max * (0.5 + 0.45 * Math.sin(times.at(-1) / 300));
        dragged.dispatchEvent(new Event("input"));
      }
      return times.slice(1).map((time, k) => time - times[k]);
    },
    [slider, milliseconds],
  );
  return `median ${quantile(gaps, 0.5)} ms, 95th percentile ${quantile(gaps, 0.95)} ms, worst ${quantile(gaps, 1)} ms`;
}

const size = Object.values(FILES).reduce((total, name) => total + gzipSync(readFileSync(`dist/${name}`)).length, 0);
console.log(`First load: ${(size / 1000).toFixed(0)} KB gzipped`);

const VISITS = 11;
const builds = [{ name: "dist", path: "", times: [] }, ...(other ? [{ name: other, path: "other/", times: [] }] : [])];
for (let visit = 0; visit < VISITS; visit++) {
  for (const { path, times } of builds) {
    const page = await open(path);
    times.push(await page.evaluate(() => window.firstPlot));
    await page.close();
  }
}
for (const { name, times } of builds)
  console.log(`First plot of ${name}: median ${quantile(times, 0.5)} ms of ${VISITS} fresh visits`);

const triangles = { first: [], sharp: [] };
for (let visit = 0; visit < 5; visit++) {
  const page = await open();
  const times = await page.getByRole("button", { name: "A mix" }).evaluate(async (toggle) => {
    const [root, began] = [toggle.getRootNode(), performance.now()];
    const timeUntil = async (selector) => {
      while (!root.querySelector(selector)) await new Promise(requestAnimationFrame);
      return performance.now() - began;
    };
    toggle.click();
    return [await timeUntil("[data-parts] canvas"), await timeUntil("[data-parts='48']")];
  });
  triangles.first.push(times[0]);
  triangles.sharp.push(times[1]);
  await page.close();
}
console.log(
  `The triangles of mixed plans: drawn after ${quantile(triangles.first, 0.5)} ms, sharpest after ${quantile(triangles.sharp, 0.5)} ms (medians of 5)`,
);

const page = await open();
await page.getByRole("button", { name: "Flow" }).click();
await page.getByText("Where each start leads").waitFor();
console.log(`Frames while a subsidy is dragged in Flow: ${await frames(page, "Subsidy, slider")}`);

for (const kind of ["subsidy", "security", "insurance"]) {
  const running = await open(`#${toLink({ ...paperInstance(kind, 1), solver: { steps: 200_000 } })}`);
  await running.getByLabel("Full speed").check();
  await running.getByRole("button", { name: "Run", exact: true }).click();
  console.log(`Frames during a full-speed run of the paper's ${kind} game: ${await frames(running)}`);
  await running.close();
}

await page.getByRole("button", { name: "Subsidies", exact: true }).click();
await page.getByText("lifts welfare").first().waitFor();
console.log(`Frames while the budget is dragged in Subsidies: ${await frames(page, "Budget, slider")}`);
await page.getByLabel("Full speed").check();
const cell = page.getByRole("textbox", { name: "Ada at Cooperate, Cooperate" }).first();
const megabytes = [];
for (let edit = 1; edit <= 200; edit++) {
  await cell.fill(String(6 + edit / 400));
  await cell.press("Enter");
  await page.locator(".verdict", { hasText: "lifts welfare" }).waitFor();
  await page.locator(".picture[aria-busy=false]").waitFor();
  await page.getByRole("button", { name: "Run", exact: true }).click();
  await page.locator(".progress", { hasText: "600" }).waitFor();
  await page.getByRole("button", { name: "Run", exact: true }).waitFor();
  if (edit % 50 === 0)
    megabytes.push((await page.evaluate(() => performance.measureUserAgentSpecificMemory())).bytes / 1e6);
}
console.log(
  `Memory after 50, 100, 150 and 200 edits and runs: ${megabytes.map((each) => each.toFixed(1)).join(", ")} MB`,
);

const actions = 1400;
const table = () =>
  Array.from({ length: actions }, () => Array.from({ length: actions }, () => Math.floor(100 * Math.random())));
const huge = { version: 1, game: { kind: "subsidy", payoffs: [table(), table()], rationality: 0.1, budget: 1 } };
await page
  .getByLabel("File to open")
  .setInputFiles({ name: "huge.json", mimeType: "application/json", buffer: Buffer.from(JSON.stringify(huge)) });
const payoff = page.getByRole("textbox", { name: "Follower 1 at Action 1, Action 1", exact: true }).first();
await payoff.fill("123");
const timed = frames(page, undefined, 10_000);
await payoff.press("Enter");
console.log(`Frames after an edit of a game with ${(2 * actions ** 2).toLocaleString("en")} payoffs: ${await timed}`);

await close();
