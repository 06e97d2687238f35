// What the page says about a solution is true of it.
import {
  api,
  button,
  cell,
  colourAt,
  enter,
  expect,
  INKS,
  numberBox,
  openScenario,
  plotNamed,
  preset,
  savedResult,
  settled,
  shownScenario,
  solveWith,
  test,
  unfold,
  verdict,
} from "./support.mjs";

const dilemma = preset("prisoners-dilemma");
const smallPrint = (page) => page.locator(".small-print");

async function open(page, site, scenario) {
  await openScenario(page, site, scenario);
  // Until it is checked, an exercise has no more plots.
  if (!scenario.view?.exercise) await unfold(page, "More plots");
  await unfold(page, "About this answer");
}

/** The leader sets t from 0 to 4, and the follower copies it unless told otherwise. */
const typed = ({ leader, constraints, follower = "-(x - t)^2", ...rest }) => ({
  version: 1,
  game: {
    kind: "formula",
    leader: { variables: [{ name: "t", min: 0, max: 4 }], maximize: leader, constraints },
    followers: [{ variables: [{ name: "x", min: 0 }], maximize: follower }],
  },
  solver: { start: [2], steps: 100 },
  ...rest,
});
const UNDEFINED_AT_0 = { leader: "ln(t) - x" };
const INFEASIBLE_AT_0 = { leader: "-x", constraints: ["t >= 1"] };

/** Overwrites fields of each solution on its way from the worker, and lists the runs that are started. */
function watchWorkers(page, fields = {}) {
  return page.addInitScript((fields) => {
    Object.assign(window, { fields, started: [] });
    window.Worker = class extends Worker {
      constructor(address) {
        super(address);
        this.addEventListener("message", ({ data }) => {
          const end = data.items?.[0]?.end;
          if (!end) return;
          Object.assign(end.solution, window.fields);
          end.solution.foundAt ??= undefined;
          end.answer.step = end.solution.foundAt ?? end.solution.steps;
        });
      }
      postMessage(message) {
        if (message.job === "run") window.started.push(message.inputs[0].solver);
        super.postMessage(message);
      }
    };
  }, fields);
}

test("an answer from an earlier step says so, and is drawn at that step", async ({ page, site }) => {
  await watchWorkers(page, { foundAt: 300 });
  await open(page, site, dilemma);
  await solveWith(page, "Run");
  await expect(smallPrint(page)).toContainText("comes from step 300 of 600");
  await expect(page.locator(".progress")).toHaveText("step 300 of 600");
  const { objective, constraints } = await savedResult(page);
  for (const [title, height] of [
    ["Welfare", objective],
    ["Spending against budget", constraints[0] + 3],
  ]) {
    expect(await colourAt(plotNamed(page, title), 300, height)).toBe(INKS.green);
    expect(await colourAt(plotNamed(page, title), 598, height)).not.toBe(INKS.green);
  }
  await page.getByRole("slider", { name: "History" }).fill("50");
  await expect(smallPrint(page)).not.toContainText(/comes from|optimum/);
});

test("an answer that no step led to has no dot", async ({ page, site }) => {
  await watchWorkers(page, { foundAt: null });
  await open(page, site, dilemma);
  await solveWith(page, "Run");
  await expect(smallPrint(page)).toContainText("No step of the run did better");
  await expect(page.locator(".progress")).toHaveText("600 steps");
  await expect(plotNamed(page, "Welfare").locator(".key.dots")).toHaveCount(0);
});

test("a status is told in the small print and to screen readers, with no warning", async ({ page, site }) => {
  await watchWorkers(page, { status: "stalled" });
  await open(page, site, dilemma);
  await solveWith(page, "Run");
  await expect(smallPrint(page)).toContainText("The gradient led no further");
  await expect(page.locator(".status")).toContainText("not confirmed");
  await expect(page.locator(".spoken")).toContainText("The gradient led no further");
  await expect(page.locator(".results .warning")).toHaveCount(0);
});

