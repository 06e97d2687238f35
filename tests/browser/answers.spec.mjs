// Every lab opens on its answer, keeps it up to date, and says only what is true of it.
import {
  api,
  button,
  cell,
  choose,
  colourAt,
  enter,
  expect,
  INKS,
  numberBox,
  openLab,
  openScenario,
  pickExample,
  plotNamed,
  plotTable,
  preset,
  savedResult,
  settled,
  solveWith,
  test,
  unfold,
  verdict,
} from "./support.mjs";

const dilemma = preset("prisoners-dilemma");
const square = (page) => plotNamed(page, "How each follower responds to the other");
const equilibria = (scope) => scope.locator(".equilibria li");
const matrixGame = (...payoffs) => ({ version: 1, game: { kind: "subsidy", payoffs, rationality: 1, budget: 1 } });

/** While `window.holding`, the workers' searches wait. */
const holdSearches = (page) =>
  page.addInitScript(() => {
    window.held = [];
    window.Worker = class extends Worker {
      postMessage(message) {
        if (window.holding && message.order && !message.job) window.held.push(() => super.postMessage(message));
        else super.postMessage(message);
      }
    };
  });
const hold = (page, holding) =>
  page.evaluate((holding) => {
    window.holding = holding;
    if (!holding) for (const send of window.held.splice(0)) send();
  }, holding);

for (const name of ["prisoners-dilemma", "park", "firms", "cournot-tax"]) {
  test(`${name} opens on the solver's own answer`, async ({ page, site }) => {
    await openScenario(page, site, preset(name));
    await settled(page);
    await expect(verdict(page)).toContainText(/lifts|earns/);
    expect(await savedResult(page)).toEqual(api.solve(preset(name)));
  });
}

test("a slider solves again, and the old answer stays, marked as old, until the new one is there", {
  tag: "@core",
}, async ({ page, site }) => {
  await holdSearches(page);
  await openLab(page, site, "Subsidies");
  await hold(page, true);
  await page.getByRole("slider", { name: "Budget, slider" }).fill("1");
  await expect(page.locator(".status")).toHaveText("This is the old answer. Solving…");
  await expect(verdict(page)).toHaveText("Paying 3 lifts welfare from 5.46 to 10.3.");
  await expect(square(page).locator("canvas")).toHaveCSS("opacity", "0.4");
  await hold(page, false);
  const { objective } = api.solve({ ...dilemma, game: { ...dilemma.game, budget: 1 } });
  await expect(verdict(page)).toHaveText(`Paying 1 lifts welfare from 5.46 to ${Number(objective.toPrecision(3))}.`);
  await expect(square(page).locator("canvas")).toHaveCSS("opacity", "1");
});

test("the answer follows a slider while it is dragged, and the slider keeps its range", async ({ page, site }) => {
  // With the page's clock stopped, every search counts as quick, however busy the machine is.
  await page.addInitScript(() => Object.assign(performance, { now: () => 0 }));
  await openLab(page, site, "Subsidies");
  const slider = page.getByRole("slider", { name: "Budget, slider" });
  const ranges = await slider.evaluate(async (thumb) => {
    const [sentences, ranges] = [new Set(), new Set()];
    for (let move = 0; sentences.size < 4; move++) {
      thumb.value = 1 + (move % 97) / 20;
      thumb.dispatchEvent(new Event("input"));
      await new Promise(requestAnimationFrame);
      sentences.add(thumb.getRootNode().querySelector(".verdict").textContent);
      ranges.add(thumb.max);
    }
    return [...ranges];
  });
  expect(ranges).toEqual(["6"]);
});

test("a long search can be stopped, and says so", async ({ page, site }) => {
  // Each slice of work is made short, and slow to come.
  await page.addInitScript(() => {
    window.Worker = class extends Worker {
      postMessage(message) {
        window.stopped ||= message.order?.stop;
        if (!message.order || message.job || window.stopped) super.postMessage(message);
        else setTimeout(() => super.postMessage({ ...message, order: { ...message.order, milliseconds: 0 } }), 100);
      }
    };
  });
  await openScenario(page, site, preset("park"));
  await expect(verdict(page)).toHaveText("Solving…");
  await button(page, "Stop").click();
  await expect(page.locator(".status")).toContainText("Stopped early");
});

