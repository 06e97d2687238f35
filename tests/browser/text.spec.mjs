// Users' text stays text: on the page, and in everything that the page saves.
import { pathToFileURL } from "node:url";
import {
  api,
  button,
  expect,
  menuItem,
  preset,
  saved,
  savedFromMenu,
  savedResultAs,
  settled,
  shownScenario,
  test,
} from "./support.mjs";

const MARKUP = `</script><!--<img src=x onerror="window.hacked=1"> $& "'`;
const FORMULA = "=1+1";
const LATEX = "\\input{x} 100% & $_";

function hostile() {
  const scenario = { ...preset("prisoners-dilemma"), title: MARKUP, view: { prompt: `<b>${MARKUP}</b>` } };
  Object.assign(scenario.game, {
    followerNames: [FORMULA, MARKUP],
    actionNames: [
      [LATEX, "b"],
      [MARKUP, FORMULA],
    ],
  });
  return scenario;
}

const injected = (page) =>
  page
    .locator("img, b")
    .count()
    .then(async (count) => count > 0 || (await page.evaluate(() => "hacked" in window)));

test.beforeEach(async ({ page, site }) => {
  await page.goto(`${site.url}#${api.toLink(hostile())}`);
  await settled(page);
});

test("on the page, in the frame's snippet and in a downloaded page", async ({ page }, info) => {
  await expect(page.locator(".prompt").first()).toHaveText(`<b>${MARKUP}</b>`);
  await button(page, "Share").click();
  const snippet = await page.getByRole("textbox", { name: "Frame, for a course page" }).inputValue();
  const parsed = await page.evaluate(
    (text) =>
      [...new DOMParser().parseFromString(text, "text/html").body.children].map(({ tagName, title }) => [
        tagName,
        title,
      ]),
    snippet,
  );
  expect(parsed).toEqual([["IFRAME", MARKUP]]);
  expect(await injected(page)).toBe(false);

  const { download } = await saved(page, button(page.getByRole("dialog"), "Download as a page"));
  await download.saveAs(info.outputPath("page.html"));
  await page.goto(pathToFileURL(info.outputPath("page.html")).href);
  await expect(page.getByRole("heading", { level: 1 })).toHaveText(MARKUP);
  expect((await shownScenario(page)).game).toEqual(hostile().game);
  expect(await injected(page)).toBe(false);
});

test("in the names of every other kind of game", async ({ page, site }) => {
  const rename = (_, value) =>
    ["North", "Rhinos", "Bank", "Firm 1", "Plan 3", "Top"].includes(value) ? MARKUP : value;
  for (const name of ["park", "firms", "cournot-tax", "counterexample"]) {
    await page.goto(`${site.url}#${api.toLink({ ...JSON.parse(JSON.stringify(preset(name), rename)), title: name })}`);
    await expect(page).toHaveTitle(new RegExp(name));
    await settled(page);
    await page.locator("canvas").last().hover();
    expect(await injected(page)).toBe(false);
  }
});

test("in PNG, SVG, CSV and LaTeX", async ({ page }) => {
  const title = "How each follower responds to the other";
  const png = await saved(page, await menuItem(page, title, "Save as PNG"));
  expect([png.bytes.toString("latin1", 1, 4), png.bytes.readUInt32BE(16)]).toEqual(["PNG", 1440]);

  const svg = await saved(page, await menuItem(page, title, "Save as SVG"));
  const drawn = await page.evaluate((text) => {
    const elements = [...new DOMParser().parseFromString(text, "image/svg+xml").querySelectorAll("*")];
    return { tags: [...new Set(elements.map(({ tagName }) => tagName))].sort(), text: elements[0].textContent };
  }, svg.text);
  expect(drawn.tags).toEqual(["circle", "polyline", "rect", "svg", "text"]);
  expect(drawn.text).toContain("</script><!--<img");

  for (const { text } of [await savedResultAs(page, "CSV"), await savedFromMenu(page, "Payoffs (.csv)")]) {
    expect(text).toContain(FORMULA);
    expect(text).not.toMatch(/(^|,)\ufeff?"?=/m);
  }
  const latex = await saved(page, await menuItem(page, `Payoffs to ${FORMULA} and ${MARKUP}`, "Save as LaTeX"));
  expect(latex.text).toContain("\\begin{tabular}");
  expect(latex.text).toContain("100\\% \\& \\$\\_");
  expect(latex.text).not.toContain("\\input");
});
