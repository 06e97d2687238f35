// The textbook's diagrams, the outcomes that stand beside the leader's, and pages on which nothing is cut.
import {
  button,
  cell,
  colourAt,
  expect,
  INKS,
  menuItem,
  openScenario,
  plotNamed,
  preset,
  saved,
  savedResultAs,
  settled,
  tableRows,
  test,
  verdict,
} from "./support.mjs";

const player = (name, min, max, aim) => ({ variables: [{ name, min, max }], ...aim });
const typed = (leader, follower, more) => ({
  version: 1,
  game: { kind: "formula", leader, followers: [follower] },
  ...more,
});
const diagram = (page) => page.locator("sp-plot.main");
const csvOf = async (page, title) => (await saved(page, await menuItem(page, title, "Save as CSV"))).text;

test("the duopoly is one click from the front page, with questions of its own", { tag: "@core" }, async ({
  page,
  site,
}) => {
  await page.goto(site.url);
  await expect(page.getByRole("group", { name: "The paper" }).getByRole("button")).toHaveText([
    "Flow",
    "Insurance",
    "Benchmark",
  ]);
  await button(page, "Stackelberg’s duopoly").click();
  await expect(verdict(page)).toHaveText("Incumbent chooses q1 = 48 and earns 1,152.");
  await page.getByText("Try this", { exact: true }).click();
  await expect(page.getByText("What is moving first worth to the incumbent")).toBeVisible();
});

test("a linear game shows its region and its inducible region, and no warning", async ({ page, site }) => {
  // Bard, "Practical Bilevel Optimization", 1998, example 5.1.1.
  const constraints = ["x + y >= 3", "y <= 2x", "2x + y <= 12", "3x - 2y <= 4"];
  const [leader, follower] = [{ minimize: "x - 4y" }, { minimize: "y", constraints }];
  await openScenario(page, site, typed(player("x", 0, undefined, leader), player("y", 0, undefined, follower)));
  await expect(verdict(page)).toHaveText("Leader chooses x = 4, at a cost of −12.");
  await settled(page);
  expect(await colourAt(diagram(page), 3, 2.5)).toBe(INKS.orange);
  expect(await colourAt(diagram(page), 2.3, 2.3)).not.toBe(INKS.paper);
  expect(await colourAt(diagram(page), 3.8, 0.3)).toBe(INKS.paper);
  await expect(page.locator(".warning")).toHaveCount(0);
});

test("a pessimist only approaches the value that an optimist takes", async ({ page, site }) => {
  const [seller, buyer] = [player("p", 0, 10, { maximize: "p y" }), player("y", 0, 1, { maximize: "(6 - p) y" })];
  await openScenario(page, site, typed(seller, buyer, { solver: { oracle: "pessimistic" } }));
  await expect(verdict(page)).toHaveText("Leader chooses p just below 6 and earns almost 6.");
  await expect(tableRows(page, "The whole outcome").locator("td")).toHaveText(["just below 6", "almost 6", "1", "0"]);
  await settled(page);
  expect(await colourAt(diagram(page), 6, 0.5)).toBe(INKS.orange);
  const payoffs = await csvOf(page, "The leader’s payoff at each choice");
  expect(payoffs).toMatch(/leader’s way,6,(6|5\.9999\d*),taken at a jump/);
  expect(payoffs).toMatch(/against it,6,(6|5\.9999\d*),only approached/);
  expect(await colourAt(plotNamed(page, "The leader’s payoff at each choice"), 6, 3)).toBe(INKS.paper);
});

test("the joint optimum is shown, saved and swept", async ({ page, site }) => {
  const { view, ...duopoly } = preset("duopoly");
  await openScenario(page, site, {
    ...duopoly,
    view: { ...view, sweep: "c", ranges: { c: { from: 0, to: 24, step: 24 } } },
  });
  await page.getByLabel("Compare with the joint optimum").check();
  await expect(tableRows(page, "The whole outcome").last().locator("td")).toHaveText(["1,728", "2,048", "2,304"]);
  const result = (await savedResultAs(page, "CSV")).text;
  const price = (column) => Number(new RegExp(`${column},P,(.*)`).exec(result)[1]);
  expect(["outcome", "all at once", "joint optimum"].map((column) => Math.round(price(column)))).toEqual([48, 56, 72]);
  await expect(page.getByText("Solved at 2 of 2 values.")).toBeVisible();
  const [header, free] = (await csvOf(page, "P, as c changes")).split("\r\n").map((row) => row.split(","));
  const swept = ["P", "P (All at once)", "P (Joint optimum)"].map((name) => Math.round(free[header.indexOf(name)]));
  expect(swept).toEqual([30, 40, 60]);
});

test("Patrols says who is paid for what", async ({ page, site }) => {
  await openScenario(page, site, preset("park"));
  await expect(verdict(page)).toContainText(
    /^Refunding (North|West|East) [\d.]+ when \w+ is hit, with \d+ other refunds, costs/,
  );
});

test("two examples that share a game keep their own titles", async ({ page, site }) => {
  await openScenario(page, site, preset("bell"));
  await expect(page).toHaveTitle(/^A continuum: a moving bell/);
});

test("a strategy goes into LaTeX without its rounding", async ({ page, site }) => {
  const start = [3.55e-15, 0.1 + 0.2, 0, 0, 0, 0, 0, 0];
  await openScenario(page, site, { ...preset("prisoners-dilemma"), solver: { start } });
  await settled(page);
  const { text } = await saved(
    page,
    await menuItem(page.locator(".strategy"), "Subsidies to Ada and Ben", "Save as LaTeX"),
  );
  expect(text).toContain("0.3");
  expect(text).not.toMatch(/0000|10\^|e-/);
});

test("paper has every slice and every column, within its width", async ({ page, site }) => {
  const list = (count, make) => Array.from({ length: count }, (_, k) => make(k));
  const payoffs = list(3, (i) => list(13, (a) => list(11, (b) => list(2, (c) => 1000 * i + 50 * a + 2 * b + c))));
  const game = { kind: "subsidy", payoffs, rationality: 0.01, budget: 1 };
  await openScenario(page, site, { version: 1, game, solver: { start: payoffs.flat(3).map(() => 0) } });
  await expect(cell(page, "Payoffs to Follower 3", "Action 1, Action 1")).toBeVisible();
  await page.setViewportSize({ width: 700, height: 900 });
  await page.emulateMedia({ media: "print" });
  await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
  const printed = await page.locator(".card:not(.strategy) .sheet .box").allInnerTexts();
  expect(printed.map(Number).sort((a, b) => a - b)).toEqual(payoffs.flat(3).sort((a, b) => a - b));
  const edges = await page
    .locator(".sheet")
    .evaluateAll((all) => all.map((each) => each.getBoundingClientRect().right));
  expect(Math.max(...edges)).toBeLessThanOrEqual(700);
  await expect(page.getByText("Follower 3 plays Action 2").first()).toBeVisible();
});
