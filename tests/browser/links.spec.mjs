// The address, the browser's storage, and files saved by earlier releases.
import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import {
  api,
  button,
  cell,
  enter,
  expect,
  numberBox,
  openLab,
  pickExample,
  preset,
  savedFromMenu,
  settled,
  shownScenario,
  test,
  verdict,
} from "./support.mjs";

const fixture = (name) => readFileSync(`tests/fixtures/version-1/${name}`, "utf8");
const inAddress = (page) => api.fromLink(page.url());

for (const [lab, slider] of [
  ["Which equilibrium?", "C"],
  ["Subsidies", "Budget"],
  ["Patrols", "Guards"],
  ["Patrols: Several teams", "Budget"],
  ["Insurance", "Risk aversion γ"],
  ["Your game", "c"],
]) {
  test(`${lab}: an edit survives the round trip through a link`, async ({ page, site, browser }) => {
    await openLab(page, site, lab);
    await enter(numberBox(page, slider), "0.75");
    const edited = api.checkScenario(await shownScenario(page));
    await expect.poll(() => inAddress(page)).toEqual(edited);
    const stranger = await browser.newPage();
    await stranger.goto(page.url());
    await expect(numberBox(stranger, slider)).toHaveValue("0.75");
    expect(await shownScenario(stranger)).toEqual(edited);
    await stranger.close();
  });
}

test("Back and reload restore the scenario; a paper instance is stored as its seed", { tag: "@core" }, async ({
  page,
  site,
}) => {
  await openLab(page, site, "Subsidies");
  await enter(numberBox(page, "Budget"), "2");
  await pickExample(page, "The paper’s size: 3 followers, 10 actions each");
  expect(new URL(page.url()).hash.length).toBeLessThan(250);
  await page.reload();
  await settled(page);
  expect((await shownScenario(page)).game).toEqual(api.paperInstance("subsidy", 1).game);
  await page.goBack();
  await expect(numberBox(page, "Budget")).toHaveValue("2");
  await page.goBack();
  await expect(verdict(page)).toContainText("Plan 3");
});

test("a cut-off or oversized link says so, and harms nothing", async ({ page, site }) => {
  await openLab(page, site, "Subsidies");
  await enter(numberBox(page, "Budget"), "2");
  const bomb = `v1.${deflateSync(Buffer.alloc(50e6, " ")).toString("base64url")}`;
  for (const [fragment, reason] of [
    [api.toLink(preset("park")).slice(0, -20), "cut off"],
    [bomb, "past the limit"],
  ]) {
    await page.goto(`${site.url}#${fragment}`);
    await expect(page.getByRole("alert")).toContainText(reason);
    await page.reload();
    await expect(page.getByRole("alert")).toContainText(reason);
    await expect(numberBox(page, "Budget")).toHaveValue("2");
  }
});

test("work survives a closed tab, and a link only covers it until undo", async ({ page, context, site }) => {
  await openLab(page, site, "Insurance");
  await enter(cell(page, "Firms", "Bank, Loss if attacked"), "123");
  await page.close({ runBeforeUnload: true });
  const next = await context.newPage();
  await next.goto(`${site.url}#${api.toLink(preset("firms"))}`);
  await expect(cell(next, "Firms", "Bank, Loss if attacked")).toHaveValue("100");
  await next.goto(site.url);
  await expect(cell(next, "Firms", "Bank, Loss if attacked")).toHaveValue("123");
});

test("the page works where storage throws", async ({ page, site }) => {
  await page.addInitScript(() => Object.defineProperty(window, "localStorage", { get: () => JSON.parse("denied") }));
  await openLab(page, site, "Subsidies");
  await enter(numberBox(page, "Budget"), "2");
  await expect.poll(() => inAddress(page).game.budget).toBe(2);
  await button(page, "Step").click();
  await expect(verdict(page)).toContainText("lifts welfare");
});

test("a link, a file and stored work of format version 1 open whole", async ({ page, site }) => {
  const wanted = JSON.parse(fixture("scenario.json"));
  await page.goto(`${site.url}#${fixture("link.txt").trim()}`);
  await settled(page);
  expect(await shownScenario(page)).toMatchObject(wanted);

  await page.evaluate((json) => {
    localStorage.setItem("stackelberg-playground:lab", "subsidy");
    localStorage.setItem("stackelberg-playground:subsidy", json);
  }, fixture("scenario.json"));
  await page.goto(site.url);
  await settled(page);
  expect(await shownScenario(page)).toMatchObject(wanted);

  await page.getByRole("navigation").getByRole("button", { name: "Insurance" }).click();
  await page.getByLabel("File to open").setInputFiles("tests/fixtures/version-1/scenario.json");
  await expect(page).toHaveTitle(new RegExp(wanted.title));
  expect(JSON.parse((await savedFromMenu(page, "Scenario (.json)")).text)).toMatchObject(wanted);
});
