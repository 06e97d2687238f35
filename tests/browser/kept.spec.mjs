// Half-typed formulas and solved results outlive a visit to another lab and a reload.
import {
  api,
  box,
  button,
  cell,
  enter,
  expect,
  goToLab,
  numberBox,
  openLab,
  openScenario,
  pickExample,
  preset,
  savedResult,
  settled,
  shownScenario,
  solveWith,
  test,
  verdict,
} from "./support.mjs";

/** Calls `check` after a visit to another lab, and again after a reload. */
async function expectKept(page, lab, check) {
  await goToLab(page, "Insurance");
  await goToLab(page, lab);
  await check();
  await page.reload();
  await check();
}

test("a formula that does not parse is kept as a draft, until it is mended or discarded", async ({
  page,
  context,
  site,
}) => {
  await openLab(page, site, "Your game");
  const { game } = await shownScenario(page);
  await box(page, "Objective of Government").fill("t (q1 + ");
  const expectDraft = async (scope) => {
    await expect(box(scope, "Objective of Government")).toHaveValue("t (q1 + ");
    await expect(scope.getByRole("alert")).toContainText("Kept as a draft");
    await expect(verdict(scope)).toContainText("earns 1,350");
    await expect(scope.getByText("as it was before its error")).toBeVisible();
    expect((await shownScenario(scope)).game).toEqual(game);
  };
  await expectKept(page, "Your game", () => expectDraft(page));
  const next = await context.newPage();
  await next.goto(site.url);
  await expectDraft(next);
  await next.close();

  await pickExample(page, "The first mover");
  await expect(page.getByRole("alert")).toHaveCount(0);
  await button(page, "Undo").click();
  await expectDraft(page);
  await button(page, "Discard the draft").click();
  await expectKept(page, "Your game", () => expect(box(page, "Objective of Government")).toHaveValue("t (q1 + q2)"));
});

test("so is a half-typed density, and a half-typed payoff", async ({ page, site }) => {
  await openScenario(page, site, preset("continuum"));
  await box(page, "Density of x").fill("x +");
  await expectKept(page, "Flow", () => expect(box(page, "Density of x")).toHaveValue("x +"));
  await goToLab(page, "Which equilibrium?");
  const payoff = cell(page, "The leader’s payoffs", "Top, Left");
  await enter(payoff, "2C -");
  await expectKept(page, "Which equilibrium?", () => expect(payoff).toHaveValue("2C -"));
  await expect(payoff).toHaveAttribute("aria-invalid", "true");
});

test("a run's result and history are kept, on a link that is only looked at too", async ({ page, site }) => {
  await openScenario(page, site, preset("stag-hunt"));
  await solveWith(page, "Run");
  const run = await savedResult(page);
  // Solving afresh would not give this.
  expect(run.objective).toBeLessThan(api.solve(preset("stag-hunt")).objective - 1);
  await expectKept(page, "Subsidies", async () => expect(await savedResult(page)).toEqual(run));
  await page.getByRole("slider", { name: "History" }).fill("0");
  await expect(verdict(page)).toContainText("With no subsidies");
  await enter(numberBox(page, "Budget"), "0.4");
  await page.reload();
  await expect(verdict(page)).toContainText("Paying 0.4 lifts");
});

test("a result that another build stored is computed again, and one that is unreadable is passed over", async ({
  page,
  site,
}) => {
  await openScenario(page, site, preset("stag-hunt"));
  await solveWith(page, "Run");
  for (const spoil of [(json) => json.replace(/"build":"\w+"/, '"build":"older"'), (json) => json.slice(0, 50)]) {
    await page.addInitScript(`{
      const key = "stackelberg-playground:results:subsidy";
      for (const area of [sessionStorage, localStorage]) if (area[key]) area[key] = (${spoil})(area[key]);
    }`);
    await page.reload();
    await expect(verdict(page)).toContainText("to 7.98");
    await solveWith(page, "Run");
  }
});

test("a study's results and a race are kept", async ({ page, site }) => {
  const study = { size: 3, seeds: 1, sweep: [0.2], methods: ["gradient"], steps: 200 };
  await openScenario(page, site, { ...api.paperInstance("insurance", 1), view: { lab: "benchmark", study } });
  await button(page, "Run").click();
  await expect(page.locator(".progress")).toHaveText("8 of 8 jobs");
  await settled(page);
  const result = await savedResult(page);
  await expectKept(page, "Benchmark", async () => expect(await savedResult(page)).toEqual(result));

  await goToLab(page, "Flow");
  await button(page, "Race the two gradients").click();
  const race = await page.locator(".race").textContent();
  await expectKept(page, "Flow", () => expect(page.locator(".race")).toHaveText(race));
});

test("an embed stores nothing", async ({ page, site }) => {
  await openScenario(page, site, { ...preset("cournot-tax"), view: { embed: true } });
  await box(page, "Objective of Government").fill("t (");
  await enter(numberBox(page, "c"), "20");
  await settled(page);
  await page.reload();
  await expect(numberBox(page, "c")).toHaveValue("20");
  expect(await page.evaluate(() => localStorage.length + sessionStorage.length)).toBe(0);
});
