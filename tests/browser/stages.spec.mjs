// Games of several stages, and lists of data, built and changed on the page.
import {
  box,
  button,
  choose,
  enter,
  expect,
  numberBox,
  openLab,
  openScenario,
  paste,
  pickExample,
  plotNamed,
  plotTable,
  preset,
  settled,
  shownScenario,
  tableRows,
  test,
  unfold,
  verdict,
  violations,
} from "./support.mjs";

const stage = (page, ordinal) => page.getByRole("group", { name: `Moves ${ordinal}` });
const playersIn = (page, ordinal) => stage(page, ordinal).locator(".player");
const grip = (page, name) => button(page, `Move ${name} with the up and down keys`);

async function addMore(page, name) {
  await page.getByLabel("Add more").click();
  await button(page, name).click();
}

/** Names a player's first variable, and gives it a floor of 0 unless it is `free`. */
async function pick(page, player, name, free = false) {
  await enter(box(page, `Name of variable 1 of ${player}`), name);
  if (!free) await enter(box(page, `Least value of variable 1 of ${player}`), "0");
}

async function blank({ page, site }, followers) {
  await openLab(page, site, "Your game");
  await button(page, "Blank game").click();
  for (let added = 1; added < followers; added++) await button(page, "Add a follower").click();
}

async function aim(page, payoffs) {
  for (const [player, payoff] of Object.entries(payoffs)) await box(page, `Objective of ${player}`).fill(payoff);
}

test("three firms in turn and a chain of three tiers are built from a blank game", { tag: "@core" }, async ({
  page,
  site,
}) => {
  await blank({ page, site }, 2);
  await choose(page, "Follower 2", "Move later");
  for (const [player, name] of Object.entries({ Leader: "a", "Follower 1": "b", "Follower 2": "c" }))
    await pick(page, player, name);
  await aim(page, {
    Leader: "(96 - a - b - c) a",
    "Follower 1": "(96 - a - b - c) b",
    "Follower 2": "(96 - a - b - c) c",
  });
  await expect(verdict(page)).toHaveText("Leader chooses a = 48 and earns 576.");
  await page.getByLabel("Compare with everyone moving at once").check();
  await expect(tableRows(page, "The whole outcome")).toHaveText([
    /a\s*first\s*48\s*24/,
    /576\s*576/,
    /b\s*second\s*24\s*24/,
    /288/,
    /c\s*third\s*12\s*24/,
    /144/,
  ]);
  await unfold(page, "About this answer");
  await expect(page.locator(".small-print")).toContainText(/range is only sampled.*replies are proved/);
  await aim(page, { Leader: "(a - 20)(100 - c)", "Follower 1": "(b - a)(100 - c)", "Follower 2": "(c - b)(100 - c)" });
  await expect(verdict(page)).toHaveText("Leader chooses a = 60 and earns 400.");
  expect(await violations(page)).toEqual([]);
});

test("rival subsidies are built from a blank game, where two players move first", async ({ page, site }) => {
  await blank({ page, site }, 3);
  await choose(page, "Follower 1", "Move earlier");
  await choose(page, "Follower 1", "Move earlier");
  await expect(playersIn(page, "first")).toHaveCount(2);
  for (const [k, name] of ["s", "t", "a", "b"].entries()) await pick(page, `Follower ${k + 1}`, name, k < 2);
  await aim(page, {
    "Follower 3": "(80 - a - b + s) a",
    "Follower 4": "(80 - a - b + t) b",
    "Follower 1": "(80 - a - b) a",
    "Follower 2": "(80 - a - b) b",
  });
  await expect(verdict(page)).toHaveText("In equilibrium, s = 16, t = 16, a = 32 and b = 32.");
  await settled(page);
  const replies = await plotTable(plotNamed(page, "Best responses"));
  for (const [, s, t] of replies)
    expect(Math.min(Math.abs(s + t / 4 - 20), Math.abs(t + s / 4 - 20))).toBeLessThan(0.02);
  expect(replies.length).toBeGreaterThan(50);
});

test("a player is moved by keyboard and by pointer, with its drafts, and that can be undone", async ({
  page,
  site,
}) => {
  await openScenario(page, site, preset("three-firms"));
  await box(page, "Objective of Firm 1").fill("(P - c) q1 +");
  await grip(page, "Firm 3").press("ArrowUp");
  await expect(verdict(page)).toHaveText("Firm 1 chooses q1 = 48 and earns 768.");
  await expect(grip(page, "Firm 3")).toBeFocused();
  await grip(page, "Firm 1").hover();
  await page.mouse.down();
  await page.locator(".stage-gap").last().hover();
  await page.mouse.up();
  await expect(playersIn(page, "first")).toHaveCount(2);
  await expect(box(stage(page, "second"), "Objective of Firm 1")).toHaveValue("(P - c) q1 +");
  await expect(verdict(page)).toHaveText("In equilibrium, q1 = 16, q2 = 32 and q3 = 32.");
  for (const _ of [1, 2]) await button(page, "Undo").click();
  expect((await shownScenario(page)).game).toEqual(preset("three-firms").game);
});

