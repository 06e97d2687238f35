// The page shows its working: the whole outcome, and the inside of the step that a run takes.
import {
  api,
  button,
  expect,
  openLab,
  openScenario,
  plotNamed,
  plotTable,
  preset,
  settled,
  solveWith,
  tableRows,
  test,
  unfold,
  verdict,
} from "./support.mjs";

const inside = (page) => page.locator(".inside");
const number = (text) => Number(text.replace("−", "-").replace(",", ""));
const terms = async (page) => (await inside(page).locator(".arrows td:nth-child(2)").allTextContents()).map(number);

async function open(page, step) {
  await unfold(page, "Inside this step");
  await expect(inside(page).getByText(`From step ${step - 1} to step ${step}`)).toBeVisible();
  await settled(page);
}

test("a tax's slope is its base less what the firms cut back, and the step is the run's", { tag: "@core" }, async ({
  page,
  site,
}) => {
  const scenario = { ...preset("cournot-tax"), solver: { start: [15] } };
  await openScenario(page, site, scenario);
  await open(page, 1);
  // Each firm makes (90 − t)/3.
  expect(await terms(page)).toEqual([50, -10, 40]);
  await expect(inside(page).getByRole("group", { name: "The KKT system" }).locator("td")).toHaveText([
    "−2",
    "−1",
    "1",
    "−1",
    "−2",
    "1",
  ]);
  await expect(inside(page).getByRole("group", { name: "How the followers move" }).locator("td")).toHaveText([
    "−0.333",
    "−0.333",
  ]);
  const run = new api.Run({ ...scenario, solver: { start: [15], method: "gradient" } });
  run.step();
  const next = Number(run.snapshot().strategy[0].toPrecision(4));
  await expect(inside(page)).toContainText(`takes t from 15 to ${next}.`);
  await button(page, "Go on").click();
  await open(page, 2);
  await expect(inside(page)).toContainText(`takes t from ${next} to`);
  await page.getByRole("slider", { name: "History" }).fill("0");
  await open(page, 1);

  const shade = () =>
    inside(page)
      .locator("tr[data-term=indirect]")
      .evaluate((row) => getComputedStyle(row).backgroundColor);
  const plain = await shade();
  await inside(page).locator(".terms [data-term=indirect]").hover();
  expect(await shade()).not.toBe(plain);
});

test("a run that ignores the response taxes the market away", async ({ page, site }) => {
  await openScenario(page, site, preset("cournot-tax"));
  await open(page, 1);
  await page.getByLabel("Ignore the followers’ response").check();
  await expect(inside(page)).toContainText("takes their choices as fixed");
  await solveWith(page, "Run");
  const history = page.getByRole("slider", { name: "History" });
  await history.fill(String((await history.getAttribute("max")) - 1));
  // The best tax is 45, and at 90 nothing is made.
  await expect(verdict(page)).toContainText(/t = (8[5-9]|90)/);
});

test("a random start is drawn on the picture, and the budget gets a price", async ({ page, site }) => {
  await openLab(page, site, "Subsidies");
  await open(page, 1);
  await button(page, "Fresh and random").click();
  await expect(inside(page)).toContainText("start at random");
  await solveWith(page, "Run");
  await page.getByRole("slider", { name: "History" }).fill("290");
  await expect(page.locator("sp-plot.main .legend")).toContainText("The followers’ start");
  await expect(inside(page).getByRole("heading", { name: "The multiplier so far" })).toBeVisible();
  const [direct, indirect, prices, slope] = await terms(page);
  expect(prices).toBeLessThan(0);
  expect(Math.abs(direct + indirect + prices - slope)).toBeLessThan(0.01 * Math.abs(indirect));
});

for (const name of ["park", "firms", "many-firms", "cap-and-trade", "mixed-plans"])
  test(`${name}: the step opens in four stages`, async ({ page, site }) => {
    await openScenario(page, site, preset(name));
    await open(page, 1);
    await expect(inside(page).locator(".stages > li")).toHaveCount(4);
    await expect(inside(page)).not.toContainText(/NaN|undefined|e−1\d/);
    expect((await terms(page)).at(-1)).not.toBe(0);
  });

test("Run climbs from a cap of 0", async ({ page, site }) => {
  await openScenario(page, site, preset("cap-and-trade"));
  await solveWith(page, "Run");
  await expect(verdict(page)).toContainText("K = 50");
});

const MARKET = {
  version: 1,
  game: {
    kind: "formula",
    parameters: { n: 3 },
    define: { P: "100 - sum(q)" },
    followers: [{ name: "Firm", count: "n", variables: [{ name: "q", min: 0 }], maximize: "P q" }],
  },
  view: { sweep: "n", ranges: { n: { from: 1, to: 4, step: 1 } } },
};

test("a market with no leader shows its price, and sweeps it", async ({ page, site }) => {
  await openScenario(page, site, MARKET);
  await expect(tableRows(page, "The whole outcome")).toHaveText([
    /P\s*25/,
    /Firm \(each\): q\s*25/,
    /Firm \(each\): payoff\s*625/,
  ]);
  await expect(page.getByText("Solved at 4 of 4 values.")).toBeVisible();
  const rows = await plotTable(plotNamed(page, "P, as n changes"));
  expect(rows.map(([, price]) => price)).toEqual([50, 33.33, 25, 20]);
});

test("a sweep's table has every subsidy", async ({ page, site }) => {
  const view = { sweep: "Budget", ranges: { Budget: { from: 1, to: 2, step: 1 } } };
  await openScenario(page, site, { ...preset("prisoners-dilemma"), view });
  await expect(page.getByText("Solved at 2 of 2 values.")).toBeVisible();
  const rows = await plotTable(plotNamed(page, "The best strategy, as Budget changes"));
  expect(rows.map(({ length }) => length)).toEqual([9, 9]);
});

test("Present keeps an open step, the strategy and the picture in view", async ({ page, site }) => {
  await page.setViewportSize({ width: 1600, height: 900 });
  await openLab(page, site, "Subsidies");
  await open(page, 1);
  await button(page, "Present").click();
  await button(page, "Step").click();
  await expect(inside(page)).toContainText("From step 1 to step 2");
  for (const part of [".strategy", "sp-plot.main", ".system", ".arrows"])
    await expect(page.locator(part)).toBeInViewport({ ratio: 0.99 });
});

test("the leader's dot and the reply follow a drag", async ({ page, site }) => {
  await openScenario(page, site, preset("duopoly"));
  await settled(page);
  const plot = page.locator("sp-plot.main");
  const [{ x, y }, { left, right, bottom }] = [
    await plot.locator("canvas").boundingBox(),
    await plot.evaluate(({ frame }) => frame),
  ];
  const moveTo = (share) => page.mouse.move(x + left + share * (right - left), y + bottom - 30);
  await moveTo(0.1);
  await page.mouse.down();
  for (const made of [20, 60]) {
    await moveTo(made / 100);
    const shown = async () => (await tableRows(page, "The whole outcome").locator("td").allTextContents()).map(number);
    // The entrant answers q1 with 48 − q1/2.
    await expect.poll(async () => Math.abs((await shown())[0] - made)).toBeLessThan(1);
    const [leader, follower] = (await shown()).filter((_, k) => k === 0 || k === 6);
    expect(follower).toBeCloseTo(48 - leader / 2, 1);
  }
  await page.mouse.up();
});
