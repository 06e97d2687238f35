// The lab "Benchmark": a small study from start to export, and a long one stopped.
import {
  api,
  button,
  colourAt,
  enter,
  expect,
  INKS,
  numberBox,
  openLab,
  plotNamed,
  plotTable,
  savedResult,
  savedResultAs,
  settled,
  test,
  unfold,
  verdict,
} from "./support.mjs";

const PROFIT = "Profit against risk aversion";

const linkTo = (site, kind, view) =>
  `${site.url}#${api.toLink({ ...api.paperInstance(kind, 1), view: { lab: "benchmark", ...view } })}`;

/** What a method's strategy earns on the paper's insurance game, found without the study. */
function profit(seed, riskAversion, method) {
  const instance = api.paperInstance("insurance", seed);
  return api.solve({ ...instance, game: { ...instance.game, riskAversion }, solver: { method, seed } }).objective;
}

test("it opens on the published means, with their credit", async ({ page, site }) => {
  await openLab(page, site, "Benchmark");
  await expect(page.getByText("guaguakai/equilibrium_gradient")).toBeVisible();
  const last = (await plotTable(plotNamed(page, PROFIT))).at(-1);
  expect(last.slice(0, 2)).toEqual([0.5, 118.1]);
  await enter(numberBox(page, "Firms"), "4");
  await expect(page.getByText("The published results are for 10 firms")).toBeVisible();
  await enter(numberBox(page, "Seeds"), "0");
  await expect(page.getByRole("alert")).toContainText("Seeds: must be from 1");
});

test("a small study gives the solver's own numbers, plots them and exports them", async ({ page, site }) => {
  await page.goto(
    linkTo(site, "insurance", { study: { seeds: 2, sweep: [0.1, 0.3], methods: ["search", "reformulation"] } }),
  );
  await button(page, "Run").click();
  await expect(page.locator(".progress")).toHaveText("20 of 20 jobs");
  await settled(page);
  await expect(verdict(page)).toContainText("At risk aversion 0.3, Search gains most");
  await expect(page.getByText("not the same set as yours")).toBeVisible();

  await expect(verdict(page)).not.toContainText("published");
  await unfold(page, "More plots");
  const { means, timings } = await savedResult(page);
  const [search, reformulation] = means.filter(({ value }) => value === 0.3);
  expect(search.objective[0]).toBeCloseTo((profit(1, 0.3, "search") + profit(2, 0.3, "search")) / 2, 9);
  expect(reformulation.claimed[0]).toBeGreaterThan(reformulation.objective[0]);
  expect(await colourAt(plotNamed(page, PROFIT), 0.3, search.objective[0])).toBe(INKS.green);
  expect(timings.every(({ forward, backward }) => forward[0] > 0 && backward[0] > 0)).toBe(true);
  expect((await plotTable(plotNamed(page, "Time of one step"))).map(([size]) => size)).toEqual([2, 5, 10, 20, 50, 100]);
  await expect(page.getByRole("row", { name: /^Reformulation/ })).toContainText(
    String(Number(reformulation.claimed[0].toPrecision(4))),
  );

  const lines = (await savedResultAs(page, "CSV")).text.trim().split(/\r?\n/);
  expect(lines).toHaveLength(21);
  const row = lines.find((line) => line.startsWith("insurance,10,reformulation,2,0.3,"));
  expect(Number(row.split(",")[5])).toBe(profit(2, 0.3, "reformulation"));

  await enter(numberBox(page, "Seeds"), "3");
  await expect(page.getByText("from before the settings changed")).toBeVisible();
});

test("the whole study stops, frees its workers and keeps each game's results", async ({ page, site }) => {
  await openLab(page, site, "Benchmark");
  await button(page, "Run the whole study").click();
  await expect(page.locator(".progress")).toContainText("left", { timeout: 100_000 });
  const cores = await page.evaluate(() => navigator.hardwareConcurrency);
  await expect.poll(() => page.workers().length).toBe(Math.min(32, cores));
  await button(page, "Stop").click();
  await expect(page.locator(".warning", { hasText: "Stopped after" })).toBeVisible();
  await expect(verdict(page)).toContainText(/none is called best|no result yet/);
  await expect.poll(() => page.workers().length).toBe(0);
  await page.getByLabel("Results for").selectOption("Subsidies");
  await expect(page.getByText("SLSQP is left out at this size: it has a limit of 400 variables")).toBeVisible();
  await expect(numberBox(page, "Seeds")).toHaveValue("30");
});

test("opening another game in the lab ends its run", async ({ page, site }) => {
  await page.goto(linkTo(site, "security", {}));
  await button(page, "Run").click();
  await expect.poll(() => page.workers().length).toBeGreaterThan(0);
  const workers = page.workers();
  await page.goto(linkTo(site, "insurance", {}));
  await expect.poll(() => page.workers().some((worker) => workers.includes(worker))).toBe(false);
});

test("a study runs where workers are forbidden, and honours a teacher's locks", async ({ page, site }) => {
  await page.addInitScript(() => delete window.Worker);
  const study = { size: 3, seeds: 1, sweep: [0.2], methods: ["gradient"], steps: 200 };
  await page.goto(linkTo(site, "insurance", { study, lock: ["sliders"], hide: ["game"] }));
  await expect(numberBox(page, "Seeds")).toBeDisabled();
  await expect(page.getByRole("checkbox")).toHaveCount(0);
  await expect(button(page, "Run the whole study")).toHaveCount(0);
  await button(page, "Run").click();
  await expect(page.locator(".progress")).toHaveText("8 of 8 jobs");
  await expect(verdict(page)).toContainText("Gradient gains most");
});
