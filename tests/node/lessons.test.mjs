import assert from "node:assert/strict";
import {
  commitment,
  compareSelection,
  equilibria,
  PageFlow,
  PageFormula,
  respond,
  score,
  solve,
} from "../../node/solver.mjs";
import { checkLesson, example } from "./support.mjs";

const sum = (values) => values.reduce((a, b) => a + b);
const earnings = ({ actions, choice }) => Object.values(choice).map((action) => actions[action].expected);

checkLesson("selection", [
  () => {
    const [optimist, pessimist, stochastic] = earnings(
      compareSelection(example("counterexample", { parameters: { C: 40, ε: 1 } })),
    );
    assert.equal(optimist, pessimist);
    return [optimist, stochastic];
  },
  () => {
    const [pure, all] = ["pure", "all"].map((equilibria) =>
      compareSelection(example("counterexample", { equilibria })),
    );
    assert.equal(new Set(all.actions.map(({ equilibria }) => equilibria.length)).size, 1);
    return [all.actions[0].equilibria.length, all.choice.stochastic + 1, earnings(all)[2], earnings(pure)[2]];
  },
  () => {
    const scenario = example("counterexample");
    scenario.game.actions[0].weights = [8, 1, 1];
    const { actions, choice } = compareSelection(scenario);
    const runnerUp = actions[1].expected > actions[2].expected ? 1 : 2;
    assert.equal(choice.optimistic, choice.stochastic);
    return [
      100 * actions[0].equilibria[0].chance,
      choice.stochastic + 1,
      actions[0].expected,
      actions[runnerUp].expected,
      runnerUp + 1,
    ];
  },
]);

checkLesson(
  "selection",
  [
    () => {
      const { objective, samples, distinct } = score(example("mixed-plans", {}, { samples: 4000 }), [1, 0, 0]);
      assert.equal(distinct, 3);
      return [objective, Math.max(...samples), Math.min(...samples)];
    },
    () => {
      const { distinct, objective } = score(example("mixed-plans"), [1 / 3, 1 / 3, 1 / 3]);
      assert.equal(distinct, 1);
      return [objective];
    },
    () => {
      const run = { method: "gradient", oracle: "random", steps: 200, start: [0.2, 0.3, 0.5], samples: 4000 };
      const [paper, aware] = [false, true].map((selectionAware) =>
        solve(example("mixed-plans", {}, { ...run, selectionAware })),
      );
      return [paper.objective, aware.strategy.findIndex((chance) => chance > 0.9) + 1, aware.objective];
    },
  ],
  "mixed-lesson",
);

checkLesson("commitment", [
  () => {
    const { payoffs } = example("textbook").game;
    return [0, 1].map((row) => commitment(payoffs.map((table) => [table[row]])).pure.value);
  },
  () => {
    const swapped = example("textbook")
      .game.payoffs.map((table) => [0, 1].map((column) => table.map((row) => row[column])))
      .reverse();
    assert.deepEqual(equilibria(swapped).profiles, [
      [
        [1, 0],
        [1, 0],
      ],
    ]);
    assert.equal(commitment(swapped).strong.value, swapped[0][0][0]);
    return [swapped[0][0][0]];
  },
  () => [10, 1000].map((rationality) => solve(example("textbook", { rationality })).objective),
]);

checkLesson("subsidy", [
  () => {
    const [plain, rich] = [3, 6].map((budget) => solve(example("prisoners-dilemma", { budget })));
    const [ada, ben] = example("prisoners-dilemma").game.payoffs.map((table) => table.flat());
    return [
      plain.baseline.objective,
      plain.objective,
      rich.objective,
      Math.max(...ada.map((payoff, cell) => payoff + ben[cell])),
    ];
  },
  () => {
    const { baseline, objective } = solve(example("prisoners-dilemma", { rationality: 10 }));
    return [baseline.objective, objective];
  },
  () => {
    const [run, best] = ["gradient", "search"].map((method) => solve(example("stag-hunt", {}, { method })));
    return [run.objective, best.objective, Math.min(best.strategy[1], best.strategy[6])];
  },
]);

