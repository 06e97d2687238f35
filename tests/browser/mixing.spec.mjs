// A leader who mixes its plans, and the plots against a slider.
import {
  api,
  button,
  cell,
  choose,
  enter,
  expect,
  menuItem,
  numberBox,
  openLab,
  openScenario,
  plotNamed,
  plotTable,
  pointAt,
  preset,
  saved,
  settled,
  solveWith,
  tableRows,
  test,
  unfold,
  verdict,
} from "./support.mjs";

const main = (page) => page.locator("sp-plot.main");
const leaders = (page) => tableRows(page, "The three leaders");
const mixed = preset("mixed-plans");

/** The optimist's and the pessimist's values at one of the drawn mixes. */
const drawnAt = (page, mix) =>
  main(page).evaluate(
    ({ figure }, mix) =>
      figure
        .table()
        .find((row) => mix.every((chance, k) => row[k] === chance))
        .slice(mix.length, -1)
        .map(Math.round),
    mix,
  );

test("the lab opens on pure plans, and a switch shows the three triangles, which follow an edit", {
  tag: "@core",
}, async ({ page, site }) => {
  await openLab(page, site, "Which equilibrium?");
  await button(page, "A mix").click();
  await expect(leaders(page)).toHaveText([
    /Plan 1\s*10\s*−?0(\.\d)?\s*$/,
    /an even mix\s*1.89\s*1.89/,
    /Plan 3\s*5\.\d+\s*5\.\d+/,
  ]);
  expect(await drawnAt(page, [1, 0, 0])).toEqual([10, -10]);
  await enter(numberBox(page, "C"), "40");
  await expect.poll(() => drawnAt(page, [1, 0, 0])).toEqual([40, -40]);
  await button(page, "One plan").click();
  await expect(verdict(page)).toContainText("picks Plan 3 and earns 25.7.");
});

test("a click sets the start, the paper's gradient stalls, and the selection term gets further", async ({
  page,
  site,
}) => {
  await openScenario(page, site, mixed);
  await settled(page);
  await pointAt(main(page), [0.55, Math.sqrt(3) / 4]);
  await expect(verdict(page)).toContainText("All three start at 20% Plan 1, 30% Plan 2 and 50% Plan 3");
  await button(page, "Step").click();
  await expect(verdict(page)).toContainText("At step 1 ");
  await solveWith(page, "Run");
  await expect(page.locator(".warning")).toContainText(/The paper’s gradient stalls at 1.89.*reaches (5\.[5-9]|6)/);
  await page.getByLabel("Add the selection term").check();
  await expect(verdict(page)).toContainText(/At step 200 .* the stochastic leader (5\.[5-9]|6)/);
  await page.reload();
  await expect(verdict(page)).toContainText("At step 200 ");
});

test("two plans give a line, and four give bars", async ({ page, site }) => {
  await openScenario(page, site, mixed);
  await choose(page, "Plan 2: followers’ payoffs", "Remove Plan 2");
  await expect.poll(() => main(page).evaluate(({ figure }) => figure.x.label)).toBe("Chance of Plan 1");
  await unfold(page, "Plans");
  for (const _ of [3, 4]) await button(page, "Add a plan").click();
  await expect(main(page).getByRole("heading")).toHaveText("Each leader’s mix");
  await settled(page);
  await expect(leaders(page).first()).toContainText("Plan 1");
});

test("an exercise hides the triangles, and scores a mix", async ({ page, site }) => {
  await openScenario(page, site, { ...mixed, view: { exercise: true } });
  await enter(cell(page, "Your mix", "Chance, Plan 3"), "1");
  await button(page, "Check my answer").click();
  await expect(page.locator(".grade")).toContainText(/Playing Plan 3 earns .* It scores (9\d|>99|100)%/);
  await expect(page.locator("canvas")).toHaveCount(0);
});

test("the best strategy and its value are plotted against a slider, and export like any plot", async ({
  page,
  site,
}) => {
  await openScenario(page, site, preset("duopoly"));
  await unfold(page, "How the answer changes");
  await button(page, "c").click();
  await expect(page.getByText("Solved at 21 of 21 values.")).toBeVisible();
  const title = "The leader’s payoff at the best strategy, as c changes";
  for (const [c, value] of await plotTable(plotNamed(page, title)))
    expect(value / ((120 - c) ** 2 / 8)).toBeCloseTo(1, 2);
  for (const [c, q] of await plotTable(plotNamed(page, "The best strategy, as c changes")))
    expect(q).toBeCloseTo((120 - c) / 2, 1);
  expect((await saved(page, await menuItem(page, title, "Save as CSV"))).text.trim().split("\n")).toHaveLength(22);
  await page.reload();
  await expect(plotNamed(page, title)).toBeVisible();
});

test("a long sweep fills in as it goes, and can be stopped", async ({ page, site }) => {
  await openScenario(page, site, {
    ...api.paperInstance("security", 31),
    solver: { samples: 2000 },
    view: { sweep: "Budget" },
  });
  const sweep = page.locator(".sweep");
  await expect(sweep.getByText(/Solving: [1-9]/)).toBeVisible({ timeout: 90_000 });
  await button(sweep, "Stop").click();
  await expect(sweep.getByText(/Stopped at [1-9]/)).toBeVisible();
  await button(sweep, "Start again").click();
  await expect(sweep.getByText("Solving: 0 of 21")).toBeVisible();
});

test("no sweep gives away an exercise", async ({ page, site }) => {
  await openScenario(page, site, { ...preset("prisoners-dilemma"), view: { exercise: true, sweep: "Budget" } });
  await settled(page);
  await expect(page.locator(".sweep")).toHaveCount(0);
});
