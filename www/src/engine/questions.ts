// Jobs that keep nothing between calls.

import type {
  Advice,
  Answers,
  Block,
  BlockOptions,
  CommitmentAnalysis,
  EquilibriumList,
  Estimate,
  Oracle,
  Prospects,
  Reading,
  Response,
  Scenario,
} from "#wasm";
import type { Of } from "../state/scenario";
import { flat } from "./flat";
import { PageFormula, PageMatrix, PageModel, PageScenario, PageTable, score, withFreed } from "./solver";
import { measure } from "./tasks";

export { compareSelection, exportNfg, importGame, toLink } from "./solver";
export const { check } = PageScenario;
export const { diagram, jointOptimum, landscape, levelCurves, payoffGraph, responseCurves, simultaneous } = PageFormula;
export const { playSelection } = PageMatrix;

export const { gameCsv, readFile } = PageTable;

/** Each row comes as JSON, since receiving a million cells at once would stop the page. */
export function readPastedByRow(
  text: string,
  options: BlockOptions,
  answers: Answers,
): Reading<Omit<Block, "cells"> & { rows: string[] }> {
  const reading = PageTable.readPasted(text, options, answers);
  if ("question" in reading) return reading;
  const { cells, ...names } = reading.value;
  return { ...reading, value: { ...names, rows: cells.map((row) => JSON.stringify(row)) } };
}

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

export function prospectsAt(scenario: Scenario, mixes: number[][], starts: number): Prospects[] {
  return withFreed(new PageModel(scenario), (model) => mixes.map((mix) => measure(model, scenario, mix, starts)));
}

export const analyseCommitment = ({ game }: Of<"commitment">): CommitmentAnalysis =>
  PageMatrix.analyseCommitment(game.payoffs);

/** The follower's best replies to a mix and, if it chooses by logit, what the leader then gets. */
export function replyTo(
  scenario: Of<"commitment">,
  mix: number[],
): { replies: [column: number, value: number][]; smoothed?: number } {
  const { payoffs, rationality } = scenario.game;
  const [logit] = rationality === undefined ? [] : prospectsAt(scenario, [mix], 1);
  return { replies: PageMatrix.replies(payoffs, flat(mix)), smoothed: logit?.expected };
}