for (const [name, parts] of Object.entries({
  "hides Run": { view: { hide: ["run"] } },
  "locks Run": { view: { lock: ["run"] } },
  "sets an exercise": { view: { exercise: true } },
})) {
  test(`where a teacher ${name}, the answer is not given away`, async ({ page, site }) => {
    await openScenario(page, site, { ...dilemma, ...parts });
    await settled(page);
    await expect(verdict(page)).toHaveText("With no subsidies, welfare is 5.46.");
    await page.keyboard.press("Control+Enter");
    await enter(numberBox(page, "Budget"), "2");
    await settled(page);
    await expect(verdict(page)).toHaveText("With no subsidies, welfare is 5.46.");
  });
}

test("a link with a strategy opens on that strategy", async ({ page, site }) => {
  const start = [1, 0, 0, 0, 0, 0, 0, 0];
  await openScenario(page, site, { ...dilemma, solver: { start } });
  await expect(verdict(page)).toContainText(`to ${api.respond(dilemma, start).objective.toPrecision(3)}.`);
  await expect(page.locator(".status")).toContainText("set by hand");
});

test("the square of mixes shows both response curves moving, and the gradient's path", async ({ page, site }) => {
  await openLab(page, site, "Subsidies");
  await button(page, "Reset").click();
  await expect(verdict(page)).toContainText("With no subsidies");
  // Defecting is better by 1 whatever the other does.
  const idle = 1 / (1 + Math.exp(1.5));
  const curves = async () => [await colourAt(square(page), idle, 0.55), await colourAt(square(page), 0.55, idle)];
  expect(await curves()).toEqual([INKS.blue, INKS.orange]);
  await solveWith(page, "Run");
  const { strategy, profile } = await savedResult(page);
  const reply = 1 / (1 + Math.exp(1.5 * (1 - 0.4 * strategy[0] - 0.6 * strategy[1])));
  expect([await colourAt(square(page), reply, 0.4), await colourAt(square(page), 0.4, reply)]).toEqual([
    INKS.blue,
    INKS.orange,
  ]);
  expect(await curves()).not.toContain(INKS.blue);
  expect(await colourAt(square(page), 0.45, 0.45)).toBe(INKS.green);
  expect(await colourAt(square(page), profile[0][0], profile[1][0])).toBe(INKS.text);
  await page.getByRole("slider", { name: "History" }).fill("10");
  await expect.poll(() => colourAt(square(page), 0.45, 0.45)).not.toBe(INKS.green);
});

test("a figure has one menu, which loses its exports where a teacher hides them", async ({ page, site }) => {
  await openScenario(page, site, { ...dilemma, view: { hide: ["export"] } });
  await settled(page);
  await expect(square(page).getByRole("button")).toHaveCount(0);
  await square(page).getByLabel("Menu").first().click();
  await expect(square(page).getByRole("button")).toHaveText(["Show as a table"]);
  await page.keyboard.press("Escape");
  await expect(square(page).getByRole("button")).toHaveCount(0);
  await unfold(page, "About this answer");
  await expect(
    page.getByRole("button", { name: /Save (as|the result)/, includeHidden: true }).filter({ visible: true }),
  ).toHaveCount(0);
});

test("a matrix's equilibria are listed under it, the mixed ones as exact fractions", async ({ page, site }) => {
  await openScenario(page, site, preset("stag-hunt"));
  await expect(equilibria(page)).toHaveText(["Stag, Stag", "Hare, Hare", "3/4 Stag + 1/4 Hare, 3/4 Stag + 1/4 Hare"]);
  await enter(cell(page, "Payoffs to Ada and Ben", "Ada at Stag, Stag"), "4.1");
  await expect(equilibria(page).last()).toHaveText("3/4 Stag + 1/4 Hare, 30/41 Stag + 11/41 Hare");

  await openScenario(page, site, preset("counterexample"));
  const plan = page.locator(".matrix", { hasText: "Plan 2" });
  await plan.getByText("Equilibria: 3 pure, 4 mixed").click();
  await expect(equilibria(plan)).toHaveCount(7);
  await expect(equilibria(plan).last()).toHaveText("(1/3, 1/3, 1/3), (1/3, 1/3, 1/3)");

  await openScenario(page, site, { ...preset("counterexample"), view: { exercise: true } });
  await expect(button(page, "Check my answer")).toBeVisible();
  await expect(equilibria(page)).toHaveCount(0);
});

