// The labs "Patrols" and "Insurance".
import {
  api,
  button,
  cell,
  choose,
  colourAt,
  enter,
  expect,
  INKS,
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

test("Patrols: Find best protects the park, and the spread over starts is drawn", { tag: "@core" }, async ({
  page,
  site,
}) => {
  await openLab(page, site, "Patrols: Several teams");
  await solveWith(page, "Find best");
  await settled(page);
  const result = await savedResult(page);
  expect(result).toEqual(api.solve(preset("park")));
  expect(result.objective).toBeGreaterThan(result.baseline.objective + 0.4);
  const park = plotNamed(page, "Patrols and attacks in the park");
  const [, riskBefore, riskNow] = (await plotTable(park)).find(([name]) => name === "Rhinos");
  expect(riskNow).toBeLessThan(riskBefore);
  // North alone reaches the Ridge: its bar stands in the first slot of the second tile.
  expect(await colourAt(park, 1.18, 0.66)).toBe(INKS.blue);
  expect(await colourAt(park, 1.35, 0.66)).not.toBe(INKS.green);
  await unfold(page, "More plots");
  const starts = await plotTable(page.locator("sp-plot", { hasText: "random starts" }));
  expect(new Set(starts.map(([, before]) => before)).size).toBeGreaterThan(2);
});

test("Patrols: reach, penalties and effort are edited, and bad ones refused", async ({ page, site }) => {
  await openLab(page, site, "Patrols: Several teams");
  const before = await verdict(page).textContent();
  await enter(cell(page, "Targets", "Rhinos, North"), "-20");
  await enter(cell(page, "Targets", "Gate, North"), "");
  await enter(cell(page, "Teams", "North, Effort"), "3");
  expect((await shownScenario(page)).game.defenders[0]).toEqual({
    name: "North",
    targets: [1, 2, 3, 5, 6, 10],
    penalties: [-5, -6, -4, -4, -2, -20],
    effort: 3,
  });
  await expect(verdict(page)).not.toHaveText(before);
  await enter(cell(page, "Targets", "Lake, West"), "4");
  await expect(page.getByRole("alert")).toContainText(/Lake, West: must be 0 or less/);
  await cell(page, "Targets", "Falls, Lure").focus();
  await choose(page, "Targets", "Remove target Falls");
  expect((await shownScenario(page)).game.defenders[0].targets).toEqual([1, 2, 4, 5, 9]);
});

test("Patrols: the paper's size pages through its targets", async ({ page, site }) => {
  await openLab(page, site, "Patrols: Several teams");
  await pickExample(page, "The paper’s size: 5 teams, 100 targets");
  await cell(page, "Targets", "Target 12, Lure").press("ArrowDown");
  await expect(cell(page, "Targets", "Target 13, Lure")).toBeFocused();
  await expect(cell(page, "Targets", "Target 13, Lure")).toHaveValue(
    String(api.paperInstance("security", 31).game.attractiveness[12]),
  );
  await button(page, "Step").click();
  await expect(page.locator(".progress")).toHaveText("step 1");
});

test("Insurance: plans earn a profit that every firm accepts, and protection falls with cover", async ({
  page,
  site,
}) => {
  await openLab(page, site, "Insurance");
  await enter(cell(page, "Firms", "Bank, Loss if attacked"), "120");
  await solveWith(page, "Find best");
  const scenario = preset("firms");
  scenario.game.losses[0] = 120;
  const wanted = api.solve(scenario);
  expect(await savedResult(page)).toEqual(wanted);
  const firms = plotNamed(page, "Each firm’s protection and risk");
  const [, uninsured, , protection, risk] = (await plotTable(firms))[0];
  expect(uninsured).toBeCloseTo(wanted.baseline.profile[0][0], 2);
  expect(await colourAt(firms, protection, risk)).toBe(INKS.blue);
  await unfold(page, "More plots");
  await expect(page.getByText("at the protection that it now buys, each firm does as well")).toBeVisible();
  for (const [, gain] of await plotTable(plotNamed(page, "Each firm’s gain from buying")))
    expect(gain).toBeGreaterThanOrEqual(0);
  const totals = (await plotTable(plotNamed(page, "Protection as cover rises"))).map(([, total]) => total);
  expect(totals).toEqual(totals.toSorted((a, b) => b - a));
  expect([totals[0] > 5, totals.at(-1)]).toEqual([true, 0]);
  expect(await colourAt(plotNamed(page, "The firms before"), Math.SQRT1_2, Math.SQRT1_2)).toBe(INKS.orange);
});

test("Insurance: free protection, too much cover and an unfair premium are each named", async ({ page, site }) => {
  await openLab(page, site, "Insurance");
  await enter(cell(page, "Firms", "Shop, Cost of protection"), "0");
  await enter(cell(page, "Plans", "Studio, Cover"), "51");
  await expect(page.getByRole("alert")).toHaveText([
    /Shop, Cost of protection: must be above 0/,
    /Studio, Cover: must be at most 50/,
  ]);
  await button(page, "Reset").click();
  await expect(verdict(page)).toContainText("With no plans");
  await enter(cell(page, "Plans", "Clinic, Premium"), "5");
  await expect(page.locator(".warning").first()).toContainText(
    "Clinic would be 5 better off without its plan, at the same protection",
  );
});
