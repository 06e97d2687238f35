// Typed games, pasted tables and files.
import {
  api,
  box,
  button,
  cell,
  choose,
  colourAt,
  enter,
  expect,
  INKS,
  numberBox,
  openLab,
  paste,
  pickExample,
  plotNamed,
  savedFromMenu,
  savedResult,
  settled,
  shownScenario,
  solveWith,
  test,
  unfold,
  verdict,
} from "./support.mjs";

async function drop(page, name, text) {
  const dataTransfer = await page.evaluateHandle(
    ([name, text]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], name));
      return transfer;
    },
    [name, text],
  );
  await page.locator(".body").dispatchEvent("drop", { dataTransfer });
}

test("a typed game is typeset and solved to its closed form", { tag: "@core" }, async ({ page, site }) => {
  await openLab(page, site, "Your game");
  await box(page, "Objective of Government").clear();
  await box(page, "Objective of Government").pressSequentially("t·(q1 + q2) − k t**2/3");
  await button(page, "Make k a parameter").click();
  await enter(numberBox(page, "k"), "4");
  await expect(page.getByRole("group", { name: "Government" }).locator(".typeset msup")).toBeVisible();
  await solveWith(page, "Find best");
  // The payoff is 60t − 2t².
  await expect(verdict(page)).toHaveText("Government chooses t = 15 and earns 450.");
  await settled(page);
  expect(await colourAt(plotNamed(page, "The leader’s payoff at each choice"), 15, 450)).toBe(INKS.text);
  await unfold(page, "More plots");
  await unfold(page, "About this answer");
  await expect.poll(() => colourAt(plotNamed(page, "Best responses"), 25, 25)).toBe(INKS.text);
  await expect(page.getByText("The followers’ replies are proved: no better response exists.")).toBeVisible();
});

test("an error points at its character and suggests a name; an unbounded follower is named", async ({ page, site }) => {
  await openLab(page, site, "Your game");
  const before = await verdict(page).textContent();
  await box(page, "Objective of Firm 1").fill("(a - q1 - qq2) q1");
  await expect(page.getByRole("alert")).toContainText('did you mean "q2"?');
  await expect(page.getByRole("alert").locator("code")).toHaveText("(a - q1 - qq2) q1");
  expect(await page.locator("mark").evaluate((mark) => mark.parentNode.textContent.indexOf("qq2"))).toBe(10);
  await expect(verdict(page)).toHaveText(before);
  await box(page, "Objective of Firm 1").fill("a q1");
  await expect(page.getByRole("alert")).toContainText(/Firm 1.*(unbounded|without (limit|bound))/);
});

test("a click on a two-variable landscape chooses the start", async ({ page, site }) => {
  await openLab(page, site, "Your game");
  await pickExample(page, "A road toll");
  const plot = plotNamed(page, "The leader’s payoff at each choice");
  await expect(plot.getByText("Breaks a constraint")).toBeVisible();
  const { left, right, top, bottom } = await plot.evaluate((element) => element.frame);
  await plot
    .locator("canvas")
    .click({ position: { x: left + 0.75 * (right - left), y: bottom - 0.25 * (bottom - top) } });
  const [toll, subsidy] = (await shownScenario(page)).solver.start;
  expect([Math.abs(toll - 1.5) < 0.03, Math.abs(subsidy - 0.25) < 0.03]).toEqual([true, true]);
  await solveWith(page, "Run");
  expect((await savedResult(page)).objective).toBeCloseTo(
    api.solve({ version: 1, game: (await shownScenario(page)).game }).objective,
    2,
  );
});

