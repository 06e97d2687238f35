// Each field keeps its own draft, and the editors do what they seem to.
import {
  api,
  box,
  button,
  cell,
  choose,
  enter,
  expect,
  goToLab,
  numberBox,
  openLab,
  openScenario,
  pickExample,
  plotTable,
  preset,
  savedFromMenu,
  settled,
  shownScenario,
  test,
  unfold,
  verdict,
} from "./support.mjs";

const shownGame = async (page) => (await shownScenario(page)).game;
const typed = (leader, follower, more) => ({
  version: 1,
  game: { kind: "formula", leader, followers: [follower], ...more },
});
const MONOPOLY = typed(
  { variables: [{ name: "t", min: 0 }], maximize: "t q" },
  { name: "Firm", variables: [{ name: "q", min: 0 }], maximize: "(12 - q - t) q" },
);

test("with a typo on screen the game has no half formula, and Save and Share say what they hold", {
  tag: "@core",
}, async ({ page, site }) => {
  await openLab(page, site, "Your game");
  await box(page, "Objective of Government").clear();
  await box(page, "Objective of Government").pressSequentially("2 t q1 + (");
  const file = await savedFromMenu(page, "Scenario (.json)");
  expect(JSON.parse(file.text).game.leader.maximize).toBe("t (q1 + q2)");
  const caveat = "Objective of Government is “t (q1 + q2)”, and not “2 t q1 + (”";
  await expect(page.locator(".banner")).toContainText(caveat);
  await button(page, "Share").click();
  await expect(page.getByRole("dialog")).toContainText(caveat);
});

test("each bad formula is marked, other edits count meanwhile, and Discard takes one and is undone", async ({
  page,
  site,
}) => {
  await openLab(page, site, "Your game");
  await box(page, "Objective of Government").fill("t (");
  await box(page, "Objective of Firm 1").fill("(a - q1 - q2 - t) q1");
  await box(page, "Objective of Firm 2").fill("q2 +");
  await expect(page.getByRole("alert")).toHaveCount(2);
  expect((await shownGame(page)).followers[0].maximize).toBe("(a - q1 - q2 - t) q1");
  await button(page.getByRole("group", { name: "Government" }), "Discard the draft").click();
  await expect(box(page, "Objective of Government")).toHaveValue("t (q1 + q2)");
  await expect(box(page, "Objective of Firm 2")).toHaveValue("q2 +");
  await button(page, "Undo").click();
  await expect(box(page, "Objective of Government")).toHaveValue("t (");
});

test("a draft follows its field through a rename and a removal, and joins the game once it can", async ({
  page,
  site,
}) => {
  await openLab(page, site, "Your game");
  await box(page, "Objective of Firm 2").fill("(a - q2 - t - k) q2");
  await enter(box(page, "Name of variable 1 of Government"), "tax");
  await choose(page, "Firm 1", "Remove Firm 1");
  await expect(box(page, "Objective of Firm 2")).toHaveValue("(a - q2 - tax - k) q2");
  await expect(numberBox(page, "q1")).toHaveValue("0");
  await enter(box(page, "Least value of variable 1 of Government"), "200");
  await enter(box(page, "Greatest value of variable 1 of Government"), "300");
  await button(page, "Make k a parameter").click();
  await expect(page.getByRole("alert")).toHaveCount(0);
  expect(await shownGame(page)).toMatchObject({
    leader: { variables: [{ min: 200, max: 300 }] },
    followers: [{ maximize: "(a - q2 - tax - k) q2" }],
  });
});

test("a number that was refused outlives a reload", async ({ page, site }) => {
  await openLab(page, site, "Subsidies");
  await enter(numberBox(page, "Budget"), "-3");
  await page.reload();
  await expect(numberBox(page, "Budget")).toHaveValue("-3");
  await expect(page.getByRole("alert")).toContainText("Budget");
});

test("sharing the followers' payoffs sets the second's aside", async ({ page, site }) => {
  await openLab(page, site, "Which equilibrium?");
  await unfold(page, "Plans");
  const same = page.getByLabel("Followers get the same payoff");
  const second = page.getByRole("table", { name: "Plan 1: followers’ payoffs" }).locator("td.value input").nth(1);
  await same.uncheck();
  await enter(second, "7");
  await same.check();
  expect((await shownGame(page)).actions[0].payoffs[1][0][0]).toBe(1);
  await same.uncheck();
  await expect(second).toHaveValue("7");
  await same.check();
  await page.reload();
  await unfold(page, "Plans");
  await expect(same).toBeChecked();
  await same.uncheck();
  await expect(second).toHaveValue("7");
});

