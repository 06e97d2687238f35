// Every lab, for everyone: no accessibility violation, no overflow on a phone, and a small first load.
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import axe from "axe-core";
import { api, button, expect, openLab, preset, settled, test, verdict } from "./support.mjs";

const LABS = ["Which equilibrium?", "Subsidies", "Patrols", "Insurance", "Flow", "Your game", "Benchmark"];

async function violations(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run());
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 160)} ${nodes[0].failureSummary}`);
}

async function unfold(page) {
  await page.locator(".body details").evaluateAll((all) => all.map((each) => each.setAttribute("open", "")));
  await settled(page);
  await page
    .getByRole("button", { name: /^Table/ })
    .first()
    .click();
}

/** Whatever sticks out of the page, or out of its card without a way to scroll to it. */
function overflows(page) {
  return page
    .locator("html, .card, dialog[open]")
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
        await unfold(page);
        expect(await overflows(page)).toEqual([]);
        expect(await violations(page)).toEqual([]);
        expect(await page.locator(".lessons math").count()).toBeGreaterThan(1);
        await expect(page.locator(".lessons li details")).toHaveCount(3);
        await expect(page.locator(".temml-error")).toHaveCount(0);
      });
    }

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

test("a run needs only the keyboard", async ({ page, site }) => {
  await page.goto(site.url);
  await settled(page);
  const tabTo = async (control) => {
    for (let presses = 0; presses < 80 && !(await control.evaluate((each) => each.matches(":focus"))); presses++)
      await page.keyboard.press("Tab");
    await expect(control).toBeFocused();
  };
  await tabTo(button(page, "Subsidies"));
  await page.keyboard.press("Enter");
  await tabTo(button(page, "Find best"));
  await page.keyboard.press("Space");
  await expect(verdict(page)).toContainText("lifts welfare");
  await expect(page.getByRole("status")).toContainText("lifts welfare");
});

test("the first load is at most 900 KB gzipped", async ({ page, site }) => {
  const fetched = [];
  page.on(
    "request",
    (request) => request.url().startsWith("http") && fetched.push(request.url().slice(site.url.length) || "index.html"),
  );
  await page.goto(site.url);
  await settled(page);
  const sizes = fetched.map((name) => gzipSync(readFileSync(`dist/${name}`)).length);
  expect(sizes.reduce((a, b) => a + b)).toBeLessThanOrEqual(900_000);
});