test("a pasted block grows the matrix and keeps its labels; a bad one changes nothing", async ({ page, site }) => {
  await openLab(page, site, "Subsidies");
  await paste(
    cell(page, "Payoffs to Ada and Ben", "Ada at Cooperate, Cooperate"),
    "\tL\tM\tR\r\nU\t1, 2\t3, 4\t1/3, −6\r\nD\t7, 8\t9, 10\t11, 12\r\n",
  );
  const { game } = await shownScenario(page);
  expect(game.payoffs).toEqual([
    [
      [1, 3, "1/3"],
      [7, 9, 11],
    ],
    [
      [2, 4, -6],
      [8, 10, 12],
    ],
  ]);
  expect(game.actionNames).toEqual([
    ["U", "D"],
    ["L", "M", "R"],
  ]);
  await paste(cell(page, "Payoffs to Ada and Ben", "Ada at U, L"), "1\t2\n3\toops");
  await expect(page.getByRole("alert")).toContainText(/Nothing was pasted.*oops/);
  expect((await shownScenario(page)).game).toEqual(game);
});

test("a dropped file opens in both matrix labs; a refused one names its place", async ({ page, site }) => {
  await openLab(page, site, "Subsidies");
  await drop(page, "chicken.csv", ';Swerve;Dare\nSwerve;"3; 3";"1; 4"\nDare;"4; 1";"−0,5; 0"\n');
  await expect(cell(page, "Payoffs to Follower 1 and Follower 2", "Follower 1 at Dare, Dare")).toHaveValue("−0.5");
  const opened = await shownScenario(page);
  await drop(page, "hole.csv", '"1, 1","2, 2"\n"3, 3",\n');
  await expect(page.getByRole("alert")).toContainText(/hole.csv was not opened.*(line 2|row 2|B2)/);
  expect(await shownScenario(page)).toEqual(opened);

  const gambit = await savedFromMenu(page, "Gambit (.nfg)");
  await page.getByRole("navigation").getByRole("button", { name: "Which equilibrium?" }).click();
  await page
    .getByLabel("File to open")
    .setInputFiles({ name: gambit.name, mimeType: "text/plain", buffer: gambit.bytes });
  await expect(page.locator(".equilibrium.value")).toHaveCount(2);
  expect((await shownScenario(page)).game.actions[0].leaderPayoffs).toEqual([
    [6, 5],
    [5, -0.5],
  ]);
});

test("a renamed variable is renamed in every formula", async ({ page, site }) => {
  await openLab(page, site, "Your game");
  await enter(box(page, "Name of variable 1 of Government"), "tax");
  await expect(box(page, "Objective of Firm 2")).toHaveValue("(a - q1 - q2 - c - tax) q2");
  await expect(verdict(page)).toContainText("chooses tax = 45");
});

test("a block shaped like the table on screen fills it as seen", async ({ page, site }) => {
  await openLab(page, site, "Subsidies");
  await paste(cell(page, "Payoffs to Ada and Ben", "Ada at Cooperate, Cooperate"), "3\t3\t0\t5\n5\t0\t1\t1");
  expect((await shownScenario(page)).game.payoffs).toEqual([
    [
      [3, 0],
      [5, 1],
    ],
    [
      [3, 5],
      [0, 1],
    ],
  ]);
});

const DILEMMA = [
  [
    [3, 0],
    [5, 1],
  ],
  [
    [3, 5],
    [0, 1],
  ],
];
const report = (page) => page.locator(".report");

test("a paste says how it was read, swaps the players, and is undone", async ({ page, site }) => {
  await openLab(page, site, "Subsidies");
  const [corner, before] = [page.locator("table.pairs tbody td input").first(), await shownScenario(page)];
  await paste(corner, "3,3 0,5\n5,0 1,1");
  await expect(report(page)).toContainText("Pasted as 2 × 2, pairs; Ada picks the row.");
  expect((await shownScenario(page)).game.payoffs).toEqual(DILEMMA);
  await button(report(page), "Swap the players").click();
  expect((await shownScenario(page)).game.payoffs).toEqual(DILEMMA.toReversed());
  await button(report(page), "Undo").click();
  expect((await shownScenario(page)).game).toEqual(before.game);
  await expect(report(page)).toHaveCount(0);

  await paste(corner, "[[1, -1/3], [100, 100]]");
  await expect(report(page)).toContainText("one matrix, so zero-sum");
  expect((await shownScenario(page)).game.payoffs[1]).toEqual([
    [-1, "1/3"],
    [-100, -100],
  ]);
  await button(report(page), "Keep Ben’s payoffs").click();
  expect((await shownScenario(page)).game.payoffs[1]).toEqual(before.game.payoffs[1]);

  await paste(corner, JSON.stringify(DILEMMA));
  await expect(report(page)).toContainText("Nothing was pasted yet");
  await button(report(page), "Two matrices").click();
  expect((await shownScenario(page)).game.payoffs).toEqual(DILEMMA);
});