test("a list says when it holds a segment, or may lack mixed equilibria", async ({ page, site }) => {
  await openScenario(page, site, matrixGame([[1, 1]], [[2, 2]]));
  await expect(page.locator(".equilibria")).toContainText("every mix between them is an equilibrium too");
  await openScenario(page, site, preset("public-good"));
  await expect(page.locator(".equilibria")).toContainText(/Keep, Keep, Keep\s+There may be mixed ones too/);
});

test("only followers who play a best response are said not to want to switch", async ({ page, site }) => {
  await openLab(page, site, "Subsidies");
  await unfold(page, "About this answer");
  await expect(page.locator(".small-print")).toContainText("they may gain by switching");
  await expect(page.locator(".lab")).not.toContainText(/No one wants|could gain by switching alone/);
  await openLab(page, site, "Insurance");
  await expect(page.locator(".status")).toContainText("No one wants to switch.");
  await unfold(page, "About this answer");
  await expect(page.locator(".small-print")).toContainText("could gain by switching alone is 0.");
});

test("a profit that is only rounding is shown as 0", async ({ page, site }) => {
  await openLab(page, site, "Insurance");
  await enter(numberBox(page, "Risk aversion γ"), "0");
  await expect(verdict(page)).toContainText(/ at 0\.$/);
});

test("a lesson says when its questions are about another example, and opens it", async ({ page, site }) => {
  await openLab(page, site, "Which equilibrium?");
  await unfold(page, "Try this");
  await expect(button(page, "Open that example")).toHaveCount(0);
  await pickExample(page, "Two firms choose a plug");
  await expect(page.locator(".lessons")).toContainText("which is not the game on show");
  await expect(page.locator(".lessons")).not.toContainText("this example");
  await button(page, "Open that example").click();
  await expect(verdict(page)).toContainText("picks Plan 3");
});

test("long formulas break into lines, with brackets one line tall, and are edited in place", async ({ page, site }) => {
  await page.setViewportSize({ width: 390, height: 844 });
  await openScenario(page, site, preset("road-toll"));
  const city = page.getByRole("group", { name: "City" });
  const typeset = city.locator(".typeset").first();
  await settled(page);
  const brackets = typeset.locator("mo", { hasText: "(" });
  await expect(brackets).toHaveCount(2);
  const heights = await brackets.evaluateAll((all) => all.map((each) => each.getBoundingClientRect().height));
  expect(Math.max(...heights)).toBeLessThan(22);
  expect(await typeset.evaluate((each) => [each.scrollWidth <= each.clientWidth, each.clientHeight > 40])).toEqual([
    true,
    true,
  ]);
  // This rule is Temml's.
  await expect(typeset.locator("math")).toHaveCSS("font-feature-settings", '"dtls" 0');
  const box = city.getByRole("textbox", { name: "Objective of City" });
  await expect(box).toHaveCSS("opacity", "0");
  await box.click();
  await expect(box).toHaveCSS("opacity", "1");
  await choose(city, "City", "Remove constraint 1");
  await expect(city.locator(".typeset")).toHaveCount(1);
});

test("a simple fraction in brackets is set on one line", async ({ page, site }) => {
  await openScenario(page, site, preset("bell"));
  const density = page.locator(".typeset").first();
  await expect(density.locator("mfrac")).toHaveCount(1);
  await expect(density).toContainText("(π/14)");
});

test("a large game's picture names the actions played most, and its table has them all", async ({ page, site }) => {
  await openScenario(page, site, api.paperInstance("subsidy", 1));
  await settled(page);
  const picture = plotNamed(page, "The 10 actions played most, of 30");
  const rows = await plotTable(picture);
  const [likeliest] = rows.toSorted((a, b) => b[2] - a[2])[0];
  expect(rows).toHaveLength(30);
  expect(await picture.evaluate(({ figure }) => figure.y.categories)).toContain(likeliest);
});