checkLesson("security", [
  () => {
    const { distinct, samples, objective } = score(example("park"), new Array(18).fill(0));
    return [distinct, Math.min(...samples), Math.max(...samples), objective];
  },
  () => {
    const { defenders, leaderPenalties } = example("park").game;
    const { strategy, objective } = solve(example("park"));
    const targets = defenders.flatMap((defender) => defender.targets);
    assert.ok(sum(strategy.filter((_, k) => leaderPenalties[targets[k]] >= -2)) > 0.5 * sum(strategy));
    return [objective];
  },
  () => [solve(example("park", { budgetRule: "exposure" })).objective],
]);

checkLesson("insurance", [
  () => [solve(example("firms", { riskAversion: 0 })).objective],
  () => [0.3, 0.6].map((riskAversion) => solve(example("firms", { riskAversion })).objective),
  () => {
    const firms = example("firms");
    const protection = (percent) =>
      sum(respond(firms, [...firms.game.losses.map((loss) => (loss * percent) / 100), 0, 0, 0, 0]).profile.flat());
    const ends = Array.from({ length: 21 }, (_, k) => 5 * k).find((percent) => protection(percent) === 0);
    return [ends, protection(0), protection(ends)];
  },
]);

checkLesson(
  "formula",
  [
    () => {
      const { strategy, objective, baseline, profile } = solve(example("cournot-tax"));
      return [strategy[0], objective, baseline.profile[0][0], profile[0][0]];
    },
    () => {
      const { strategy, objective } = solve(
        example("cournot-tax", { leader: { ...example("cournot-tax").game.leader, maximize: "t q1" } }),
      );
      return [strategy[0], objective];
    },
    () => {
      const { game } = example("first-mover");
      const { strategy, objective, profile } = solve(example("first-mover"));
      const price = (outputs) => game.parameters.a - sum(outputs);
      const bystander = { variables: [{ name: "z", min: 0, max: 1 }], maximize: "z" };
      const together = respond(
        example("first-mover", { leader: bystander, followers: [game.leader, ...game.followers] }),
        [0],
      ).profile.flat();
      return [
        strategy[0],
        objective,
        profile[0][0],
        profile[0][0] * price([...strategy, ...profile.flat()]),
        together[0] * price(together),
      ];
    },
  ],
  "lessons/tax",
);

const changed = (name, parameters) =>
  example(name, { parameters: { ...example(name).game.parameters, ...parameters } });
/** The incumbent's best when the rival enters at no cost, and its best as a monopolist. */
checkLesson(
  "formula",
  [
    () => {
      const [first, atOnce] = [solve(example("duopoly")), PageFormula.simultaneous(example("duopoly"))];
      const gain = first.objective - atOnce.payoffs[0];
      const leader = [first.strategy[0], first.objective, gain];
      return [atOnce.profile[0][0], atOnce.payoffs[0], ...leader, first.profile[0][0], first.payoffs[0]];
    },
    () => {
      const facing = example("duopoly");
      Object.assign(facing.game.followers[0].variables[0], { min: 24, max: 24 });
      const { strategy, objective } = solve(facing);
      return [strategy[0], objective];
    },
    () =>
      [PageFormula.jointOptimum(example("duopoly")), solve(example("duopoly"))].flatMap(
        ({ strategy, profile, objective, payoffs }) => [strategy[0] + profile[0][0], objective + payoffs[0]],
      ),
  ],
  "lessons/duopoly",
);

const accommodation = () => solve(changed("entry-deterrence", { F: 0 }));
const monopoly = () => solve(changed("entry-deterrence", { F: 1e6 }));

