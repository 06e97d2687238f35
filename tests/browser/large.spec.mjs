// A large game is checked, packed and solved in workers. benches/page.mjs times that; these tests count the work.
import {
  api,
  button,
  cell,
  choose,
  enter,
  expect,
  numberBox,
  savedResult,
  shownScenario,
  test,
  verdict,
} from "./support.mjs";

const ACTIONS = 230;
const table = (payoff) =>
  Array.from({ length: ACTIONS }, (_, row) => Array.from({ length: ACTIONS }, (_, column) => payoff(row, column)));
const payoffs = [table((row, column) => (row + 2 * column) % 7), table((row, column) => (3 * row + column) % 5)];
const large = {
  version: 1,
  game: { kind: "subsidy", payoffs, rationality: 0.2, budget: 1 },
  solver: { steps: 5, samples: 2 },
};

const payoff = (page, name) => cell(page, "Payoffs to Follower 1 and Follower 2", name);
const FIRST = "Follower 1 at Action 1, Action 1";
const shownGame = async (page) => (await shownScenario(page)).game;

/** `window.bulk` is the most values that the page's thread has parsed, written or cloned at once. */
function measureBulk() {
  window.bulk = 0;
  const count = (data) =>
    typeof data === "object" && data ? Object.values(data).reduce((sum, part) => sum + count(part), 0) : 1;
  for (const [owner, name] of [
    [JSON, "stringify"],
    [JSON, "parse"],
    [window, "structuredClone"],
    [Worker.prototype, "postMessage"],
  ]) {
    const original = owner[name];
    owner[name] = function (...inputs) {
      const output = original.apply(this, inputs);
      if (window.measuring) window.bulk = Math.max(window.bulk, count(inputs[0]), count(output));
      return output;
    };
  }
}

test.beforeEach(async ({ page, site }) => {
  await page.addInitScript(measureBulk);
  await page.goto(site.url);
  const file = { name: "large.json", mimeType: "application/json", buffer: Buffer.from(JSON.stringify(large)) };
  await page.getByLabel("File to open").setInputFiles(file);
  await expect(verdict(page)).toContainText("lifts welfare");
});

test("edits reach the solver, the address and the storage, without the page's thread handling the whole game", async ({
  page,
  site,
}) => {
  await page.evaluate(() => Object.assign(window, { measuring: true }) && undefined);
  await enter(payoff(page, FIRST), "9");
  await page.keyboard.type("1/3");
  await page.keyboard.press("Enter");
  await enter(numberBox(page, "Budget"), "2");
  await expect(verdict(page)).toContainText("Paying 2");
  const edited = structuredClone(large);
  [edited.game.payoffs[0][0][0], edited.game.payoffs[0][1][0], edited.game.budget] = [9, "1/3", 2];
  await expect.poll(() => page.url().includes("#") && api.fromLink(page.url()).game).toEqual(edited.game);
  expect(await page.evaluate(() => window.bulk)).toBeLessThan(11_000);
  await page.evaluate(() => Object.assign(window, { measuring: false }) && undefined);
  expect(await savedResult(page)).toEqual(api.solve(edited));
  await page.goto(site.url);
  await expect(payoff(page, FIRST)).toHaveValue("9");
});

test("a refusal comes back to its field, later edits still count, and undo restores the game", async ({ page }) => {
  await enter(payoff(page, FIRST), "lots");
  await enter(numberBox(page, "Budget"), "-1");
  await choose(page, "Payoffs to Follower 1 and Follower 2", "Remove column Action 1");
  await expect(page.getByRole("alert").first()).toContainText("Budget: must be 0 or more");
  await expect.poll(async () => (await shownGame(page)).payoffs[1][5]).toEqual(payoffs[1][5].slice(1));
  await button(page, "Undo").click();
  expect(await shownGame(page)).toEqual(large.game);
  await enter(payoff(page, FIRST), "lots");
  await expect(payoff(page, FIRST)).toHaveAttribute("aria-invalid", "true");
  await expect(payoff(page, FIRST)).toHaveValue("lots");
  expect(await shownGame(page)).toEqual(large.game);
});

test("it can be shared", async ({ page }) => {
  await button(page, "Share").click();
  const link = await page.getByRole("textbox", { name: "Link", exact: true }).inputValue();
  expect(api.fromLink(link).game).toEqual(large.game);
});
