import {
  api,
  button,
  cell,
  colourAt,
  enter,
  expect,
  INKS,
  numberBox,
  openLab,
  pickExample,
  plotNamed,
  plotTable,
  preset,
  savedResult,
  settled,
  shownScenario,
  solveWith,
  test,
  unfold,
  verdict,
} from "./support.mjs";

const payoff = (page, name) => cell(page, "Payoffs to Ada and Ben", name);
const step = (page) => page.locator(".progress");

test.beforeEach(({ page, site }) => openLab(page, site, "Subsidies"));

test("an edited game is run, and the numbers and plots are the solver's", { tag: "@core" }, async ({ page }) => {
  await enter(payoff(page, "Ada at Cooperate, Cooperate"), "13/2");
  await solveWith(page, "Run");
  const scenario = preset("prisoners-dilemma");
  scenario.game.payoffs[0][0][0] = 6.5;
  const wanted = api.solve({ ...scenario, solver: { ...scenario.solver, method: "gradient" } });
  expect(wanted.objective).toBeGreaterThan(wanted.baseline.objective + 4);
  expect(await savedResult(page)).toEqual(wanted);
  await expect(verdict(page)).toContainText(`to ${wanted.objective.toPrecision(3)}.`);

  await unfold(page, "More plots");
  const welfare = plotNamed(page, "Welfare");
  const [at, height] = (await plotTable(welfare))[100];
  expect(await colourAt(welfare, at, height)).not.toBe(INKS.paper);
  expect(await colourAt(welfare, Math.min(598, wanted.foundAt), wanted.objective)).toBe(INKS.green);
  await expect(page.locator(".spoken")).toContainText("lifts welfare");
});

test("Step, Pause and the history; Reset replays the same run", async ({ page }) => {
  await button(page, "Step").click();
  await button(page, "Step").click();
  await expect(step(page)).toHaveText("step 2");
  await button(page, "Run").click();
  await expect(step(page)).not.toHaveText("step 2");
  await button(page, "Pause").click();
  await page.getByText("Solver settings").click();
  await page.locator(".settings").getByLabel("Followers").selectOption({ label: "Start afresh at random" });
  await solveWith(page, "Run");
  const first = await savedResult(page);
  await page.getByRole("slider", { name: "History" }).fill("50");
  await expect(step(page)).toHaveText("step 100");
  expect((await savedResult(page)).objective).toBeLessThan(first.objective - 1);
  await button(page, "Reset").click();
  await expect(verdict(page)).toContainText("With no subsidies");
  await solveWith(page, "Run");
  expect(await savedResult(page)).toEqual(first);
});

test("keys, fractions, undo and redo work as in a spreadsheet", async ({ page }) => {
  await payoff(page, "Ada at Cooperate, Cooperate").focus();
  for (const [text, key] of [
    ["1/3", "Tab"],
    ["−2", "Enter"],
    ["9", "ArrowRight"],
  ]) {
    await page.keyboard.type(text);
    await page.keyboard.press(key);
  }
  await expect(payoff(page, "Ada at Defect, Defect")).toBeFocused();
  await page.keyboard.press("ArrowUp");
  await page.keyboard.press("Shift+Tab");
  await expect(payoff(page, "Ben at Cooperate, Cooperate")).toBeFocused();
  const payoffs = async () => (await shownScenario(page)).game.payoffs;
  expect(await payoffs()).toEqual([
    [
      ["1/3", 1],
      [7, 2],
    ],
    [
      [-2, 7],
      [9, 2],
    ],
  ]);
  await page.keyboard.press("Control+z");
  await page.keyboard.press("Control+z");
  await expect(payoff(page, "Ben at Cooperate, Cooperate")).toHaveValue("6");
  await page.keyboard.press("Control+Shift+z");
  expect(await payoffs()).toEqual([
    [
      ["1/3", 1],
      [7, 2],
    ],
    [
      [-2, 7],
      [1, 2],
    ],
  ]);
});

test("a click replaces a name, even where Enter has just led to it", async ({ page }) => {
  for (const [row, name] of ["Stag", "Hare"].entries()) {
    await payoff(page, `Name of row ${row + 1}`).click();
    await page.keyboard.type(name);
    await page.keyboard.press("Enter");
  }
  expect((await shownScenario(page)).game.actionNames[0]).toEqual(["Stag", "Hare"]);
});

