// The illustrated guide to the paper. tests/node/guide.test.mjs checks the numbers in its text.
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { button, expect, openLab, test, violations } from "./support.mjs";

const guide = pathToFileURL(resolve("dist/paper.html")).href;
const figuresOf = (page) => page.locator("figure > stackelberg-playground");

for (const [colorScheme, width] of [
  ["light", 1360],
  ["dark", 360],
])
  test(`every figure works from file://, ${colorScheme} at ${width} px`, async ({ page, context }) => {
    await context.setOffline(true);
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    await page.goto(guide);
    await expect(page.getByRole("heading", { level: 2 })).toHaveCount(6);
    await expect(figuresOf(page)).toHaveCount(11);
    for (const figure of await figuresOf(page).all()) {
      await figure.scrollIntoViewIfNeeded();
      await expect(figure.locator(".alone[aria-busy=false]")).toBeVisible({ timeout: 60_000 });
      await expect(figure.locator("canvas, table").first()).toBeVisible();
      await expect(figure.locator(".failure, .warning")).toHaveCount(0);
      if (width > 680) expect((await figure.boundingBox()).height).toBeLessThanOrEqual(480);
    }
    expect(await page.locator("html").evaluate((root) => root.scrollWidth - root.clientWidth)).toBe(0);
    expect(await violations(page)).toEqual([]);
  });

test("the front page leads to the guide, whose figures move together and lead back", async ({ page, site }) => {
  await openLab(page, site, "Subsidies");
  await page.getByRole("link", { name: "Guide" }).click();
  await page.getByRole("link", { name: "How an equilibrium moves" }).click();
  const [replies, step] = [4, 5].map((k) => figuresOf(page).nth(k));
  await replies.getByRole("slider").fill("45");
  await expect(replies.locator(".caption")).toHaveText(
    "At a tax of 45, each firm makes 15 and the government raises 1,350.",
  );
  await step.scrollIntoViewIfNeeded();
  await button(step, "3 Slope").click();
  await expect(step.getByRole("table", { name: "The slope’s terms" }).getByRole("row")).toHaveText([
    /\+30/,
    /−30/,
    /slope\s*0/,
  ]);
  const [lab] = await Promise.all([page.context().waitForEvent("page"), step.getByRole("link").click()]);
  await expect(lab.locator(".verdict")).toContainText("t = 45");
});

test("printing solves the figures that were never scrolled to, and shows all of a lecture and a step", async ({
  page,
}) => {
  await page.goto(guide);
  await expect(figuresOf(page).last().locator(".alone")).toHaveText("Basins: a stag hunt");
  await figuresOf(page).first().locator(".alone[aria-busy=false]").waitFor();
  await expect(page.locator(".alone[aria-busy=true]").filter({ hasText: "Solving…" })).toHaveCount(0);
  await page.evaluate(() =>
    // After the playground's own listeners, and before the paper is laid out.
    addEventListener("beforeprint", () => {
      const count = (root, selector) => root.querySelectorAll(selector).length;
      window.printed = [...document.querySelectorAll("stackelberg-playground")].map(({ shadowRoot: root }) =>
        [".alone[aria-busy=false]", ".legend li", ".stages > li"].map((selector) => count(root, selector)),
      );
    }),
  );
  await page.pdf();
  const printed = await page.evaluate(() => window.printed);
  // The study may still be running, with its means so far.
  expect(printed.toSpliced(8, 1).map(([done]) => done)).toEqual(Array(10).fill(1));
  expect([printed[0][1], printed[5][2], printed[8][1]]).toEqual([5, 4, 3]);
});