checkLesson(
  "formula",
  [
    () => {
      const { strategy, objective } = solve(example("entry-deterrence"));
      return [
        strategy[0],
        example("entry-deterrence").game.parameters.F,
        objective,
        monopoly().objective,
        accommodation().objective,
      ];
    },
    () => {
      const cheap = changed("entry-deterrence", { F: 16 });
      const deterring = Array.from({ length: 96 }, (_, q) => q).find(
        (q) => respond(cheap, [q + 1e-6]).profile[0][0] === 0,
      );
      const { strategy, objective } = solve(cheap);
      return [deterring, respond(cheap, [deterring + 1e-6]).objective, strategy[0], objective];
    },
    () => {
      const { strategy, objective } = solve(changed("entry-deterrence", { F: 625 }));
      return [strategy[0], objective];
    },
  ],
  "lessons/entry",
);

checkLesson(
  "formula",
  [
    () => {
      const { strategy, prices } = solve(example("cap-and-trade"));
      return [strategy[0], prices[0], example("cap-and-trade").game.parameters.d * strategy[0]];
    },
    () => solve(example("cap-and-trade")).profile.flat(),
    () => {
      const loose = solve({ ...example("cap-and-trade"), solver: { method: "initial", start: [120] } });
      return [loose.prices[0], sum(loose.profile.flat()), solve(example("cap-and-trade")).objective, loose.objective];
    },
  ],
  "lessons/cap-and-trade",
);

checkLesson(
  "formula",
  [
    () => {
      const [one, five] = [1, 5].map((n) => solve(changed("many-firms", { n })));
      return [one.strategy[0], one.objective, five.objective, five.profile.length];
    },
    () => {
      const { strategy, objective, profile } = solve(changed("many-firms", { n: 200 }));
      const competitive = 100 - example("many-firms").game.parameters.c - strategy[0];
      return [objective, strategy[0] * competitive, sum(profile.flat())];
    },
    () => {
      const followers = [{ ...example("many-firms").game.followers[0], maximize: "(P - (c + 2i) - t) q" }];
      const { strategy, profile } = solve(example("many-firms", { followers }));
      return [profile[0][0], profile[4][0], strategy[0]];
    },
  ],
  "lessons/many-firms",
);

const choicesIn = ({ strategy, profile }) => [...strategy, ...profile.flat()];

checkLesson(
  "formula",
  [
    () => choicesIn(solve(example("three-firms"))),
    () => {
      const [inTurn, atOnce] = [solve(example("three-firms")), PageFormula.simultaneous(example("three-firms"))];
      assert.ok(Math.abs(inTurn.objective - atOnce.payoffs[0]) + Math.abs(atOnce.profile[1][0] - 24) < 1e-6);
      return [
        inTurn.profile[0][0],
        atOnce.values.P,
        inTurn.values.P,
        inTurn.payoffs[0],
        atOnce.payoffs[1],
        inTurn.objective,
      ];
    },
    () => {
      const followers = example("three-firms").game.followers.map((firm) => ({ ...firm, stage: 1 }));
      const { strategy, profile, objective } = solve(example("three-firms", { followers }));
      return [strategy[0], profile[0][0], objective];
    },
  ],
  "lessons/three-firms",
);

checkLesson(
  "formula",
  [
    () => {
      const [w, d, p] = choicesIn(solve(example("supply-chain")));
      return [w - example("supply-chain").game.parameters.c, d - w, p - d, p];
    },
    () => {
      const [owner, chain] = [PageFormula.jointOptimum(example("supply-chain")), solve(example("supply-chain"))];
      return [owner.profile[1][0], ...[owner, chain].map(({ objective, payoffs }) => objective + sum(payoffs))];
    },
    () => {
      const [low, high] = [20, 28].map(
        (c) => solve(example("supply-chain", { parameters: { a: 100, c } })).profile[1][0],
      );
      return [high - low, high];
    },
  ],
  "lessons/supply-chain",
);

