// Every number in the guide's text is marked with a name, and is worked out here from the guide's own games.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as api from "../../node/solver.mjs";
import { preset } from "../examples.mjs";
import { read } from "../manual.mjs";

const source = read("www/paper.html");
const [tax, dilemma] = [...source.matchAll(/<script type="application\/json">(.*?)<\/script>/gs)].map(([, json]) =>
  JSON.parse(json),
);
const claims = new Map(
  [...source.matchAll(/<data value="([^"]*)">(.*?)<\/data>/g)].map(([, name, text]) => [name, text]),
);
const unchecked = new Set(claims.keys());

/** Each value must round to what is written, at its own number of decimals. */
function expectWritten(values) {
  for (const [name, value] of Object.entries(values)) {
    const text = claims.get(name) ?? assert.fail(`the guide has no "${name}"`);
    const fraction = /^\\\(\\tfrac(\d)(\d)\\\)$/.exec(text);
    if (fraction) assert.ok(Math.abs(fraction[1] / fraction[2] - value) < 1e-9, `${name} is ${value}`);
    else assert.equal(value.toFixed(text.split(".")[1]?.length ?? 0), text.replace(",", ""), name);
    unchecked.delete(name);
  }
}

const withGame = (scenario, change) => ({ ...scenario, game: { ...scenario.game, ...change } });
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

test("no number in the text goes unmarked", () => {
  const text = /<main>.*<\/main>/s
    .exec(source)[0]
    .replace(/<(stackelberg-playground|data)\b.*?<\/\1>|<span class="ref">.*?<\/span>|<[^>]*>/gs, "")
    // Subscripts, and the 0 of a constraint.
    .replace(/_\d|\\le 0/g, "");
  assert.deepEqual(text.match(/.{0,20}\d.{0,20}/g), null);
  const words = text.split(/\s+/).length;
  assert.ok(words > 1400 && words < 2200, `${words} words are no ten-minute read`);
});

test("the duopoly", () => {
  const [first, atOnce] = [api.solve(preset("duopoly")), api.PageFormula.simultaneous(preset("duopoly"))];
  for (const player of [0, 1])
    expectWritten({ "cournot quantity": atOnce.profile[player][0], "cournot payoff": atOnce.payoffs[player] });
  expectWritten({
    "duopoly’s demand": preset("duopoly").game.parameters.a,
    "duopoly’s cost": preset("duopoly").game.parameters.c,
    "leader quantity": first.strategy[0],
    "follower quantity": first.profile[0][0],
    "leader payoff": first.objective,
  });
});

test("the counterexample", () => {
  assert.equal(claims.get("third plan’s mean"), String.raw`\(\tfrac23 C - \varepsilon\)`);
  for (const [C, ε] of [
    [10, 1],
    [900, 0.5],
  ]) {
    const { actions, choice } = api.compareSelection(withGame(preset("counterexample"), { parameters: { C, ε } }));
    assert.deepEqual(choice, { optimistic: 0, pessimistic: 1, stochastic: 2 });
    expectWritten({ "optimist earns": actions[0].expected, "pessimist earns": actions[1].expected });
    assert.ok(Math.abs(actions[2].expected - ((2 / 3) * C - ε)) < 1e-9);
    assert.deepEqual(
      [actions[0].optimistic, actions[0].pessimistic, actions[2].optimistic, actions[2].pessimistic],
      [C, -C, C - ε, -ε],
    );
  }
  unchecked.delete("third plan’s mean");
});

test("the tax", () => {
  const { start } = tax.solver;
  const [{ direct, indirect }, { matrix, right }] = [api.gradient(tax, start), api.kkt(tax, start)];
  for (const [change] of api.sensitivity(tax, start).rows) expectWritten({ "output’s fall": -change });
  expectWritten({
    "output’s fall alone": -right[0][0] / matrix[0][0],
    "taxed demand": tax.game.parameters.a,
    "taxed cost": tax.game.parameters.c,
    "first tax": start[0],
    direct: direct[0],
    indirect: -indirect[0],
    "best tax": api.solve({ ...tax, solver: { ...tax.solver, method: "gradient" } }).strategy[0],
  });
});

test("the run under a budget", () => {
  const run = new api.Run({ ...dilemma, solver: { ...dilemma.solver, method: "gradient" } });
  const updates = [];
  for (let last = 0; run.step(); ) {
    const [multiplier] = run.snapshot().multipliers;
    if (multiplier !== last) updates.push(run.steps);
    last = multiplier;
  }
  const [{ budget }, { baseline, objective, status }] = [dilemma.game, run.solution()];
  assert.equal(status, "converged");
  expectWritten({
    "steps between updates": updates[1] - updates[0],
    budget,
    overshoot: budget + Math.max(...run.trace().constraint),
    "welfare before": baseline.objective,
    "welfare after": objective,
  });
});

test("the sizes of the paper's games", () => {
  const [subsidy, security, insurance] = ["subsidy", "security", "insurance"].map(
    (kind) => api.paperInstance(kind, 31).game,
  );
  expectWritten({
    "subsidy followers": subsidy.payoffs.length,
    "subsidy actions": subsidy.payoffs[0].length,
    "subsidy entries": subsidy.payoffs.flat(3).length,
    "security teams": security.defenders.length,
    "security targets": security.leaderPenalties.length,
    "insurance firms": insurance.losses.length,
  });
});

for (const [kind, swept, fixed] of [
  ["subsidy", "budget"],
  ["insurance", "riskAversion"],
  ["security", "budget", { budgetRule: "exposure" }],
])
  test(`the gains on ${kind} games`, () => {
    const [value, count] = ["setting", "games"].map((name) => Number(claims.get(`${kind} ${name}`)));
    const study = new api.PageStudy(kind, { seeds: count, sweep: [value], methods: ["gradient"] });
    const { plan, published } = study.report();
    const games = plan.seeds.map((seed) => withGame(api.paperInstance(kind, seed), { [swept]: value, ...fixed }));
    const gain = (method) =>
      mean(
        games
          .map((game) => api.solve({ ...game, solver: { method } }))
          .map(({ objective, baseline }) => objective - baseline.objective),
      );
    expectWritten({
      [`${kind} setting`]: value,
      [`${kind} games`]: games.length,
      // The crate holds only means over all of the paper's seeds. The manual has that of the first few.
      [`${kind} published`]: plan.paperSeeds
        ? published.find((means) => means.value === value).gain[0]
        : Number(/`exposure`, B = 1 \| 31–43 but 37 \| ([\d.]+)/.exec(read("docs/performance.md"))[1]),
      [`${kind} gradient`]: gain("gradient"),
      [`${kind} search`]: gain("search"),
    });
  });

test("the stag hunt", () => {
  const hunt = preset("basins");
  const { start } = hunt.solver;
  const stagShare = (strategy) =>
    100 * api.PageFlow.basins(hunt, strategy, 2).equilibria.find(({ point }) => point[0] > 0.9).chance;
  const { trueSlope, paperSlope } = api.PageFlow.payoffCurve(hunt, start, 0, [0, 1]);
  expectWritten({
    "hunt subsidy": start[0],
    "stag share before": stagShare(start.map(() => 0)),
    "stag share after": stagShare(start),
    "true slope": trueSlope,
    "paper’s slope": paperSlope,
  });
});

test("each marked number was checked, and has a name of its own", () => {
  assert.deepEqual([...unchecked], []);
  assert.equal(source.match(/<data /g).length, claims.size);
});
