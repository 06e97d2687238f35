// Measures the built package: `node benches/run.mjs [scale] [steps] [gains] [crowds] [proofs] [stages] [coverage] [mixes]`. With no
// argument, it runs all.
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { coverage, insurance, security, subsidy } from "./instances.mjs";
import { figure, heading, mean, median, row, timed } from "./table.mjs";

const pkg = new URL("../pkg/", import.meta.url);
const compiled = new WebAssembly.Module(readFileSync(new URL("stackelberg_bg.wasm", pkg)));
/** The first twelve with published results. */
const SECURITY_SEEDS = [31, 32, 33, 34, 35, 36, 38, 39, 40, 41, 42, 43];
let loads = 0;

/** A new instance of the package. Wasm memory never shrinks, so its size afterwards is the peak. */
async function load() {
  const api = await import(new URL(`stackelberg.js?${loads++}`, pkg).href);
  return { api, memory: api.initSync({ module: compiled }).memory };
}

/** A search's solution, and the median of three times in seconds. */
function searched(api, scenario) {
  const runs = [0, 1, 2].map(() => timed(() => api.solve({ version: 1, ...scenario })));
  return [runs[0][0], median(runs.map(([, time]) => time)) / 1000];
}

async function scale() {
  heading("Game", "Size", "Step (ms)", "Search (s)", "Longest slice (ms)", "Peak memory (MB)");
  for (const [kind, label, steps, ...size] of [
    ["subsidy", "3 × 10 actions: 3,000 payoffs", 2000, 10, 10, 10],
    ["subsidy", "3 × 22 actions: 31,944 payoffs", 500, 22, 22, 22],
    ["subsidy", "3 × 100 actions: 3,000,000 payoffs", 10, 100, 100, 100],
    ["subsidy", "2 × 1,200 actions: 2,880,000 payoffs", 10, 1200, 1200],
    ["security", "100 targets", 500, 100],
    ["security", "1,000 targets", 100, 1000],
    ["security", "2,000 targets", 100, 2000],
    ["insurance", "10 customers", 2000, 10],
    ["insurance", "100 customers", 500, 100],
    ["insurance", "300 customers", 100, 300],
  ]) {
    const { api, memory } = await load();
    const game = { subsidy, security, insurance }[kind](...size);
    const descent = new api.Run({ version: 1, game, solver: { method: "gradient" } });
    const [, stepping] = timed(() => Array.from({ length: steps }, () => descent.step()));
    descent.free();
    const search = new api.Run({ version: 1, game });
    const slices = [];
    for (let more = true; more; ) {
      const [going, time] = timed(() => search.advance());
      more = going;
      slices.push(time);
    }
    search.free();
    const [total, longest] = [mean(slices) * slices.length, slices.reduce((a, b) => Math.max(a, b))];
    row(kind, label, ...[stepping / steps, total / 1000, longest, memory.buffer.byteLength / 2 ** 20].map(figure));
  }
}

async function steps() {
  const { api } = await load();
  const solve = (seed) => api.solve({ ...api.paperInstance("subsidy", seed), solver: { method: "gradient" } });
  const time = median([1, 2, 3, 4, 5].map((seed) => timed(() => solve(seed))[1]));
  console.log(
    `\n5,000 gradient steps on the paper's subsidy instance: ${figure(time / 1000)} s (median of seeds 1 to 5)`,
  );
}

/** Both methods' strategies are scored under the random oracle, and Algorithm 1's also as the paper scored it. */
async function gains() {
  const { api } = await load();
  const range = (first, count) => Array.from({ length: count }, (_, k) => first + k);
  heading(
    "Game",
    "Setting",
    "Seeds",
    "`gradient`, tracked",
    "`gradient`, random starts",
    "`search`",
    "`search` time (ms)",
  );
  for (const [kind, change, seeds] of [
    ...[1, 3, 5].map((budget) => ["subsidy", { budget }, range(1, 30)]),
    ...[0.1, 0.5].map((riskAversion) => ["insurance", { riskAversion }, range(1, 30)]),
    ...["exposure", "expected"].map((budgetRule) => ["security", { budgetRule }, SECURITY_SEEDS]),
  ]) {
    const runs = seeds.map((seed) => {
      const scenario = { version: 1, game: { ...api.paperInstance(kind, seed).game, ...change } };
      const descent = api.solve({ ...scenario, solver: { method: "gradient" } });
      const [search, time] = timed(() => api.solve(scenario));
      const idle = search.baseline.objective;
      const untracked = api.score(scenario, descent.strategy).objective;
      return [descent.objective - descent.baseline.objective, untracked - idle, search.objective - idle, time];
    });
    const means = runs[0].map((_, k) => figure(mean(runs.map((run) => run[k]))));
    row(kind, Object.entries(change).flat().join(" "), `${seeds[0]}–${seeds.at(-1)}`, ...means);
  }
}

