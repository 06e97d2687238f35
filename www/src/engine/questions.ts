// Jobs that keep nothing between calls.

import type {
  Advice,
  Comparison,
  Estimate,
  Landscape,
  Oracle,
  Response,
  ResponseCurves,
  Scenario,
  Sensitivity,
  Solution,
} from "#wasm";
import { flat } from "./flat";
import { compareSelection, PageFormula, PageMatrix, PageModel, score, solve } from "./solver";

function withModel<T>(scenario: Scenario, work: (model: PageModel) => T): T {
  const model = new PageModel(scenario);
  try {
    return work(model);
  } finally {
    model.free();
  }
}

export function compare(scenario: Scenario): Comparison {
  return compareSelection(scenario);
}

export function sweepSelection(scenario: Scenario, parameter: string, values: number[]): [number, number, number][] {
  return PageMatrix.sweepSelection(scenario, parameter, flat(values));
}

export function playSelection(scenario: Scenario, rounds: number, seed: number): [number[], number[], number[]] {
  return PageMatrix.playSelection(scenario, rounds, seed);
}

export function advise(scenario: Scenario, strategy: number[], profile: number[][]): Advice | null {
  return withModel(scenario, (model) => model.advise(flat(strategy), flat(profile)));
}

export function sensitivity(scenario: Scenario, strategy: number[], profile: number[][]): Sensitivity {
  return withModel(scenario, (model) => model.sensitivity(flat(strategy), flat(profile)));
}

/** How an insurance game's customers respond when each share of every loss is covered. */
export function respondToCover(scenario: Scenario, shares: number[]): Response[] {
  const losses = scenario.game.kind === "insurance" ? scenario.game.losses : [];
  const plans = (share: number): number[] => [...losses.map((loss) => share * loss), ...losses.map(() => 0)];
  return withModel(scenario, (model) => shares.map((share) => model.respond(flat(plans(share)))));
}

export function scoreEach(scenario: Scenario, strategies: number[][]): Estimate[] {
  return strategies.map((strategy) => scoreUnder(scenario, strategy, "random"));
}

export function scoreUnder(scenario: Scenario, strategy: number[], oracle: Oracle): Estimate {
  return score({ ...scenario, solver: { ...scenario.solver, oracle } }, strategy);
}

/** A student's strategy and the search's, from the same starts. */
export function scoreAttempt(scenario: Scenario, strategy: number[]): { attempt: Estimate; best: Solution } {
  const searching: Scenario = { ...scenario, solver: { ...scenario.solver, method: "search", start: undefined } };
  return { attempt: score(searching, strategy), best: solve(searching) };
}

export function landscape(scenario: Scenario, resolution: number): Landscape {
  return PageFormula.landscape(scenario, resolution);
}

export function responseCurves(scenario: Scenario, strategy: number[]): ResponseCurves {
  return PageFormula.responseCurves(scenario, strategy);
}
