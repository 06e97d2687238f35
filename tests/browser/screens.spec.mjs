// Every example on a phone, a projector and paper.
import {
  api,
  button,
  expect,
  goToLab,
  LABS,
  openLab,
  openScenario,
  preset,
  settled,
  test,
  unfold,
  verdict,
} from "./support.mjs";

const EXAMPLES = api.PageScenario.presets();
const STUDY = ["the study", { ...api.paperInstance("insurance", 1), view: { lab: "benchmark" } }];
const WHOLE = { ratio: 0.99 };

/** The game's tables, formulas and sliders. */
const gameParts = (page) =>
  page
    .locator(".game > .card:not(.strategy)")
    .locator("table, .equilibria, .formula, sp-number")
    .filter({ visible: true });

/** Each text that a plot draws, in `window.drawn`. */
const recordPlotTexts = (page) =>
  page.addInitScript(() => {
    window.drawn = [];
    const { fillText } = CanvasRenderingContext2D.prototype;
    CanvasRenderingContext2D.prototype.fillText = function (text, ...place) {
      window.drawn.push(text);
      fillText.call(this, text, ...place);
    };
  });

async function cutNames(page) {
  const boxes = await page
    .locator(".game :is(input[type=text]:not(.formula input), .axis, .name, .typeset)")
    .evaluateAll((all) =>
      all.filter((each) => each.scrollWidth > each.clientWidth + 1).map((each) => each.value ?? each.textContent),
    );
  return [...boxes, ...(await page.evaluate(() => window.drawn.filter((text) => text.endsWith("…"))))];
}

async function expectWhole(locator) {
  for (const part of await locator.all()) await expect(part).toBeInViewport(WHOLE);
}

for (const [name, scenario] of [...EXAMPLES, STUDY]) {
  test(`${name}: on a projector, in Present, and on a phone`, async ({ page, site }) => {
    await recordPlotTexts(page);
    await page.setViewportSize({ width: 1280, height: 720 });
    await openScenario(page, site, scenario);
    await settled(page);
    await expect(page.locator("sp-plot.main canvas")).toHaveCount(1);
    const essentials = verdict(page).or(page.locator(".main")).or(gameParts(page));
    await expectWhole(essentials);
    await expectWhole(page.locator(".controls[role=group]"));
    const height = async (part) => (await part.first().boundingBox()).height;
    const before = await height(gameParts(page));

    await button(page, "Present").click();
    await expect(page.getByRole("navigation").or(page.locator("summary:visible"))).toHaveCount(0);
    await expect.poll(() => height(gameParts(page))).toBeGreaterThan(1.1 * before);
    expect(await verdict(page).evaluate((each) => Number.parseFloat(getComputedStyle(each).fontSize))).toBeGreaterThan(
      26,
    );
    await expectWhole(essentials);
    await page.keyboard.press("Escape");
    await expect(button(page, "Present")).toBeFocused();
    await expect.poll(() => page.evaluate(() => document.fullscreenElement)).toBeNull();
    expect(await cutNames(page)).toEqual([]);

    await page.setViewportSize({ width: 390, height: 844 });
    const fields = page.locator(".game input:visible");
    await expectWhole(verdict(page).or(page.locator(".main")).or(fields.first()));
    await fields.last().focus();
    await expectWhole(verdict(page).or(fields.last()));
    const [answer, field] = [await page.locator(".answer").boundingBox(), await fields.last().boundingBox()];
    expect(field.y).toBeGreaterThanOrEqual(answer.y + answer.height);

    await unfold(page, "More plots");
    await settled(page);
    await unfold(page, name === "the study" ? "More plots" : "About this answer");
    await expect(page.locator(".lab")).not.toContainText(/\de−\d|NaN/);
    expect(await cutNames(page)).toEqual([]);
  });
}

test("on a phone, the current tab is in sight", async ({ page, site }) => {
  await page.setViewportSize({ width: 390, height: 844 });
  await openScenario(page, site, preset("cournot-tax"));
  await expect(button(page, "Your game")).toBeInViewport(WHOLE);
  await page.setViewportSize({ width: 844, height: 390 });
  await goToLab(page, LABS.at(-1));
  await page.setViewportSize({ width: 390, height: 844 });
  await expect(page.getByRole("navigation").locator("[aria-current]")).toBeInViewport(WHOLE);
});

test("a click on a magnified picture lands where it is aimed", async ({ page, site }) => {
  await openLab(page, site, "Flow");
  await button(page, "Present").click();
  const canvas = page.locator("canvas");
  const scale = () =>
    page
      .locator(".main")
      .evaluate(
        ({ frame, firstElementChild }) => firstElementChild.querySelector("canvas").clientWidth / (frame.right + 16),
      );
  await expect.poll(scale).toBeCloseTo(1.45, 2);
  const { left, right, top, bottom } = await page.locator(".main").evaluate(({ frame }) => frame);
  await canvas.click({
    position: { x: 1.45 * (left + 0.3 * (right - left)), y: 1.45 * (bottom - 0.8 * (bottom - top)) },
  });
  await expect.poll(() => api.fromLink(page.url()).view.flow.start).toEqual([0.3, 0.8]);
});

test.describe("on paper", () => {
  test.use({ colorScheme: "dark" });

  for (const lab of LABS) {
    test(`${lab} is a light handout with the game, the answer and the plot, and no controls`, async ({
      page,
      site,
    }) => {
      await page.goto(site.url);
      await goToLab(page, lab);
      await settled(page);
      const canvas = page.locator("canvas");
      const corner = (each) => [...each.getContext("2d").getImageData(1, 1, 1, 1).data.slice(0, 3)];
      await canvas.evaluate((each, read) => {
        addEventListener("beforeprint", () =>
          Object.assign(window, { printed: new Function(`return ${read}`)()(each) }),
        );
      }, String(corner));
      const pdf = await page.pdf({ format: "A4" });
      expect(pdf.toString("latin1").match(/\/Type \/Page\b/g).length).toBeLessThanOrEqual(2);
      expect(await page.evaluate(() => window.printed)).toEqual([255, 255, 255]);
      await expect.poll(() => canvas.evaluate(corner)).toEqual([28, 32, 39]);

      await page.emulateMedia({ media: "print" });
      await expect(page.locator("button, summary, input[type=range], nav").filter({ visible: true })).toHaveCount(0);
      for (const part of [page.getByRole("heading", { level: 1 }), gameParts(page).first(), verdict(page), canvas])
        await expect(part).toBeVisible();
      await expect(verdict(page)).toHaveCSS("color", "rgb(29, 35, 43)");
      await expect(page.locator("figure")).toHaveCSS("break-inside", "avoid");
    });
  }
});
