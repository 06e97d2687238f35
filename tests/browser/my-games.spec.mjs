// Only an edit changes what is stored, and no edit replaces another game.
import { readFileSync } from "node:fs";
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
  openFile,
  openLab,
  openScenario,
  pickExample,
  preset,
  saved,
  savedFromMenu,
  settled,
  shownScenario,
  solveWith,
  storedItems,
  test,
  verdict,
} from "./support.mjs";

const myGames = (page) => page.getByRole("dialog", { name: "My games" });
const names = (page) =>
  myGames(page)
    .locator(".game-name")
    .evaluateAll((all) => all.map((each) => each.firstElementChild.textContent));
const openGame = async (page, name) => {
  await button(page, "My games").click();
  await myGames(page).locator(".game-name").filter({ hasText: name }).click();
};

async function nextVisit(context, site, lab) {
  const page = await context.newPage();
  await openLab(page, site, lab);
  return page;
}

async function setBudget(page, budget) {
  await enter(numberBox(page, "Budget"), budget);
  await expect.poll(async () => JSON.stringify(await storedItems(page))).toContain(`budget\\":${budget}`);
}

test("another tab's clicks, Back and a colleague's link store nothing", { tag: "@core" }, async ({
  page,
  context,
  site,
}) => {
  await openLab(page, site, "Subsidies");
  const other = await nextVisit(context, site, "Subsidies");
  await setBudget(page, "2.5");
  const stored = await storedItems(page);
  await goToLab(other, "Commitment");
  await goToLab(other, "Subsidies");
  await other.goBack();
  await other.goBack();
  await openScenario(other, site, preset("stag-hunt"));
  await goToLab(other, "Insurance");
  await goToLab(other, "Subsidies");
  await settled(other);
  await other.close({ runBeforeUnload: true });
  const next = await nextVisit(context, site, "Subsidies");
  await expect(numberBox(next, "Budget")).toHaveValue("2.5");
  expect(await storedItems(next)).toEqual(stored);
});

test("two tabs that edit one game both keep their work", async ({ page, context, site }) => {
  await openLab(page, site, "Subsidies");
  await setBudget(page, "2");
  const other = await nextVisit(context, site, "Subsidies");
  await setBudget(page, "5");
  await setBudget(other, "4");
  const games = Object.entries(await storedItems(page)).filter(([key]) => key.includes(":game:"));
  expect(games.map(([, json]) => JSON.parse(json).scenario.game.budget).sort()).toEqual([4, 5]);
});

test("an example leaves your own game in My games, where it is renamed, copied and deleted", async ({ page, site }) => {
  await openLab(page, site, "Your game");
  await box(page, "Objective of Government").fill("t (q1 + 2 q2)");
  await pickExample(page, "The first mover");
  await page.reload();
  await button(page, "My games").click();
  const [edited] = await names(page);
  expect(edited).toMatch(/\(edited\)$/);
  await choose(page, edited, "Rename");
  await enter(box(page, `New name of ${edited}`), "<b>Week 3</b>");
  await choose(page, "<b>Week 3</b>", "Duplicate");
  expect((await names(page)).sort()).toEqual(["<b>Week 3</b>", "Copy of <b>Week 3</b>"]);
  await choose(page, "<b>Week 3</b>", "Delete");
  await choose(page, "Copy of <b>Week 3</b>", "Delete");
  expect(await names(page)).toEqual([]);
  await button(myGames(page), "Undo").click();
  await button(myGames(page), "Close").click();
  await page.reload();
  await openGame(page, "Copy of");
  await expect(box(page, "Objective of Government")).toHaveValue("t (q1 + 2 q2)");
  await expect(page).toHaveTitle(/^Copy of <b>Week 3/);
});

test("a reload goes on with the same game, and undoing every edit leaves none", async ({ page, site }) => {
  await openLab(page, site, "Subsidies");
  await setBudget(page, "2");
  await button(page, "Undo").click();
  await expect.poll(() => storedItems(page)).toEqual({});
  await setBudget(page, "5");
  await page.reload();
  await setBudget(page, "4");
  await button(page, "My games").click();
  expect(await names(page)).toHaveLength(1);
});