test("typed weights stay with the equilibria that still exist", async ({ page, site }) => {
  const scenario = preset("counterexample");
  scenario.game.actions[0].weights = [5, 6, 7];
  await openScenario(page, site, scenario);
  const corner = page.getByRole("table", { name: "Plan 1: followers’ payoffs" }).locator("td.value input").first();
  await enter(corner, "2");
  expect((await shownGame(page)).actions[0].weights).toEqual([5, 6, 7]);
  await enter(corner, "-1");
  expect((await shownGame(page)).actions[0].weights).toEqual([6, 7]);
});

test("a blank game and its additions have no bound that the user did not choose", async ({ page, site }) => {
  await openLab(page, site, "Your game");
  await button(page, "Blank game").click();
  await button(page, "Add a follower").click();
  await choose(page, "Follower 1", "Add a variable");
  await choose(page, "Follower 2", "Add a constraint");
  await box(page, "Objective of Follower 2").fill("-(x1 - 40)^2");
  const chosen = page.getByRole("row", { name: "Follower 2: x1" }).getByRole("cell");
  await expect(chosen).toHaveText("40");
  await expect(page.getByRole("alert")).toHaveCount(0);
  expect(JSON.stringify(await shownGame(page))).not.toMatch(/"min"|"max"|<=/);
  await box(page, "Constraint 1 of Follower 2").fill("x1 <= 30");
  await expect(chosen).toHaveText("30");
});

test("a bound may be a parameter, and the page says when one binds", async ({ page, site }) => {
  await openScenario(page, site, MONOPOLY);
  await enter(box(page, "Greatest value of variable 1 of Firm"), "2K");
  await button(page, "Make K a parameter").click();
  // The firm makes its 2 for as long as t is at most 8.
  await expect(verdict(page)).toContainText("Leader chooses t = 8 and earns 16");
  await expect(page.getByText("q is at its upper bound of 2.")).toBeVisible();
  await enter(numberBox(page, "K"), "5");
  await expect(verdict(page)).toContainText("earns 18");
  await expect(page.getByText("upper bound")).toHaveCount(0);
});

test("like followers compete with one another, or the editor says that they do not", async ({ page, site }) => {
  await openScenario(page, site, MONOPOLY);
  await choose(page, "Firm", "Make it several like followers");
  await expect(box(page, "Objective of Firm")).toHaveValue("(12 - sum(q) - t) q");
  // Two firms make 2 (12 − t) / 3 in all.
  await expect(verdict(page)).toContainText("earns 24");
  await box(page, "Objective of Firm").fill("(12 - t) q - q^2");
  await expect(page.getByText("These followers do not affect one another")).toBeVisible();
  await button(page, "Undo").click();
  await choose(page, "Firm", "Make it a single follower");
  expect((await shownGame(page)).followers).toEqual(MONOPOLY.game.followers);
});

