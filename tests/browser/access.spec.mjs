// Every lab, for everyone: no accessibility violation, no overflow on a phone, and a small first load.
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import {
  api,
  button,
  cell,
  choose,
  enter,
  expect,
  LABS,
  numberBox,
  openLab,
  openScenario,
  preset,
  savedResult,
  settled,
  test,
  violations,
} from "./support.mjs";

async function unfoldAll(page) {
  // Some folds hold others.
  for (let depth = 0; depth < 2; depth++) {
    await page
      .locator(".body details:not(.menu)")
      .evaluateAll((all) => all.map((each) => each.setAttribute("open", "")));
    await expect(page.locator("sp-fold > details[open]:not(:has(> .stack))")).toHaveCount(0);
    await settled(page);
  }
  const last = page.locator("sp-plot").last();
  await choose(last, await last.getByRole("heading").textContent(), "Show as a table");
  await page.locator(".game .menu > summary").or(page.locator(".main summary")).first().click();
}

/** Whatever sticks out of the page, or out of its card without a way to scroll to it. */
function overflows(page) {
  return page
    .locator("html, .card:not(:has(.menu[open])), .picture, .folds .stack, dialog[open]")
    .evaluateAll((all) =>
      all.filter((each) => each.scrollWidth > each.clientWidth).map((each) => each.textContent.slice(0, 60)),
    );
}

for (const [colorScheme, width] of [
  ["light", 1360],
  ["dark", 360],
]) {
  test.describe(`${colorScheme}, ${width} px`, () => {
    test.use({ colorScheme, viewport: { width, height: 800 } });

    for (const lab of LABS) {
      test(lab, async ({ page, site }) => {
        await openLab(page, site, lab);
        expect(await violations(page)).toEqual([]);
        await unfoldAll(page);
        expect(await overflows(page)).toEqual([]);
        expect(await violations(page)).toEqual([]);
        expect(await page.locator(".lessons math").count()).toBeGreaterThan(1);
        await expect(page.locator(".lessons li details")).toHaveCount(3);
        await expect(page.locator(".temml-error")).toHaveCount(0);
      });
    }

    for (const name of ["mixed-plans", "duopoly"]) {
      test(name, async ({ page, site }) => {
        await openScenario(page, site, preset(name));
        await settled(page);
        await unfoldAll(page);
        expect([await overflows(page), await violations(page)]).toEqual([[], []]);
      });
    }

    test("marking", async ({ page, site }) => {
      const link = api.toLink({ ...preset("cournot-tax"), view: { exercise: true, sweep: "a" } });
      await page.goto(`${site.url}?mark#${link}`);
      await page.getByLabel("Paste any text").fill(`${link}\n${link.slice(0, 30)}`);
      await expect(page.locator(".flagged")).toHaveCount(2);
      await settled(page);
      expect([await overflows(page), await violations(page)]).toEqual([[], []]);
    });

    test("Present", async ({ page, site }) => {
      await page.setViewportSize({ width: 1280, height: 720 });
      await openLab(page, site, "Subsidies");
      await button(page, "Present").click();
      expect([await overflows(page), await violations(page)]).toEqual([[], []]);
    });

    test("the share dialog and an exercise", async ({ page, site }) => {
      await openLab(page, site, "Subsidies");
      await button(page, "Share").click();
      await settled(page.getByRole("dialog"));
      expect([await overflows(page), await violations(page)]).toEqual([[], []]);
      await page.goto(`${site.url}#${api.toLink({ ...preset("firms"), view: { embed: true, exercise: true } })}`);
      await button(page, "Check my answer").click();
      await expect(page.locator(".grade")).toContainText("scores");
      expect([await overflows(page), await violations(page)]).toEqual([[], []]);
    });
  });
}

test("the skip links lead to the answer and the game, and Run is a few Tabs from the answer", async ({
  page,
  site,
}) => {
  await openScenario(page, site, preset("prisoners-dilemma"));
  await settled(page);
  await page.keyboard.press("Tab");
  await expect(button(page, "Skip to the answer")).toBeFocused();
  expect((await button(page, "Skip to the answer").boundingBox()).width).toBeGreaterThan(100);
  await page.keyboard.press("Enter");
  for (let presses = 0; presses < 4; presses++) await page.keyboard.press("Tab");
  await expect(button(page, "Run")).toBeFocused();
  await button(page, "Skip to the game").press("Enter");
  await page.keyboard.press("Tab");
  await expect(page.locator(".game :focus")).toHaveCount(1);
});

test("Ctrl+Enter runs and pauses from anywhere, with what was just typed", async ({ page, site }) => {
  await openScenario(page, site, preset("prisoners-dilemma"));
  await settled(page);
  await page.keyboard.press("Control+Enter");
  await expect(button(page, "Pause")).toBeVisible();
  await page.keyboard.press("Control+Enter");
  await expect(button(page, "Run")).toBeVisible();
  await page.getByLabel("Full speed").check();
  const payoff = cell(page, "Payoffs to Ada and Ben", "Ada at Cooperate, Cooperate");
  await payoff.focus();
  await page.keyboard.type("6.5");
  await page.keyboard.press("Control+Enter");
  await expect(page.locator(".progress")).toContainText("600");
  await expect(payoff).toBeFocused();
  const edited = preset("prisoners-dilemma");
  edited.game.payoffs[0][0][0] = 6.5;
  expect(await savedResult(page)).toEqual(api.solve({ ...edited, solver: { ...edited.solver, method: "gradient" } }));
});

test("each answer is announced to screen readers", async ({ page, site }) => {
  await openLab(page, site, "Subsidies");
  await expect(page.getByRole("status")).toContainText("Paying 3 lifts welfare");
  await enter(numberBox(page, "Budget"), "2");
  await expect(page.getByRole("status")).toContainText("Paying 2 lifts welfare");
});

test("the first load is at most 1 MB gzipped", async ({ page, site }) => {
  const fetched = [];
  page.on(
    "request",
    (request) => request.url().startsWith("http") && fetched.push(request.url().slice(site.url.length) || "index.html"),
  );
  await page.goto(site.url);
  await settled(page);
  const sizes = fetched.map((name) => gzipSync(readFileSync(`dist/${name}`)).length);
  expect(sizes.reduce((a, b) => a + b)).toBeLessThanOrEqual(1_000_000);
});
