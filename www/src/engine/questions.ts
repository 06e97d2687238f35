// Jobs that keep nothing between calls.

import type { Advice, EquilibriumList, Estimate, Oracle, Response, Scenario, Sensitivity, Solution } from "#wasm";
import { flat } from "./flat";
import { PageFormula, PageMatrix, PageModel, PageScenario, score, solve, withFreed } from "./solver";

export { compareSelection, importGame, toLink } from "./solver";
export const { check } = PageScenario;
export const { landscape, responseCurves } = PageFormula;
export const { playSelection } = PageMatrix;

export function sweepSelection(scenario: Scenario, parameter: string, values: number[]): [number, number, number][] {
  return PageMatrix.sweepSelection(scenario, parameter, flat(values));
}

/** One list for each of a game's matrices. */
export function listEquilibria({ game }: Scenario): EquilibriumList[] {
  if (game.kind === "subsidy") return [PageMatrix.listEquilibria(game.payoffs, {})];
  if (game.kind !== "selection") return [];
  return game.actions.map(({ payoffs }) => PageMatrix.listEquilibria(payoffs, game.parameters ?? {}));
}

export function advise(scenario: Scenario, strategy: number[], profile: number[][]): Advice | null {
  return withFreed(new PageModel(scenario), (model) => model.advise(flat(strategy), flat(profile)));
}

export function sensitivity(scenario: Scenario, strategy: number[], profile: number[][]): Sensitivity {
  return withFreed(new PageModel(scenario), (model) => model.sensitivity(flat(strategy), flat(profile)));
}

/** How an insurance game's customers respond when each share of every loss is covered. */
export function respondToCover(scenario: Scenario, shares: number[]): Response[] {
  const losses = scenario.game.kind === "insurance" ? scenario.game.losses : [];
  const plans = (share: number): number[] => [...losses.map((loss) => share * loss), ...losses.map(() => 0)];
  return withFreed(new PageModel(scenario), (model) => shares.map((share) => model.respond(flat(plans(share)))));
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