test("the starts are counted, and only a proved bound is shown", async ({ page, site }) => {
  await watchWorkers(page, { starts: 1, bound: { value: 14, gap: 2, proved: false } });
  await open(page, site, dilemma);
  await solveWith(page, "Find best");
  await expect(smallPrint(page)).toContainText("from a single start");
  await expect(smallPrint(page)).not.toContainText(/gap|bound|estimate|cannot pass/);
  expect(await savedResult(page)).not.toHaveProperty("bound");
  await page.evaluate(() => Object.assign(window.fields, { starts: 12, bound: { value: 14, gap: 2, proved: true } }));
  await solveWith(page, "Find best");
  await expect(smallPrint(page)).toContainText(/from 12 starts.*provably cannot pass 14: a gap of 2\./);
});

test("Run shows why a strategy was passed over, as text", async ({ page, site }) => {
  await watchWorkers(page, { skipped: { count: 1, reason: "<b>Ada</b> has no best response" } });
  await open(page, site, dilemma);
  await solveWith(page, "Run");
  await expect(page.locator(".results .warning")).toContainText(/^1 strategy was passed over.*<b>Ada<\/b> has no/);
});

test("nothing rests on a baseline that was not scored", async ({ page, site }) => {
  await open(page, site, typed(UNDEFINED_AT_0));
  await solveWith(page, "Find best");
  await expect(verdict(page)).toHaveText("Leader chooses t = 1 and earns −1.");
  await expect(page.locator(".legend", { hasText: "Doing nothing" })).toHaveCount(0);
  expect(await savedResult(page)).not.toHaveProperty("baseline");
});

test("doing nothing is no yardstick where it breaks a constraint", async ({ page, site }) => {
  await open(page, site, typed(INFEASIBLE_AT_0));
  await solveWith(page, "Find best");
  await expect(verdict(page)).toHaveText("Leader chooses t = 1 and earns −1.");
  await expect(page.locator(".legend", { hasText: "Doing nothing (not feasible)" })).toBeVisible();
});

for (const [why, game] of [
  ["the game is undefined", UNDEFINED_AT_0],
  ["doing nothing breaks a constraint", INFEASIBLE_AT_0],
]) {
  test(`the optimum of an exercise scores in full where ${why}`, async ({ page, site }) => {
    await open(page, site, typed({ ...game, view: { exercise: true } }));
    await enter(cell(page, "The leader’s variables", "t, Value"), "1");
    await button(page, "Check my answer").click();
    await expect(page.locator(".grade")).toContainText("It scores 100%.");
    await expect(page.getByText("from the worst allowed answer found")).toBeVisible();
  });
}

test("Find best tries Run's answer, until the game changes", async ({ page, site }) => {
  await watchWorkers(page);
  await open(page, site, dilemma);
  const lastStart = () => page.evaluate(() => window.started.findLast(({ method }) => method === "search").start);
  await solveWith(page, "Run");
  const run = await savedResult(page);
  await button(page, "Reset").click();
  await expect(verdict(page)).toContainText("With no subsidies");
  await solveWith(page, "Find best");
  expect(await lastStart()).toEqual(run.strategy);
  const { objective } = api.solve({ ...dilemma, solver: { ...dilemma.solver, start: run.strategy } });
  expect((await savedResult(page)).objective).toBe(objective);
  expect((await shownScenario(page)).solver).toEqual(dilemma.solver);

  await enter(numberBox(page, "Budget"), "2");
  await settled(page);
  await solveWith(page, "Find best");
  expect(await lastStart()).toBeUndefined();
});

test("a search that scores below Run says why", async ({ page, site }) => {
  await watchWorkers(page, { objective: 99 });
  await open(page, site, dilemma);
  await solveWith(page, "Run");
  await page.evaluate(() => delete window.fields.objective);
  await solveWith(page, "Find best");
  await expect(smallPrint(page)).toContainText("Run showed 99 with followers who stay near their last equilibrium");
});