test("a name with a raised exponent is renamed, and made a parameter", async ({ page, site }) => {
  await openScenario(page, site, MONOPOLY);
  await box(page, "Objective of Firm").fill("(12 - t) q - k²q²");
  await button(page, "Make k a parameter").click();
  await enter(box(page, "Name of variable 1 of Firm"), "x");
  await expect(box(page, "Objective of Firm")).toHaveValue("(12 - t) x - k²x²");
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("a third follower's actions can be named", async ({ page, site }) => {
  await openLab(page, site, "Subsidies");
  await unfold(page, "Followers");
  await button(page, "Add a follower").click();
  await page.getByLabel("Slice where Follower 3 plays").selectOption("Action 2");
  await enter(box(page, "Name of Follower 3’s action 2"), "Abstain");
  expect((await shownGame(page)).actionNames[2]).toEqual(["Action 1", "Abstain"]);
});

test("a new plan has a new name, and a badge names its plan beside the payoff", async ({ page, site }) => {
  await openLab(page, site, "Which equilibrium?");
  await choose(page, "Plan 1: followers’ payoffs", "Remove Plan 1");
  const badges = page.locator(".tag");
  expect(new Set(await badges.allTextContents())).toEqual(new Set(["2", "3"]));
  await unfold(page, "Plans");
  await button(page, "Add a plan").click();
  await enter(box(page, "Name of plan 1"), "Tax");
  expect((await shownGame(page)).actions.map(({ name }) => name)).toEqual(["Tax", "Plan 3", "Plan 4"]);
  expect(new Set(await badges.allTextContents())).toEqual(new Set(["Ta", "3 4"]));
  const overlaps = await badges.evaluateAll((all) =>
    all.filter(
      (tag) =>
        tag.getBoundingClientRect().right > tag.closest("td").querySelector("input").getBoundingClientRect().left + 0.5,
    ),
  );
  expect(overlaps).toHaveLength(0);
});

test("a slider's range is kept, can be set, and is the sweep's too", async ({ page, site }) => {
  await openLab(page, site, "Your game");
  const slider = page.getByRole("slider", { name: "c, slider" });
  const end = await slider.getAttribute("max");
  await slider.fill("0");
  await page.reload();
  await expect(slider).toHaveAttribute("max", end);
  await button(page, "Set the range of c").click();
  const range = page.getByRole("group", { name: "Range of c" });
  for (const [name, text] of [
    ["From", "40"],
    ["To", "60"],
    ["Step", "5"],
  ])
    await enter(box(range, name), text);
  expect((await shownScenario(page)).view.ranges).toEqual({ c: { from: 40, to: 60, step: 5 } });
  await enter(numberBox(page, "c"), "50");
  await unfold(page, "How the answer changes");
  await button(page.getByRole("group", { name: "Solve the game along" }), "c").click();
  await expect(page.getByText("Solved at 5 of 5 values.")).toBeVisible();
  const rows = await plotTable(page.locator(".sweep sp-plot").first());
  expect(rows.map(([c]) => c)).toEqual([40, 45, 50, 55, 60]);
});

test("an example's title and prompt stop describing a game that was changed", async ({ page, site }) => {
  const { title, view } = preset("inspection");
  await openScenario(page, site, preset("inspection"));
  await enter(page.locator("td.value input").first(), "99");
  await expect(page.locator(".prompt")).not.toContainText(view.prompt);
  const file = JSON.parse((await savedFromMenu(page, "Scenario (.json)")).text);
  expect([file.title, file.view?.prompt]).toEqual([`${title} (edited)`, undefined]);
  await button(page, "Undo").click();
  await expect(page.locator(".prompt")).toHaveText(view.prompt);
});

test("Reset in Commitment leaves the follower as it is", async ({ page, site }) => {
  await openLab(page, site, "Commitment");
  await button(page, "Reset").click();
  await settled(page);
  await expect(page.getByLabel("Smooth the jumps")).not.toBeChecked();
  await button(page, "Step").click();
  await expect(page.getByLabel("Smooth the jumps")).toBeChecked();
  await expect(verdict(page)).toContainText("At step 1");
});

test("cells take eps and percentages, and 5,000 is not advised to become 5", async ({ page, site }) => {
  await openLab(page, site, "Which equilibrium?");
  const payoff = cell(page, "The leader’s payoffs", "Top, Left");
  await enter(payoff, "C - 2eps");
  const scenario = await shownScenario(page);
  const { C, ε } = scenario.game.parameters;
  expect(api.compareSelection(scenario).actions[0].optimistic).toBeCloseTo(C - 2 * ε, 12);
  await enter(payoff, "5,000");
  await expect(page.getByRole("alert")).toContainText("write it as 5000");
  await goToLab(page, "Commitment");
  await enter(page.locator(".strategy td.value input").first(), "25%");
  expect((await shownScenario(page)).solver.start[0]).toBe(0.25);
  await goToLab(page, "Your game");
  await pickExample(page, "The first mover");
  await box(page, "Objective of Incumbent").fill("5,000 q1");
  await expect(page.getByRole("alert")).toContainText("leave it out");
});

test("text that still has the focus outlives a reload", async ({ page, site }) => {
  await openLab(page, site, "Your game");
  await numberBox(page, "a").fill("123");
  await page.reload();
  await expect(numberBox(page, "a")).toHaveValue("123");
  await goToLab(page, "Subsidies");
  const payoff = cell(page, "Payoffs to Ada and Ben", "Ada at Defect, Defect");
  await payoff.click();
  await payoff.fill("7x");
  await page.reload();
  await expect(payoff).toHaveValue("7x");
});

test("a range's draft is on show after a reload, and a number's can be taken back", async ({ page, site }) => {
  await openLab(page, site, "Your game");
  await button(page, "Set the range of c").click();
  await enter(numberBox(page, "Step"), "1x");
  await page.reload();
  await expect(numberBox(page, "Step")).toHaveValue("1x");
  await button(page, "Back to 0.5").click();
  await expect(page.getByRole("alert")).toHaveCount(0);
});
