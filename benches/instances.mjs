// Random games drawn like the paper's, at any size.

/** Mulberry32: a seeded generator of draws from [0, 1). */
function generator(seed) {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let word = Math.imul(state ^ (state >>> 15), state | 1);
    word ^= word + Math.imul(word ^ (word >>> 7), word | 61);
    return ((word ^ (word >>> 14)) >>> 0) / 2 ** 32;
  };
}

const list = (length, make) => Array.from({ length }, (_, k) => make(k));

/** `shape` is each follower's number of actions. */
export function subsidy(...shape) {
  const draw = generator(1);
  const table = (axis) =>
    axis < shape.length ? list(shape[axis], () => table(axis + 1)) : Math.round(1e5 * draw()) / 1e4;
  return { kind: "subsidy", payoffs: shape.map(() => table(0)), rationality: 1, budget: 3 };
}

/** Five defenders, each with half of the targets and effort for a tenth. */
export function security(count) {
  const draw = generator(1);
  const penalties = (length) => list(length, () => -10 * draw());
  const defender = () => {
    const shuffled = list(count, (target) => [draw(), target]).sort(([a], [b]) => a - b);
    const targets = shuffled.slice(0, count / 2).map(([, target]) => target);
    return { targets, penalties: penalties(targets.length), effort: count / 10 };
  };
  return {
    kind: "security",
    leaderPenalties: penalties(count),
    attractiveness: list(count, () => Math.sqrt(-2 * Math.log(1 - draw())) * Math.cos(2 * Math.PI * draw())),
    deterrence: 5,
    defenders: list(5, defender),
    budget: 1,
    budgetRule: "expected",
  };
}

export function insurance(count) {
  const draw = generator(1);
  return {
    kind: "insurance",
    weights: list(count, (i) => list(count, (j) => draw() + Number(i === j))),
    losses: list(count, () => 50 + 50 * draw()),
    costs: list(count, () => 5 + 5 * draw()),
    riskAversion: 0.3,
    attackBias: 0.01,
  };
}

/** A guard for every five targets, and equally likely types of attacker. */
export function coverage(types, count) {
  const draw = generator(1);
  const payoffs = (sign) => list(count, () => sign * (1 + 9 * draw()));
  return {
    kind: "coverage",
    resources: count / 5,
    types: list(types, () => ({
      chance: 1 / types,
      defender: { covered: payoffs(1), uncovered: payoffs(-1) },
      attacker: { covered: payoffs(-1), uncovered: payoffs(1) },
    })),
  };
}
