// What the page says about a solution is true of it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { copier, preset } from "../examples.mjs";
import { pageModule } from "./support.mjs";

const { run } = await pageModule("engine/run-job");
const { extended } = await pageModule("engine/run-record");
const { cautions, headline, status } = await pageModule("labs/continuous/sentences");
const { smallPrint } = await pageModule("labs/continuous/small-print");
const { wordingOf } = await pageModule("labs/formula/words");

/** All that is said of a typed game's answer. `fields` replace the solution's own. */
function said(given, method = "search", fields = {}) {
  const scenario = { ...given, solver: { ...given.solver, method } };
  const slices = run(scenario);
  let record;
  while (!record?.end) {
    const { value } = slices.next({ steps: Number.POSITIVE_INFINITY, milliseconds: 1000, stop: false });
    if (typeof value !== "number") record = extended(record, scenario, value);
  }
  slices.return();
  Object.assign(record.end.solution, fields);
  const about = [{ ...wordingOf(scenario.game), noise: record.noise }, record, record.end.answer];
  return {
    headline: headline(...about),
    status: status(...about, ""),
    warnings: cautions(...about),
    smallPrint: smallPrint(...about),
  };
}

for (const name of ["duopoly", "cournot-tax", "many-firms", "cap-and-trade", "entry-deterrence"]) {
  test(`${name} is proved best, with no warning`, () => {
    const { status, warnings } = said(preset(name));
    assert.match(status, /^Proved best.* No one wants to switch\./);
    assert.deepEqual(warnings, []);
  });
}

test("doing nothing can be proved best", () => {
  const { headline, status } = said(copier({ maximize: "1 - x" }));
  assert.equal(headline, "Leader chooses t = 0 and earns 1.");
  assert.match(status, /^Proved best\./);
});

test("a best value that is only approached is almost reached", () => {
  const buyer = { variables: [{ name: "x", min: 0, max: 1 }], maximize: "(3 - t) x" };
  const { status, smallPrint } = said(copier({ maximize: "t x" }, buyer));
  assert.match(status, /Proved best, but for a hair/);
  assert.match(smallPrint, /a hair beside a tie or a jump/);
});

test("no solution and no minimum are proved, and evidence only seems so", () => {
  const infeasible = said(copier({ maximize: "t", constraints: ["x >= 5"] }));
  assert.equal(infeasible.headline, "No strategy meets all the leader’s constraints.");
  assert.equal(infeasible.status, "Proved: the game has no solution.");
  const unbounded = (minimize) => said(copier({ variables: [{ name: "t", min: 0 }], minimize }));
  assert.equal(unbounded("-x").headline, "The leader’s cost has no minimum.");
  assert.equal(unbounded("-x").status, "Proved: there is no best strategy.");
  assert.match(unbounded("-x - sqrt(t + 1)").status, /There seems to be no best strategy\./);
});

test("each status has its own calm words, for Run and for Find best", () => {
  const curved = {
    ...copier({ maximize: "x (4 - t)" }, { maximize: "t x - exp(x)" }),
    solver: { start: [2], steps: 50 },
  };
  for (const [method, ending, words] of [
    ["gradient", "converged", /It is a local optimum/],
    ["search", "stalled", /found no way to improve on it, but could not confirm/],
    ["gradient", "stepLimit", /The steps ran out before it was confirmed/],
    ["search", "stepLimit", /used all its steps without confirming/],
    ["gradient", "stalled", /The gradient led no further/],
  ]) {
    const { status, smallPrint, warnings } = said(curved, method, { status: ending });
    assert.match(smallPrint, words);
    assert.match(status, ending === "converged" ? /No small change/ : /not confirmed/);
    assert.deepEqual(warnings, []);
  }
});

test("Find best says that a follower's payoff has no maximum", () => {
  const { warnings } = said(copier({ maximize: "t" }, { maximize: "x - (2 - t) x^2" }));
  assert.match(warnings.join(" "), /passed over.*no maximum/);
});