/** Typed games: a tax on firms with exponential demand or under a cap, a price for buyers, and a contest with no pure equilibrium. */
async function crowds() {
  const { api } = await load();
  const variables = (name, max) => [{ name, min: 0, max }];
  const firms = (count) => ({
    leader: { variables: variables("t", 50), maximize: "t sum(q)" },
    followers: [{ count, variables: variables("q", 100), maximize: `(100 exp(-sum(q)/50) - 5 - 5i/${count} - t) q` }],
  });
  const capped = (count) => ({
    leader: { variables: variables("t", 100), maximize: "t sum(q)" },
    followers: [{ count, variables: [{ name: "q", min: 0 }], maximize: `(100 - sum(q) - 20i/${count} - t) q` }],
    shared: ["sum(q) <= 30"],
  });
  const buyers = (count) => ({
    leader: { variables: variables("p", 100), maximize: "p sum(x)" },
    followers: [
      { count, variables: [{ name: "x", min: 0, max: 1, integer: true }], maximize: `(100i/${count} - p) x` },
    ],
  });
  const contest = {
    leader: { variables: [{ name: "V", min: 1, max: 10 }], maximize: "x + y - V/2" },
    followers: ["x", "y"].map((own) => ({
      variables: variables(own, 20),
      maximize: `V ${own}^4/(x^4 + y^4 + 1e-9) - ${own}`,
    })),
  };
  heading("Typed game", "Search (s)", "Status", "Certified");
  for (const [label, game] of [
    ...[12, 200, 1000, 2000].map((count) => [`${figure(count)} firms`, firms(count)]),
    ["2,000 firms under a shared cap", capped(2000)],
    ["The same with exponential demand", { ...firms(2000), shared: ["sum(q) <= 30"] }],
    ["2,000 buyers of one unit", buyers(2000)],
    ["Contest", contest],
  ]) {
    const [{ status, certified }, seconds] = searched(api, { game: { kind: "formula", ...game } });
    row(label, figure(seconds), status, certified ? "yes" : "no");
  }
}

/** Linear-quadratic games: a tax on unlike firms, and a leader who takes a quarter of the items from a knapsack. */
async function proofs() {
  const { api } = await load();
  const firms = (count) => ({
    leader: { variables: [{ name: "t", min: 0, max: 100 }], maximize: "t sum(q)" },
    followers: [{ count, variables: [{ name: "q", min: 0 }], maximize: `(100 - sum(q) - 20i/${count} - t) q` }],
  });
  const interdiction = (count) => {
    const items = Array.from({ length: count }, (_, k) => k + 1);
    const binaries = (letter) => items.map((k) => ({ name: `${letter}${k}`, min: 0, max: 1, integer: true }));
    const total = (letter, weight) => items.map((k) => `${weight(k)} ${letter}${k}`).join(" + ");
    const profit = total("y", (k) => 10 + ((37 * k) % 41));
    const capacity = `${total("y", (k) => 10 + ((23 * k) % 43))} <= ${10 * count}`;
    return {
      leader: { variables: binaries("x"), minimize: profit, constraints: [`${total("x", () => 1)} <= ${count / 4}`] },
      followers: [
        {
          variables: binaries("y"),
          maximize: profit,
          constraints: [capacity, ...items.map((k) => `x${k} + y${k} <= 1`)],
        },
      ],
    };
  };
  heading("Typed game", "Search (s)", "Proved best");
  for (const [label, game] of [
    ...[10, 100, 200].map((count) => [`${count} unlike firms`, firms(count)]),
    ...[12, 20, 28].map((count) => [`A knapsack of ${count} items`, interdiction(count)]),
  ]) {
    const [{ proved }, seconds] = searched(api, {
      game: { kind: "formula", ...game },
      solver: { oracle: "optimistic" },
    });
    row(label, figure(seconds), proved ? "yes" : "no");
  }
}

/** Firms in a market with linear demand. Each number is how many move in one stage. */
async function stages() {
  const { api } = await load();
  const market = (counts, fixedCost) => {
    const order = counts.flatMap((count, stage) => Array(count).fill(stage));
    const price = `90 - ${order.map((_, k) => `q${k}`).join(" - ")}`;
    const [leader, ...followers] = order.map((stage, k) => ({
      variables: [{ name: `q${k}`, min: 0 }],
      maximize: `(${price}) q${k}${k > 0 && fixedCost ? ` - if(q${k} > 0, ${fixedCost}, 0)` : ""}`,
      stage: stage || undefined,
    }));
    return JSON.parse(JSON.stringify({ kind: "formula", leader, followers }));
  };
  heading("Firms in each stage", "Search (s)", "Status");
  for (const [counts, fixedCost] of [[[1, 1, 1]], [[1, 2, 2]], [[1, 1, 1, 1]], [[1, 1, 2, 2]], [[1, 1, 1], 25]]) {
    const [{ status }, seconds] = searched(api, { game: market(counts, fixedCost) });
    row(`${counts.join(", ")}${fixedCost ? ", with a cost of entry" : ""}`, figure(seconds), status);
  }
}

/** Coverage games, with a guard for every five targets. */
async function guards() {
  const { api } = await load();
  heading("Types", "Targets", "Search (s)", "Proved best");
  for (const [types, targets] of [
    [1, 1000],
    [1, 10000],
    [3, 20],
    [6, 10],
    [5, 30],
    [10, 10],
  ]) {
    const [{ proved }, seconds] = searched(api, { game: coverage(types, targets) });
    row(types, figure(targets), figure(seconds), proved ? "yes" : "no");
  }
}

/** Every equilibrium of a matrix game. */
async function mixes() {
  const { api } = await load();
  heading("Game", "Time (ms)", "Equilibria", "Complete");
  for (const shape of [
    [10, 10],
    [19, 2],
    [114, 2],
  ]) {
    const { payoffs } = subsidy(...shape);
    const runs = [0, 1, 2].map(() => timed(() => api.equilibria(payoffs)));
    const [[{ profiles, complete }]] = runs;
    row(shape.join(" × "), figure(median(runs.map(([, time]) => time))), profiles.length, complete ? "yes" : "no");
  }
}

const parts = { scale, steps, gains, crowds, proofs, stages, coverage: guards, mixes };
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts);
if (!chosen.every((name) => Object.hasOwn(parts, name))) {
  console.error(`usage: node benches/run.mjs [${Object.keys(parts).join("] [")}]`);
  process.exit(2);
}
console.log(`${cpus()[0].model}, Node ${process.version}`);
for (const name of chosen) await parts[name]();