test("bad input is marked where it is, and the last result stays", async ({ page }) => {
  const before = await verdict(page).textContent();
  await enter(payoff(page, "Ben at Defect, Defect"), "lots");
  await expect(payoff(page, "Ben at Defect, Defect")).toHaveAttribute("aria-invalid", "true");
  await expect(page.getByRole("alert")).toContainText('Ben at Defect, Defect: "lots" is not a number');
  await enter(numberBox(page, "Budget"), "-1");
  await expect(page.getByRole("alert").first()).toContainText("Budget: must be 0 or more");
  await expect(payoff(page, "Ben at Defect, Defect")).toHaveValue("lots");
  await expect(verdict(page)).toHaveText(before);
  await payoff(page, "Ben at Defect, Defect").press("Escape");
  await expect(payoff(page, "Ben at Defect, Defect")).toHaveValue("2");
});

test("subsidies set by hand move the followers, and are checked against the budget", async ({ page }) => {
  await button(page, "Reset").click();
  await expect(verdict(page)).toContainText("With no subsidies");
  await expect(page.locator(".advice")).toContainText(/helps most if paid to (Ada at Cooperate|Ben at \w+, Cooperate)/);
  await enter(cell(page, "Subsidies to Ada and Ben", "Ada at Cooperate, Defect"), "9");
  const wanted = api.respond(preset("prisoners-dilemma"), [0, 9, 0, 0, 0, 0, 0, 0]);
  await expect(verdict(page)).toContainText(`to ${wanted.objective.toPrecision(3)}.`);
  await expect(page.locator(".warning").first()).toContainText("over the budget of 3");
  await button(page, "Clear").click();
  await expect(verdict(page)).toContainText("Paying 3 lifts welfare");
});

test("three followers are edited in slices", async ({ page }) => {
  await pickExample(page, "A public good for three");
  await page.getByLabel("Slice where Cy plays").selectOption("Keep");
  await enter(cell(page, "Payoffs to Cy", "Give, Keep"), "11");
  expect((await shownScenario(page)).game.payoffs[2][0][1]).toEqual([4, 11]);
});

test("Find best on the paper's instance explains its result", async ({ page }) => {
  await pickExample(page, "The paper’s size: 3 followers, 10 actions each");
  await enter(numberBox(page.locator(".examples"), "Seed"), "2");
  await settled(page);
  await solveWith(page, "Find best");
  expect((await savedResult(page)).objective).toBe(api.solve(api.paperInstance("subsidy", 2)).objective);
  await expect(page.locator(".small-print")).toContainText(/found from .* start.*fresh random starts/);
});

const { game } = preset("prisoners-dilemma");
const scaled = (factor) => game.payoffs.map((table) => table.map((row) => row.map((entry) => entry * factor)));
const AWKWARD = {
  "a huge learning rate": { game, solver: { steps: 300, learningRate: 1e9 } },
  "all-zero payoffs": { game: { ...game, payoffs: scaled(0) } },
  "payoffs of 1e9": { game: { ...game, payoffs: scaled(1e9) } },
  "a budget of 0": { game: { ...game, budget: 0 } },
  "a one-action follower": { game: { kind: "subsidy", payoffs: [[[1, 5]], [[2, 1]]], rationality: 1, budget: 1 } },
};
for (const [name, parts] of Object.entries(AWKWARD)) {
  test(`${name} gives a feasible result that is no worse than doing nothing`, async ({ page, site }) => {
    await page.goto(`${site.url}#${api.toLink({ version: 1, title: name, solver: { steps: 300 }, ...parts })}`);
    await expect(page).toHaveTitle(new RegExp(name));
    for (const method of ["Run", "Find best"]) {
      await button(page, "Reset").click();
      await expect(verdict(page)).toContainText("With no subsidies");
      await solveWith(page, method);
      const { feasible, objective, baseline } = await savedResult(page);
      expect(feasible && objective >= baseline.objective).toBe(true);
      await expect(page.locator(".lab")).not.toContainText(/NaN|Infinity|undefined/);
    }
  });
}

test("a result survives a rename and a visit to another lab, and can be shared", async ({ page }) => {
  await solveWith(page, "Find best");
  const result = await savedResult(page);
  await enter(cell(page, "Payoffs to Ada and Ben", "Name of row 1"), "Share");
  await page.getByRole("navigation").getByRole("button", { name: "Patrols" }).click();
  await page.getByRole("navigation").getByRole("button", { name: "Subsidies" }).click();
  expect(await savedResult(page)).toEqual(result);
  expect(await page.locator(".main").evaluate(({ figure }) => figure.x.label)).toBe("Chance that Ada plays Share");
  await button(page, "Share").click();
  await page.getByLabel("Open with the strategy on show").check();
  const link = await page.getByRole("textbox", { name: "Link", exact: true }).inputValue();
  expect(api.fromLink(link).solver.start).toEqual(result.strategy);
});
