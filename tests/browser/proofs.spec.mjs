// What the page says is proved of the leader's answer, and how a long proof behaves.
import { copier } from "../examples.mjs";
import {
  button,
  enter,
  expect,
  numberBox,
  openScenario,
  preset,
  savedResult,
  savedResultAs,
  settled,
  test,
  unfold,
  verdict,
} from "./support.mjs";

const status = (page) => page.locator(".status").first();
const warnings = (page) => page.locator(".results .warning");
const spoken = (page) => page.locator(".spoken");

async function smallPrint(page) {
  await unfold(page, "About this answer");
  return page.locator(".small-print").textContent();
}

const SHARE = [{ name: "x", min: 0, max: 1 }];
/** Ada is always indifferent. */
const TIED = copier({ maximize: "x - t" }, { variables: SHARE, maximize: "0 x" });
const CURVED = copier({ maximize: "x (4 - t)" }, { maximize: "t x - exp(x)" });
const NO_CHOICE = copier({ maximize: "t" }, { constraints: ["x >= t + 2", "x <= k"] }, { parameters: { k: 1 } });

/** The leader removes items, and the follower packs the most valuable of the rest. */
function interdiction(items) {
  let seed = 7;
  const draw = () => {
    seed = (seed * 48271) % 2147483647;
    return 1 + (seed % 100);
  };
  const each = (make) => Array.from({ length: items }, (_, k) => make(k + 1));
  const sum = (name) => each((k) => `${draw()} ${name}${k}`).join(" + ");
  const switches = (name) => each((k) => ({ name: name + k, min: 0, max: 1, integer: true }));
  const value = sum("y");
  return copier(
    { variables: switches("x"), minimize: value, constraints: [`${sum("x")} <= budget`] },
    {
      variables: switches("y"),
      maximize: value,
      constraints: [`${sum("y")} <= ${20 * items}`, ...each((k) => `y${k} <= 1 - x${k}`)],
    },
    { parameters: { budget: 12 * items } },
  );
}

/** Opens a game whose proof does not end within the solver's budget. */
async function openLongProof(page, site) {
  await openScenario(page, site, interdiction(50));
  await expect(status(page)).toContainText("Still proving. Nothing beats this by");
}

const gapShown = async (page) => Number((await status(page).textContent()).match(/by more than ([\d.]*\d)/)[1]);

test("the duopoly is proved best, with no warning", async ({ page, site }) => {
  await openScenario(page, site, preset("duopoly"));
  await expect(status(page)).toContainText(/^Proved best.* No one wants to switch\./);
  await expect(warnings(page)).toHaveCount(0);
  await expect(spoken(page)).toContainText("Proved best");
});

test("a minimiser's bound is a floor, and is exported", { tag: "@core" }, async ({ page, site }) => {
  await openScenario(page, site, copier({ minimize: "(x - 3)^2 + 2" }));
  await expect(status(page)).toContainText("Proved best. No one");
  expect(await smallPrint(page)).toContain("the leader’s cost provably cannot fall below 2.");
  expect(await savedResult(page)).toMatchObject({ proved: true, bound: { value: expect.closeTo(2) } });
  expect((await savedResultAs(page, "CSV")).text).toMatch(/proved,,yes\s+bound,,[\d.]+\s+gap,,/);
});

test("a gap that ties leave is rounded up, and explained", async ({ page, site }) => {
  await openScenario(page, site, TIED);
  await expect(status(page)).toContainText("Nothing beats this by");
  await expect(verdict(page)).toContainText("t = 0");
  await expect(spoken(page)).toContainText("Nothing beats this by");
  await expect(warnings(page)).toHaveCount(0);
  expect(await smallPrint(page)).toMatch(/cannot pass 1: a gap of .* if ties/);
  const excess = (await gapShown(page)) - (await savedResult(page)).bound.gap;
  expect(excess).toBeGreaterThan(-1e-5);
  expect(excess).toBeLessThan(1e-3);
});

test("a game with no proof says so, and why, with its names as text", async ({ page, site }) => {
  const scenario = structuredClone(CURVED);
  scenario.game.followers[0].name = "<b>Ada</b>";
  await openScenario(page, site, scenario);
  await expect(status(page)).toContainText("No small change does better, but this is not proved best.");
  await expect(spoken(page)).toContainText("not proved best");
  expect(await smallPrint(page)).toContain("no proof: the payoff of <b>Ada</b> is not linear or quadratic.");
  expect((await savedResultAs(page, "CSV")).text).toMatch(/proved,,no\s+why unproved,,the payoff/);
});

test("a built-in game's bound is in the line only where it is close", async ({ page, site }) => {
  await openScenario(page, site, preset("stag-hunt"));
  await expect(status(page)).toHaveText("Nothing beats this by more than 0.02.");
  await openScenario(page, site, preset("prisoners-dilemma"));
  await expect(status(page)).toHaveText("No small change does better, but this is not proved best.");
});

test("a follower who never has a choice gets a verdict, which outlives a reload", async ({ page, site }) => {
  await openScenario(page, site, NO_CHOICE);
  const said = "Whatever the leader does, Ada has no choice that meets every constraint.";
  await expect(verdict(page)).toHaveText(said);
  await page.reload();
  await expect(verdict(page)).toHaveText(said);
  await expect(status(page)).toContainText("Proved: the game has no solution.");
  await expect(page.getByRole("heading", { name: "The choices that come closest" })).toBeVisible();
  await expect(page.locator(".results .failure")).toHaveCount(0);
  expect((await savedResultAs(page, "CSV")).text).not.toMatch(/equilibrium|regret/);
  await enter(numberBox(page, "k"), "5");
  await expect(verdict(page)).toContainText("chooses t = 3");
  await button(page, "Undo").click();
  await expect(verdict(page)).toHaveText(said);
});

test("a long proof shows an answer and a closing gap, and can be stopped", async ({ page, site }) => {
  await openLongProof(page, site);
  await expect(verdict(page)).toContainText("the values in its table, at a cost of");
  await expect(spoken(page)).toContainText("The best so far");
  await expect(page.locator(".results canvas")).toHaveCSS("opacity", "1");
  const [first, place] = [await gapShown(page), await button(page, "Stop").boundingBox()];
  await expect.poll(() => gapShown(page)).toBeLessThan(first);
  expect(await button(page, "Stop").boundingBox()).toEqual(place);
  await button(page, "Stop").click();
  await expect(status(page)).toContainText(/Stopped early\. Nothing beats this by more than [\d.]+\./);
  await expect(spoken(page)).toContainText("Stopped early. Nothing beats this by");
  await settled(page);
  expect(await gapShown(page)).toBeLessThan(first);
  expect(await savedResult(page)).toMatchObject({ status: "stopped", proved: false, bound: { proved: true } });
});

test("an edit drops a proof", async ({ page, site }) => {
  await page.addInitScript(() => {
    window.endings = 0;
    window.Worker = class extends Worker {
      constructor(address) {
        super(address);
        this.addEventListener("message", ({ data }) => data.items?.[0]?.end && window.endings++);
      }
    };
  });
  await openLongProof(page, site);
  await enter(numberBox(page, "budget"), "0");
  await expect(verdict(page)).toContainText("at a cost of 1,694");
  await expect(status(page)).toContainText("Proved best");
  expect(await page.evaluate(() => window.endings)).toBe(1);
});
