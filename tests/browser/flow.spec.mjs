import {
  api,
  button,
  colourAt,
  enter,
  expect,
  INKS,
  numberBox,
  openLab,
  pickExample,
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

test("dragging a subsidy moves the boundary, and a click shows a path", { tag: "@core" }, async ({ page, site }) => {
  await openLab(page, site, "Flow");
  const map = plotNamed(page, "Where each start leads");
  const [hare, stag] = [await colourAt(map, 0.2, 0.3), await colourAt(map, 0.97, 0.85)];
  expect([hare === stag, await colourAt(map, 0.5, 0.9)]).toEqual([false, hare]);
  await page.getByRole("slider", { name: "Subsidy, slider" }).fill("4");
  await expect.poll(() => colourAt(map, 0.5, 0.9)).toBe(stag);
  await settled(page);
  const { paperSlope, trueSlope } = await savedResult(page);
  expect(trueSlope).toBeGreaterThan(3 * Math.abs(paperSlope));

  const { left, right, top, bottom } = await map.evaluate((element) => element.frame);
  await map.locator("canvas").click({ position: { x: left + 0.2 * (right - left), y: bottom - 0.1 * (bottom - top) } });
  await expect.poll(() => colourAt(map, 0.2, 0.1)).toBe(INKS.text);
  await expect
    .poll(() => api.fromLink(page.url()).view.flow.start)
    .toEqual((await shownScenario(page)).view.flow.start);
});

test("the selection-aware gradient reaches stag where the paper's stays at hare", async ({ page, site }) => {
  await openLab(page, site, "Flow");
  await button(page, "Race the two gradients").click();
  await expect(page.locator(".race")).toContainText(
    /paper’s gradient reaches a welfare of 6.*selection-aware one reaches 7\.[89]/,
  );
  await button(page, "Show its subsidies").click();
  await expect(verdict(page)).toContainText(/(9\d|100)% (end )?at “Stag, Stag”/);
});

test("the continuum shows the exact, flow and KKT gradients, for a typed density", async ({ page, site }) => {
  await openLab(page, site, "Flow");
  await pickExample(page, "A continuum: any split, equally likely");
  const answer = page.locator(".answer");
  await expect(answer).toContainText(
    /changes by 2 a unit\. The paper’s gradient says 1\.5\.\s+Following the flow.* gives 2\./,
  );
  const density = plotNamed(page, "The density of equilibria, and its flow");
  expect(await colourAt(density, 2.5, 0.15)).not.toBe(INKS.paper);
  await enter(numberBox(page, "π"), "1.5");
  await expect.poll(() => colourAt(density, 2.5, 0.15)).toBe(INKS.paper);
  // With density 2x/π², E x² = π²/2.
  await page.getByRole("textbox", { name: "Density of x" }).fill("x");
  await expect(answer).toContainText(
    /changes by 1\.5 a unit\. The paper’s gradient says 1\.\s+Following the flow.* gives 1\.5\./,
  );
  // An error takes the game back to where the typing began.
  await page.getByRole("textbox", { name: "Density of x" }).blur();
  await page.getByRole("textbox", { name: "Density of x" }).fill("x +");
  await expect(page.getByRole("alert").locator("mark")).toBeVisible();
  await settled(page);
  await expect(verdict(page)).toContainText("by 1.5");
});

test("a lab warns when its gradient is biased, and links here with the same game", async ({ page, site }) => {
  await openLab(page, site, "Subsidies");
  await unfold(page, "About this answer");
  await expect(page.locator(".bias")).toContainText("No sign of bias");
  await pickExample(page, "Stag hunt");
  await button(page, "Reset").click();
  await expect(page.locator(".bias")).toContainText("is biased here");
  await page.getByRole("link", { name: "See why in the Flow lab" }).click();
  await expect(plotNamed(page, "Where each start leads")).toBeVisible();
  expect((await shownScenario(page)).game).toEqual(preset("stag-hunt").game);
});

test("a strategy found by an optimist is scored as followers really behave", async ({ page, site }) => {
  await page.goto(
    `${site.url}#${api.toLink({ ...preset("stag-hunt"), solver: { oracle: "optimistic", steps: 200 } })}`,
  );
  await solveWith(page, "Run");
  const { strategy, objective } = await savedResult(page);
  const real = api.score(preset("stag-hunt"), strategy).objective;
  expect(objective).toBeGreaterThan(real + 1);
  await page.getByText("What if the followers choose differently?").click();
  await expect(page.getByText("Then welfare is")).toContainText(String(Number(real.toPrecision(3))));
});
