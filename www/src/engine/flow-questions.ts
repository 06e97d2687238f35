// Jobs about equilibrium flow.

import type { Basins, PayoffCurve, Scenario, Solution } from "#wasm";
import { PageFlow, Run, withFreed } from "./solver";

export { checkConditions } from "./solver";

export interface BasinsScene {
  basins: Basins;
  path: [number, number][];
  curve: PayoffCurve;
}

/** Everything that a drag changes, in one answer, so that the pictures never disagree. */
export function basinsScene(
  scenario: Scenario,
  strategy: number[],
  resolution: number,
  entry: number,
  values: number[],
  start: number[],
): BasinsScene {
  return {
    basins: PageFlow.basins(scenario, strategy, resolution),
    path: PageFlow.path(scenario, strategy, start),
    curve: PageFlow.payoffCurve(scenario, strategy, entry, values),
  };
}

export const { continuum } = PageFlow;

export interface RaceRun {
  /** The expected payoff at each of the race's steps. */
  expected: number[];
  solution: Solution;
}

export interface Race {
  steps: number[];
  paper: RaceRun;
  aware: RaceRun;
}

/** Faster than the usual rate, so that a short race can cross from one basin to the other. */
const RACE_RATE = 0.05;

/** Algorithm 1 from no subsidies, with and without the selection term. */
export function race({ version, game, solver }: Scenario, steps: number[]): Race {
  const enter = (selectionAware: boolean): RaceRun => {
    const scenario: Scenario = {
      version,
      game,
      solver: {
        learningRate: RACE_RATE,
        ...solver,
        start: undefined,
        method: "gradient",
        oracle: "random",
        steps: steps.at(-1),
        selectionAware,
      },
    };
    return withFreed(new Run(scenario), (run) => {
      const expected = steps.map((step) => {
        while (run.steps < step && run.step());
        return PageFlow.basins(scenario, run.snapshot().strategy, 2).expected;
      });
      while (run.advance());
      return { expected, solution: run.solution() as Solution };
    });
  };
  return { steps, paper: enter(false), aware: enter(true) };
}