test("a fifth stage is refused, and nothing moves", async ({ page, site }) => {
  await openScenario(page, site, preset("three-firms"));
  for (const name of ["Follower 3", "Follower 4"]) {
    await button(page, "Add a follower").click();
    await choose(page, name, "Move later");
  }
  await expect(page.getByRole("alert")).toContainText("makes 5 stages");
  await expect(playersIn(page, "fourth")).toHaveCount(2);
});

test("a second move keeps its player's payoff and name", async ({ page, site }) => {
  await openScenario(page, site, preset("duopoly"));
  await choose(page, "Incumbent", "Give it a second move");
  await expect(stage(page, "second")).toContainText("for the same payoff as when it moves first");
  await pick(page, "Incumbent, move 2", "late");
  await box(page, "Expression P").fill("a - q1 - q2 - late");
  await aim(page, { Incumbent: "(P - c)(q1 + late)" });
  await expect(verdict(page)).toHaveText("Incumbent chooses q1 = 48 and earns 1,152.");
  await enter(box(page, "Name of leader"), "Giant");
  await expect(tableRows(page, "The whole outcome").filter({ hasText: "Giant" })).toHaveText([/q1/, /payoff/, /late/]);
  await choose(page, "Giant", "Remove the leader");
  expect((await shownScenario(page)).game.followers[1].maximize).toBe("(P - c)(q1 + late)");
});

test("a run, its working, a sweep and a question go through the stages", async ({ page, site }) => {
  const game = preset("three-firms");
  await openScenario(page, site, { ...game, solver: { start: [20] }, view: { sweep: "c" } });
  await unfold(page, "Inside this step");
  // The others cut back by 1/2 and 1/4, so the price falls by only 1/4.
  await expect(page.getByRole("table", { name: "The slope’s terms" }).getByRole("row")).toHaveText([
    /−1/,
    /\+15/,
    /\+14/,
  ]);
  await expect(page.getByText("Solved at 21 of 21 values.")).toBeVisible();
  const swept = await plotTable(plotNamed(page, "The best strategy, as c changes"));
  for (const [c, made] of swept) expect(made).toBeCloseTo((120 - c) / 2, 1);
  const questions = [
    { ask: "Third?", answer: "q3", given: { q1: 16 } },
    { ask: "At once?", answer: "q3", simultaneous: true },
  ];
  await page.goto("about:blank");
  await openScenario(page, site, { ...game, view: { exercise: true, questions } });
  for (const [k, answer] of ["20", "24"].entries()) await enter(box(page, `Answer to question ${k + 1}`), answer);
  await button(page, "Check my answers").click();
  await expect(page.locator(".grade")).toContainText("2 of 2");
});

test("a list takes a pasted column, and its followers follow its length", async ({ page, site }) => {
  await openLab(page, site, "Your game");
  await pickExample(page, "Firms with listed costs");
  await paste(box(page, "c, 1"), "cost\n10\n10\n10\n10\n10\n");
  await expect(verdict(page)).toHaveText("Government chooses t = 45 and earns 1,688.");
  await paste(box(page, "c, 1"), "4\n16");
  await expect(box(page, "Number of Firm")).toHaveValue("2");
  await enter(box(page, "Number of Firm"), "3");
  await expect(page.getByRole("alert")).toContainText(
    "c has 2 entries, but c[i] needs one for each Firm, and there are 3",
  );
  await button(page, "Discard the draft").click();
  await enter(box(page, "Name of list 1"), "cost");
  await expect(box(page, "Objective of Firm")).toHaveValue("(a - sum(q) - cost[i] - t) q");
  await addMore(page, "A list of numbers");
  await box(page, "Objective of Firm").fill("(a - sum(q) - cost[i] - t) q - c1[i] q^2");
  await choose(page, "List c1", "Add an entry to each follower’s list");
  expect((await shownScenario(page)).game).toMatchObject({
    lists: { cost: [4, 16, 16], c1: [1, 1, 1] },
    followers: [{ count: 3 }],
  });
  expect(await violations(page)).toEqual([]);
});

test("the editor says when c[i] was read as a product, and offers a list", async ({ page, site }) => {
  const game = { ...preset("listed-costs").game, lists: undefined };
  await openScenario(page, site, { version: 1, game: { ...game, parameters: { a: 100, c: 3 } } });
  await expect(page.getByText("c is a parameter, so c[i] is read as c × i.")).toBeVisible();
  await button(page, "Make c a list").click();
  await expect(numberBox(page, "c")).toHaveCount(0);
  await box(page, "Objective of Firm").fill("(a - sum(q) - c[i] - k[i] - t) q");
  await button(page, "Make k a list").click();
  await expect(verdict(page)).toContainText("t = 48 ");
});
