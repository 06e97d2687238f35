// The textbook security game, which Patrols opens on.
import {
  button,
  cell,
  choose,
  colourAt,
  enter,
  expect,
  goToLab,
  INKS,
  numberBox,
  openLab,
  paste,
  plotTable,
  pointAt,
  preset,
  settled,
  shownScenario,
  tableRows,
  test,
  verdict,
} from "./support.mjs";

const bars = (page) => page.locator(".results sp-plot").first();

test("Patrols opens on bars that level off as guards are added, with the proof", { tag: "@core" }, async ({
  page,
  site,
}) => {
  await openLab(page, site, "Patrols");
  await expect(verdict(page)).toHaveText("With 2 guards on patrol, the defender expects −1.37.");
  await expect(page.locator(".answer .status")).toContainText("Attacker picks Bridge. Proved best.");
  await expect(page.getByText("holding every target below 3.25 would take more than 2 guards")).toBeVisible();
  expect(await colourAt(bars(page), 0, 2.7)).toBe(INKS.orange);
  expect(await colourAt(bars(page), 0, 5)).not.toBe(INKS.orange);
  expect((await plotTable(bars(page))).map((row) => row[2])).toEqual([...Array(5).fill(3.248), 1]);
  await expect(tableRows(page, "Ways to guard")).toHaveText([/−1.373/, /−6.667/, /−7/]);
  for (const day of await tableRows(page, "A week of patrols").locator("td").allTextContents())
    expect(day.split(", ")).toHaveLength(2);
  await enter(numberBox(page, "Guards"), "0");
  await expect(verdict(page)).toHaveText("With 0 guards on patrol, the defender expects −12.");
  await enter(numberBox(page, "Guards"), "6");
  await expect(verdict(page)).toContainText("With 5.35 of 6 guards on patrol");
  await expect(page.getByText(/one target is worth −1 to the attacker even when it is always covered/)).toBeVisible();
});

test("dragging a bar takes guards from the others, and too many are not feasible", async ({ page, site }) => {
  await openLab(page, site, "Patrols");
  await pointAt(bars(page), [0, 3], [0, -4.2]);
  await expect(cell(page, "Coverage", "Ferry, Chance")).toHaveValue("1");
  await expect(verdict(page)).toContainText("With 2 guards");
  await expect(page.getByText("Why nothing does better")).toHaveCount(0);
  await enter(cell(page, "Coverage", "Shed, Chance"), "50%");
  await expect(page.locator(".warning")).toContainText("needs 0.5 guards more than the defender has");
  await button(page, "Find best").click();
  await expect(verdict(page)).toContainText("−1.37");
});

test("the airport is built from a blank game by pasting", async ({ page, site }) => {
  const { types, targetNames } = preset("airport").game;
  const pasted = ({ defender, attacker }) =>
    targetNames
      .map((name, k) =>
        [name, defender.covered[k], defender.uncovered[k], attacker.covered[k], attacker.uncovered[k]].join("\t"),
      )
      .join("\n");
  await openLab(page, site, "Patrols");
  await button(page, "Blank game").click();
  await paste(cell(page, "Payoffs", "Target 1, Defender, covered"), pasted(types[0]));
  await button(page, "Add a kind of attacker").click();
  await paste(cell(page, "Payoffs if Attacker 2 attacks", "Arrivals, Defender, covered"), pasted(types[1]));
  await enter(cell(page, "Attackers", "Attacker 1, Chance"), "80%");
  await enter(numberBox(page, "Guards"), "2");
  await expect(verdict(page)).toContainText("−1.93");
  await expect(page.locator(".answer .status")).toContainText(
    "Attacker 1 picks Cargo and Attacker 2 picks Departures.",
  );
  await cell(page, "Attackers", "Attacker 2, Chance").focus();
  await choose(page, "Attackers", "Remove attacker Attacker 2");
  expect((await shownScenario(page)).game.types.map(({ chance }) => chance)).toEqual([1]);
});

test("the paper's game is the second mode, and each mode keeps its work", async ({ page, site }) => {
  await openLab(page, site, "Patrols");
  await enter(numberBox(page, "Guards"), "3");
  await button(page, "Several teams").click();
  await expect(verdict(page)).toContainText("park’s payoff");
  await goToLab(page, "Subsidies");
  await goToLab(page, "Patrols");
  await expect(button(page, "Several teams")).toHaveAttribute("aria-pressed", "true");
  await expect(page.getByRole("navigation").locator("[aria-current]")).toHaveText("Patrols");
  await button(page, "One defender").click();
  await settled(page);
  await expect(numberBox(page, "Guards")).toHaveValue("3");
});
