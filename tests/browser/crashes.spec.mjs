// The page outlives a trap of the wasm and the death of a worker, with the user's work.
import {
  api,
  button,
  cell,
  colourAt,
  enter,
  expect,
  INKS,
  numberBox,
  openLab,
  plotNamed,
  preset,
  savedResult,
  settled,
  shownScenario,
  solveWith,
  test,
  verdict,
} from "./support.mjs";

/**
 * Runs on the page and in each worker. The export named in `fault` fails in the given way, and `hit` is called.
 * Any use of an instance that has failed is a console error, which fails the test.
 */
function breakWasm(hit) {
  const failures = {
    trap: () => new WebAssembly.RuntimeError("unreachable"),
    overflow: () => new RangeError("Maximum call stack size exceeded"),
  };
  const wrap = (instance) => {
    let trapped = false;
    const breakable =
      (name, call) =>
      (...inputs) => {
        if (trapped && !/discard|__wbindgen_free/.test(name)) console.error(`${name} ran in a trapped instance`);
        if (self.fault?.name !== name || self.fault.times <= 0) return call(...inputs);
        trapped = true;
        hit();
        throw failures[self.fault.kind]();
      };
    const entries = Object.entries(instance.exports).map(([name, value]) => [
      name,
      typeof value === "function" ? breakable(name, value) : value,
    ]);
    return { exports: Object.fromEntries(entries) };
  };
  const { Instance } = WebAssembly;
  WebAssembly.Instance = new Proxy(Instance, { construct: (_, inputs) => wrap(new Instance(...inputs)) });
}

/** Runs in a worker before its own script. */
function takeOrders() {
  self.addEventListener("message", (event) => {
    if (!("fault" in event.data)) return;
    event.stopImmediatePropagation();
    self.fault = event.data.fault;
    if (event.data.death === "error") throw new Error("out of memory");
    if (event.data.death === "silent") self.close();
  });
}

/** Lists the workers, and keeps their faults the same as the page's. */
function wrapWorkers(prelude) {
  window.workers = [];
  window.Worker = class extends Worker {
    constructor(address) {
      super(URL.createObjectURL(new Blob([`${prelude}; importScripts("${address}")`], { type: "text/javascript" })));
      window.workers.push(this);
      this.addEventListener("message", (event) => {
        if (event.data !== "hit") return;
        event.stopImmediatePropagation();
        window.hit();
      });
    }
    postMessage(message) {
      if (message.inputs) super.postMessage({ fault: window.fault });
      super.postMessage(message);
    }
  };
}

test.beforeEach(({ page }) =>
  page.addInitScript(`
    window.hits = 0;
    window.hit = () => { window.hits++; window.fault.times--; };
    (${breakWasm})(window.hit);
    (${wrapWorkers})(${JSON.stringify(`(${breakWasm})(() => self.postMessage("hit")); (${takeOrders})()`)});`),
);

const ALWAYS = 1e9;
const fail = (page, name, times = 1, kind = "trap") =>
  page.evaluate((fault) => Object.assign(window, { fault }) && undefined, { name, times, kind });
const hits = (page) => page.evaluate(() => window.hits);
const killWorkers = (page, death) =>
  page.evaluate((death) => {
    for (const worker of window.workers) worker.postMessage({ fault: undefined, death });
  }, death);
const alert = (page) => page.getByRole("alert");

const dilemma = preset("prisoners-dilemma");
const edited = { ...dilemma, game: { ...dilemma.game, budget: 2 }, solver: { ...dilemma.solver, method: "gradient" } };

async function openEdited(page, site) {
  await openLab(page, site, "Subsidies");
  await enter(numberBox(page, "Budget"), "2");
  await settled(page);
}

async function expectRunOfEdited(page) {
  await solveWith(page, "Run");
  expect((await savedResult(page)).objective).toBe(api.solve(edited).objective);
}

const study = { size: 3, seeds: 2, sweep: [0.2], methods: ["gradient"], steps: 200 };
const studyLink = api.toLink({ ...api.paperInstance("insurance", 1), view: { lab: "benchmark", study } });

