// The Commitment lab, and who moves first in a typed game.
import {
  api,
  button,
  cell,
  enter,
  expect,
  numberBox,
  openLab,
  openScenario,
  plotTable,
  pointAt,
  preset,
  settled,
  shownScenario,
  solveWith,
  tableRows,
  test,
  verdict,
} from "./support.mjs";

const main = (page) => page.locator("sp-plot.main");
const matrixGame = (payoffs) => ({ version: 1, game: { kind: "commitment", payoffs } });

test("the three ways of moving stand side by side, and follow an edit and a swap", { tag: "@core" }, async ({
  page,
  site,
}) => {
  await openLab(page, site, "Commitment");
  await expect(verdict(page)).toHaveText(
    "Moving at once, Rowan gets 2. Committing to Down earns 3, and to the best mix 7/2.",
  );
  await expect(tableRows(page, "Ways of moving").locator("strong")).toHaveText(["2", "3", "3", "7/2", "7/2"]);
  await expect(tableRows(page, "Ways of moving").last()).toContainText("almost 7/2");
  await enter(cell(page, "Payoffs", "Colin at Down, Right"), "2");
  await expect(verdict(page)).toContainText("to the best mix 11/3.");
  await button(page, "Swap who leads").click();
  await expect(verdict(page)).toHaveText(
    "Moving at once, Colin gets 1. Committing to Left earns 1, and no mix earns more.",
  );
  await enter(cell(page, "Payoffs", "Colin at Left, Up"), "x");
  await expect(page.getByRole("alert")).toContainText("Colin at Left, Up");
});

test("a dragged mix shows the reply, on the line and in the triangle", async ({ page, site }) => {
  await openLab(page, site, "Commitment");
  expect(await plotTable(main(page))).toEqual([
    ["Left", 1, 0, 2],
    ["Left", 0.5, 0.5, 1.5],
    ["Right", 0.5, 0.5, 3.5],
    ["Right", 0, 1, 3],
  ]);
  await pointAt(main(page), [0.2, 2.5], [0.5, 2.5], [0.8, 2.5]);
  await expect(verdict(page)).toHaveText("Against 80% Up and 20% Down, Colin replies Left, and Rowan gets 1.8.");
  await enter(cell(page, "Rowan’s mix", "Chance, Up"), "1/2");
  await expect(verdict(page)).toContainText("torn between Left and Right, and Rowan gets 1.5 to 3.5.");
  await button(page, "Find best").click();
  await expect(verdict(page)).toContainText("to the best mix 7/2.");

  await openScenario(page, site, preset("checkpoints"));
  await expect(verdict(page)).toContainText("−38/155");
  await pointAt(main(page), [0.8, 0.1732]);
  await expect(verdict(page)).toContainText("Against 10% North, 70% East and 20% West, the thief replies North");
});

test("Run smooths the jump and climbs the curve", async ({ page, site }) => {
  await openLab(page, site, "Commitment");
  await solveWith(page, "Run");
  await expect(verdict(page)).toHaveText("At step 200, 32% Up and 68% Down earns Rowan 3.27.");
  await enter(numberBox(page, "Rationality λ"), "1000");
  await expect(verdict(page)).toContainText(/the best mix found is 50% Up and 50% Down. It earns Rowan 3.5\./);
});

test("past the limit for fractions, the page says that it uses floating point", async ({ page, site }) => {
  const table = (seed) =>
    Array.from({ length: 100 }, (_, i) =>
      Array.from({ length: 100 }, (_, j) => Math.round(100 * Math.sin(seed * (i + 1) * (j + 3)) ** 2)),
    );
  await openScenario(page, site, matrixGame([table(1), table(2)]));
  await expect(page.locator(".status")).toContainText("floating point");
  await expect(main(page).getByRole("heading")).toHaveText("The chance of each row");
});

test("a game that is opened here stays here", async ({ page, site }) => {
  await openLab(page, site, "Commitment");
  const file = { name: "duel.csv", mimeType: "text/csv", buffer: Buffer.from('"1, 2","3, 0"\n"0, 0","5, 1"\n') };
  await page.getByLabel("File to open").setInputFiles(file);
  await expect(verdict(page)).toContainText("earns 5");
  expect((await shownScenario(page)).game.kind).toBe("commitment");
});

test("an exercise hides the answer, and scores a mix", async ({ page, site }) => {
  await openScenario(page, site, { ...preset("textbook"), view: { exercise: true } });
  await enter(cell(page, "Your mix", "Chance, Up"), "0");
  await button(page, "Check my answer").click();
  await expect(page.locator(".grade")).toHaveText("Playing Down earns 3. It scores 67%.");
  await expect(page.locator("canvas").or(tableRows(page, "Ways of moving"))).toHaveCount(0);
  await button(page, "Reveal the answer").click();
  await expect(verdict(page)).toContainText("7/2");
});

test("the duopoly shows Cournot's and Stackelberg's outcomes, and the switch is kept in the link", async ({
  page,
  site,
}) => {
  await openScenario(page, site, preset("duopoly"));
  const outcome = tableRows(page, "The whole outcome").locator("td");
  await expect(outcome).toHaveText(["48", "32", "1,152", "1,024", "48", "56", "24", "32", "576", "1,024"]);
  await expect(main(page).locator(".legend")).toContainText(/All at once: 32, 32\s*Incumbent first: 48, 24/);
  await enter(numberBox(page, "c"), "0");
  await expect(main(page).locator(".legend")).toContainText(/All at once: 40, 40\s*Incumbent first: 60, 30/);
  await page.getByLabel("Compare with everyone moving at once").uncheck();
  await settled(page);
  await expect(outcome).toHaveText(["60", "1,800", "30", "30", "900"]);
  await expect.poll(() => api.fromLink(page.url()).view.simultaneous).toBeUndefined();
});