const [home, abroad, ...exporters] = example("export-subsidies").game.followers;
const abstaining = (country) => ({ ...country, variables: [{ ...country.variables[0], min: 0, max: 0 }] });

checkLesson(
  "formula",
  [
    () => {
      const followers = [abstaining(home), abstaining(abroad), ...exporters];
      const [war, peace] = [{}, { followers }].map((change) => solve(example("export-subsidies", change)));
      return [war.profile[0][0], war.payoffs[0], peace.payoffs[0]];
    },
    () => {
      const { profile, payoffs } = solve(
        example("export-subsidies", { followers: [home, abstaining(abroad), ...exporters] }),
      );
      return [profile[1][0], profile[0][0], payoffs[0]];
    },
    () => {
      const { strategy, objective, profile, payoffs } = solve(
        example("export-subsidies", { leader: home, followers: [abroad, ...exporters] }),
      );
      return [strategy[0], objective, profile[0][0], payoffs[0]];
    },
  ],
  "lessons/export-subsidies",
);

checkLesson(
  "formula",
  [
    () => {
      const choices = choicesIn(solve(example("listed-costs")));
      assert.equal(choices.pop(), 0);
      return choices;
    },
    () => [28, 20].map((last) => solve(example("listed-costs", { lists: { c: [10, 14, 20, last] } })).objective),
    () => {
      const followers = [{ ...example("listed-costs").game.followers[0], count: 5 }];
      const { strategy, profile } = solve(example("listed-costs", { followers, lists: { c: Array(5).fill(10) } }));
      return [strategy[0], profile.length, profile[4][0]];
    },
  ],
  "lessons/listed-costs",
);

checkLesson("coverage", [
  () => {
    const [{ strategy }, { covered, uncovered }] = [
      solve(example("harbour")),
      example("harbour").game.types[0].attacker,
    ];
    assert.equal(strategy[5], 0);
    return [uncovered[5], uncovered[0] + strategy[0] * (covered[0] - uncovered[0])];
  },
  () => [2, 1].map((target) => 100 * solve(example("harbour")).strategy[target]),
  () => {
    const { objective, profile } = respond(example("harbour"), [1, 1, 0, 0, 0, 0]);
    assert.equal(profile[0][2], 1);
    return [objective, solve(example("harbour")).objective];
  },
]);

checkLesson(
  "coverage",
  [
    () => {
      const { strategy, profile } = solve(example("airport"));
      assert.deepEqual([Math.max(...strategy), profile[1][1]], [strategy[3], 1]);
      return [-example("airport").game.types[1].defender.uncovered[3], 100 * strategy[3]];
    },
    () => {
      const types = example("airport").game.types.map((type, k) => ({ ...type, chance: 1 - k }));
      const { strategy } = solve(example("airport", { types }));
      return [100 * strategy[3], score(example("airport"), strategy).objective, solve(example("airport")).objective];
    },
    () => {
      const [two, three] = [2, 3].map((resources) => solve(example("airport", { resources })).objective);
      return [three - two, three];
    },
  ],
  "types-lesson",
);

checkLesson("flow", [
  () =>
    [0, 2].map(
      (subsidy) => 100 * PageFlow.basins(example("basins"), [subsidy, 0, 0, 0, 0, 0, 0, 0], 2).equilibria[1].chance,
    ),
  () =>
    [false, true].map(
      (selectionAware) =>
        solve(
          example(
            "basins",
            {},
            { method: "gradient", oracle: "random", steps: 600, learningRate: 0.05, start: undefined, selectionAware },
          ),
        ).objective,
    ),
  () => {
    const { exact, kkt } = PageFlow.continuum(example("continuum"), [3]);
    const speeds = kkt.arrows.map(([, speed]) => speed);
    assert.ok(Math.max(...speeds) - Math.min(...speeds) < 1e-6);
    return [exact, kkt.gradient, speeds[0]];
  },
]);