for (const place of ["a worker", "the main thread"]) {
  test.describe(`with jobs on ${place}`, () => {
    test.beforeEach(({ page }) => place === "a worker" || page.addInitScript(() => delete window.Worker));

    for (const [kind, cause] of [
      ["trap", "unreachable"],
      ["overflow", "Maximum call stack size exceeded"],
    ]) {
      test(`a run that ends in ${kind === "trap" ? "a trap" : "an overflow"} says so, and the next one works`, async ({
        page,
        site,
      }) => {
        await openEdited(page, site);
        await fail(page, "run_advance", 1, kind);
        await button(page, "Run").click();
        await expect(alert(page).first()).toContainText(`The solver crashed while solving the game (${cause})`);
        await expectRunOfEdited(page);
      });
    }

    test("a question that always traps is asked again only by the user", async ({ page, site }) => {
      await openLab(page, site, "Which equilibrium?");
      await fail(page, "compareSelection", ALWAYS);
      await enter(numberBox(page, "C"), "20");
      await expect(alert(page)).toContainText("crashed while comparing the plans");
      await settled(page);
      expect(await hits(page)).toBe(1);
      await button(page, "Try again").click();
      await expect.poll(() => hits(page)).toBe(2);
      await expect(alert(page)).toBeVisible();
      await fail(page, "none");
      await button(page, "Try again").click();
      await expect(verdict(page)).toContainText("earns 12.3");
      await expect(alert(page)).toHaveCount(0);
      expect(await hits(page)).toBe(2);
    });

    test("a study goes on past a job that traps, and ends if they all do", async ({ page, site }) => {
      // Two workers could both trap before either is told that the fault is over.
      await page.addInitScript(() => Object.defineProperty(navigator, "hardwareConcurrency", { value: 1 }));
      await page.goto(`${site.url}#${studyLink}`);
      await fail(page, "pagestudy_work");
      await button(page, "Run").click();
      await expect(page.locator(".progress")).toHaveText(/^(\d+) of \1 jobs$/);
      await expect(page.locator(".warning")).toContainText(/1 job gave no result.*crashed while working on the study/);
      await expect(verdict(page)).toContainText("Gradient gains most");

      await fail(page, "pagestudy_work", ALWAYS);
      await button(page, "Run").click();
      await expect(alert(page)).toContainText("crashed while working on the study");
      await expect(button(page, "Run")).toBeVisible();
      expect(await hits(page)).toBe(6);
    });
  });
}

for (const [death, cause] of [
  ["error", "out of memory"],
  ["silent", "its worker was ended"],
]) {
  test(`a run outlives its worker's ${death} death`, async ({ page, site }) => {
    await openEdited(page, site);
    await button(page, "Run").click();
    await expect(page.locator(".progress")).toHaveText(/step [1-9]/);
    await button(page, "Pause").click();
    await killWorkers(page, death);
    await button(page, "Step").click();
    await expect(alert(page).first()).toContainText(new RegExp(`The solver crashed.*(${cause}|was ended)`));
    await expectRunOfEdited(page);
  });
}

test("a trap while an edit is checked refuses that edit alone", async ({ page, site }) => {
  await openEdited(page, site);
  const payoff = cell(page, "Payoffs to Ada and Ben", "Ada at Defect, Defect");
  await fail(page, "pagescenario_check");
  await enter(payoff, "3");
  await expect(alert(page).first()).toContainText("crashed while checking the game");
  await expect(payoff).toHaveValue("3");
  expect((await shownScenario(page)).game).toEqual(edited.game);
  await expectRunOfEdited(page);
  await enter(payoff, "4");
  expect((await shownScenario(page)).game.payoffs[0][1][1]).toBe(4);
  await expect(alert(page)).toHaveCount(0);
});

test("plots that always trap leave the rest working, and are drawn once they can be", async ({ page, site }) => {
  await openEdited(page, site);
  await fail(page, "pagechart_draw", ALWAYS);
  await expectRunOfEdited(page);
  await expect(alert(page)).toContainText("crashed while drawing a plot");
  await fail(page, "pagechart_draw", 1);
  await button(page, "Reset").click();
  const [[ada], [ben]] = api.respond(edited, new Array(8).fill(0)).profile;
  await expect
    .poll(() => colourAt(plotNamed(page, "How each follower responds to the other"), ada, ben))
    .toBe(INKS.text);
});

test("a study keeps its findings when the page's own instance traps", async ({ page, site }) => {
  await page.goto(`${site.url}#${studyLink}`);
  await button(page, "Run").click();
  await fail(page, "pagechart_draw");
  await expect(page.locator(".progress")).toHaveText(/^(\d+) of \1 jobs$/);
  await enter(numberBox(page, "Seeds"), "3");
  await expect.poll(() => hits(page)).toBe(1);
  expect((await savedResult(page)).means[0].seeds).toBe(2);
});
