import {
  api,
  button,
  cell,
  choose,
  colourAt,
  enter,
  expect,
  INKS,
  numberBox,
  plotNamed,
  plotTable,
  preset,
  settled,
  shownScenario,
  test,
  unfold,
  verdict,
} from "./support.mjs";

const leaders = (page) => page.getByRole("group", { name: "The three leaders" }).locator("td");

test.beforeEach(async ({ page, site }) => {
  await page.goto(site.url);
  await settled(page);
});

test("opens on the counterexample, solved, with Theorem 1 drawn", { tag: "@core" }, async ({ page }) => {
  await expect(leaders(page)).toHaveText(["Plan 1", "10", "0", "Plan 2", "0", "0", "Plan 3", "5.67", "5.67"]);
  const plot = plotNamed(page, "What each leader earns, as C changes");
  await expect.poll(() => colourAt(plot, 36, 23)).toBe(INKS.blue);
  expect(await colourAt(plot, 36, 15)).toBe(INKS.paper);
  expect((await plotTable(plot)).find(([c]) => c === 30)).toEqual([30, 0, 0, 19]);
  await expect(page.getByRole("table", { name: "Plan 2: followers’ payoffs" }).locator(".equilibrium")).toHaveCount(3);
});

test("sliders and cells change the result at once", async ({ page }) => {
  await page.getByRole("slider", { name: "C, slider" }).fill("30");
  await expect(verdict(page)).toContainText("earns 19.");
  await enter(numberBox(page, "ε"), "1/2");
  await expect(verdict(page)).toContainText("earns 19.5.");
  await enter(cell(page, "The leader’s payoffs", "Bottom, Right"), "2C");
  await expect(leaders(page).last()).toHaveText("30");
});

test("mixed equilibria and weights change the averages", async ({ page }) => {
  await page.getByLabel("Count mixed equilibria").check();
  await expect(leaders(page).last()).toHaveText("3.91");
  await page.getByLabel("Count mixed equilibria").uncheck();
  await page.getByText("How likely is each equilibrium?", { exact: true }).click();
  await enter(cell(page, "Plan 1: equilibria", "Top, Left, Weight"), "8");
  await expect(verdict(page)).toContainText("picks Plan 1 and earns 7.");
});

test("played rounds settle near the expected payoffs", async ({ page }) => {
  await button(page, "Play 1,000 rounds").click();
  const plot = plotNamed(page, "Average payoff so far");
  await expect.poll(() => plot.evaluate((element) => element.figure.table().length)).toBe(1001);
  const [, optimistic, pessimistic, stochastic] = (await plotTable(plot)).at(-1);
  // Seven standard errors each.
  expect(Math.abs(optimistic)).toBeLessThan(1.8);
  expect(pessimistic).toBe(0);
  expect(Math.abs(stochastic - 17 / 3)).toBeLessThan(1.05);
});

test("plans, rows and columns come and go", async ({ page }) => {
  await unfold(page, "Plans");
  await button(page, "Add a plan").click();
  await choose(page, "The leader’s payoffs", "Add a row");
  await cell(page, "Plan 1: followers’ payoffs", "Top, Left").focus();
  await choose(page, "Plan 1: followers’ payoffs", "Remove column Left");
  await choose(page, "Plan 2: followers’ payoffs", "Remove Plan 2");
  const { actions } = (await shownScenario(page)).game;
  expect(actions.map(({ name }) => name)).toEqual(["Plan 1", "Plan 3", "Plan 4"]);
  expect(actions[2].leaderPayoffs).toEqual([
    [0, "-ε"],
    [0, 0],
    ["C - ε", "-C"],
    [0, 0],
  ]);
});

test("a game without a pure equilibrium says so, and keeps the last result", async ({ page, site }) => {
  const pennies = {
    payoffs: [
      [
        [1, 0],
        [0, 1],
      ],
      [
        [1, 1],
        [1, 0],
      ],
    ],
    leaderPayoffs: [
      [4, 0],
      [0, 0],
    ],
  };
  await page.goto(`${site.url}#${api.toLink({ version: 1, game: { kind: "selection", actions: [pennies] } })}`);
  await expect(verdict(page)).toContainText("earn 4");
  await enter(cell(page, "Plan 1: followers’ payoffs", "Follower 2 at Action 1, Action 1"), "0");
  await expect(page.getByRole("alert")).toContainText("Plan 1: this game has no pure equilibrium");
  await expect(verdict(page)).toContainText("earn 4");
  await button(page, "Count mixed equilibria").click();
  await expect(verdict(page)).toContainText("earn 1");
});

test("past 10 × 10 the list is marked as partial", async ({ page, site }) => {
  const identity = Array.from({ length: 11 }, (_, row) => Array.from({ length: 11 }, (_, column) => +(row === column)));
  const game = {
    ...preset("counterexample").game,
    equilibria: "all",
    actions: [{ payoffs: [identity, identity], leaderPayoffs: identity }],
  };
  await page.goto(`${site.url}#${api.toLink({ version: 1, game })}`);
  await expect(page.locator(".warning")).toContainText("partial");
});