test("the games, drafts and attempts of the release with one game for each lab open whole", async ({ page, site }) => {
  const { items, exercise } = JSON.parse(readFileSync("tests/fixtures/one-game-per-lab.json", "utf8"));
  const earlier = (lab) => JSON.parse(items[`stackelberg-playground:${lab}`]);
  await page.goto(site.add("/blank", ""));
  await page.evaluate((items) => Object.assign(localStorage, items), items);
  await page.goto(site.url);
  await expect(box(page, "Objective of Government")).toHaveValue("t (q1 + ");
  await expect(box(page, "Objective of Firm 2")).toHaveValue("(a - q1 - q2 - t) q2 - 3 zz");
  await expect(box(page, "Objective of Follower 3")).toHaveValue("-(x1 - 1)^2");
  await expect(box(page, "Greatest value of variable 1 of Follower 3")).toHaveValue("10");
  await expect(page.getByRole("alert")).toHaveCount(2);
  await goToLab(page, "Which equilibrium?");
  await expect(cell(page, "The leader’s payoffs", "Top, Left")).toHaveValue("2C -");
  await goToLab(page, "Flow");
  await expect(box(page, "Density of x")).toHaveValue("x +");
  await goToLab(page, "Subsidies");
  expect((await shownScenario(page)).game).toEqual(api.checkScenario(earlier("subsidy")).game);
  await page.reload();
  await button(page, "My games").click();
  // Commitment was only looked at.
  expect(await names(page)).toHaveLength(4);
  await page.goto(`${site.url}#${exercise}`);
  await expect(box(page, "Your name")).toHaveValue("Ada");
});

test("Share's title, prompt and choices belong to the scenario", async ({ page, site }) => {
  await openLab(page, site, "Subsidies");
  await button(page, "Share").click();
  await page.getByLabel("Title", { exact: true }).fill("Week 3");
  await page.getByLabel("Prompt").fill("Pay wisely.");
  await page.getByLabel("Exercise: students answer").check();
  const link = await page.getByLabel("Link", { exact: true }).inputValue();
  await page.reload();
  const file = await savedFromMenu(page, "Scenario (.json)");
  expect(JSON.parse(file.text)).toMatchObject({
    title: "Week 3",
    view: { prompt: "Pay wisely.", share: { exercise: true } },
  });
  await button(page, "Share").click();
  await expect(page.getByLabel("Link", { exact: true })).toHaveValue(link);
  expect(api.fromLink(link).view).toMatchObject({ exercise: true, embed: true, prompt: "Pay wisely." });
  expect(api.fromLink(link).view.share).toBeUndefined();
});

test("a saved page opens again, with the choices that it was shared with", async ({ page, browser, site }) => {
  await openLab(page, site, "Subsidies");
  await enter(numberBox(page, "Budget"), "2.5");
  await button(page, "Share").click();
  await page.getByLabel("Title", { exact: true }).fill("</script> and more");
  await page.getByLabel("Exercise: students answer").check();
  const link = await page.getByLabel("Link", { exact: true }).inputValue();
  const file = await saved(page, button(page, "Download as a page"));
  const other = await browser.newPage();
  await openLab(other, site, "Insurance");
  await openFile(other, file);
  await expect(numberBox(other, "Budget")).toHaveValue("2.5");
  await button(other, "Share").click();
  await expect(other.getByLabel("Link", { exact: true })).toHaveValue(link);
  await other.close();
});

test("a subsidy that Find best replaced stays replaced", async ({ page, site }) => {
  await openLab(page, site, "Subsidies");
  await enter(cell(page, "Subsidies to Ada and Ben", "Ada at Cooperate, Cooperate"), "0.01");
  await expect(page.locator(".status")).toContainText("set by hand");
  await solveWith(page, "Find best");
  const best = await verdict(page).textContent();
  await page.reload();
  await expect(verdict(page)).toHaveText(best);
  expect((await shownScenario(page)).solver?.start).toBeUndefined();
});

test("a study goes on in another lab, and resumes after a reload", async ({ page, site }) => {
  const study = { seeds: 6, methods: ["gradient"], steps: 3000 };
  const done = async () => Number.parseInt(await page.locator(".progress").textContent(), 10);
  await openScenario(page, site, { ...api.paperInstance("subsidy", 1), view: { lab: "benchmark", study } });
  await button(page, "Run").click();
  await goToLab(page, "Commitment");
  await expect
    .poll(() =>
      page.evaluate(
        () => JSON.parse(sessionStorage["stackelberg-playground:results:benchmark"]).results.studies[0].findings.length,
      ),
    )
    .toBeGreaterThan(2);
  await goToLab(page, "Benchmark");
  await button(page, "Stop").click();
  const before = await done();
  await page.reload();
  await button(page, "Resume").click();
  expect(await done()).toBeGreaterThanOrEqual(before);
  await expect.poll(done).toBeGreaterThan(before);
});

test("each deletion can be undone", async ({ page, site }) => {
  await openLab(page, site, "Subsidies");
  await setBudget(page, "2");
  await pickExample(page, "Stag hunt");
  await setBudget(page, "4");
  await button(page, "My games").click();
  await expect.poll(() => names(page)).toHaveLength(2);
  const before = await names(page);
  for (const name of before) await choose(page, name, "Delete");
  await expect.poll(() => names(page)).toEqual([]);
  for (const count of [1, 2]) {
    await button(myGames(page), "Undo").click();
    await expect.poll(() => names(page)).toHaveLength(count);
  }
  expect((await names(page)).toSorted()).toEqual(before.toSorted());
});