test("a file with two readings waits for an answer, and stays in the Commitment lab", async ({ page, site }) => {
  await openLab(page, site, "Commitment");
  const before = await shownScenario(page);
  await drop(page, "dilemma.txt", "Player 2\n3 5\n0 1\n\nPlayer 1\n3 0\n5 1");
  await expect(report(page)).toContainText("dilemma.txt is not open yet");
  expect(await shownScenario(page)).toEqual(before);
  await button(report(page), "The second matrix is the row player’s").click();
  await expect(report(page)).toContainText("Read dilemma.txt as 2 × 2, two matrices; Player 1 picks the row.");
  expect((await shownScenario(page)).game).toMatchObject({ kind: "commitment", payoffs: DILEMMA });
  await button(report(page), "Swap the players").click();
  await expect(report(page)).toContainText("Player 2 picks the row");
  await button(report(page), "Undo").click();
  expect(await shownScenario(page)).toEqual(before);
});

test("a removed leader's variable becomes a slider within its bounds", async ({ page, site }) => {
  await openLab(page, site, "Your game");
  await enter(box(page, "Least value of variable 1 of Government"), "1/2");
  await choose(page, "Government", "Remove the leader");
  await expect(numberBox(page, "t")).toHaveValue("0.5");
});

test("like followers, a shared cap and a cost are all set in the editor", async ({ page, site }) => {
  await openLab(page, site, "Your game");
  await pickExample(page, "A tax on n firms");
  await expect(page.locator(".status").first()).toContainText("Proved best. No one wants to switch.");
  await enter(numberBox(page, "n"), "200");
  await expect(page.getByRole("row", { name: "(each): q" })).toContainText("0.2239");
  await enter(numberBox(page, "n"), "4");
  await page.getByLabel("Add more").click();
  await button(page, "A constraint shared by all followers").click();
  await box(page, "Shared constraint 1").fill("sum(q) <= 40");
  await choose(page, "Government", "Remove the leader");
  await expect(verdict(page)).toHaveText("In equilibrium, q = 10 each.");
  await expect(page.getByText("The shared constraint’s price is 40.")).toBeVisible();
  await expect(button(page, "Run")).toHaveCount(0);
  await page.getByLabel("Aim of Firm").selectOption("minimize");
  await box(page, "Objective of Firm").fill("(q - 3)^2");
  await expect(verdict(page)).toHaveText("In equilibrium, q = 3 each.");
  await choose(page, "Firm", "Make q a whole number");
  await box(page, "Objective of Firm").fill("(q - 3.7)^2");
  await expect(verdict(page)).toHaveText("In equilibrium, q = 4 each.");
});

test("a named expression is renamed everywhere, and a misused word gets advice and no slider", async ({
  page,
  site,
}) => {
  await openLab(page, site, "Your game");
  await pickExample(page, "Entry deterrence");
  await expect(verdict(page)).toContainText("q1 just above 72");
  await enter(box(page, "Name of expression 1"), "price");
  await expect(box(page, "Objective of Incumbent")).toHaveValue("(price - c) q1");
  await box(page, "Objective of Incumbent").fill("minimize q1");
  await expect(page.getByRole("alert")).toContainText("choose beside it");
  await expect(page.getByRole("button", { name: /a parameter$/ })).toHaveCount(0);
  await button(page, "Discard the draft").click();
  await expect(box(page, "Objective of Incumbent")).toHaveValue("(price - c) q1");
});
