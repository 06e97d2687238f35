// Who moves first: the same formulas with everyone moving at once, beside the leader's outcome.

import type { FormulaGame, ReactionCurves, Simultaneous } from "#wasm";
import type { RunPoint } from "../../engine/run-job";
import type { TypedOutcome } from "../../engine/tasks";
import type { FigureLayer } from "../../plot/figure";
import { rimmedDots } from "../../plot/figures";
import { largest, rounded, roundedAtScale } from "../../ui/format";
import { type Content, warning } from "../../ui/parts";
import type { Outcome, OutcomeFigure } from "../continuous/outcome";
import { responseFigure } from "./figures";
import { everyone, type FormulaScenario, variablesOf } from "./players-of";

const namesOf = (game: FormulaGame): string[] => everyone(game).map(({ name }) => name);

/** Whether both outcomes are points of one plane. */
export const isPlanar = (game: FormulaGame): boolean =>
  String(everyone(game).map(({ variables }) => variables.length)) === "1,1";

export const choicesAt = ({ strategy, profile }: RunPoint): number[] => [...strategy, ...profile.flat()];

export const asOutcome = ({
  profile: [strategy = [], ...profile],
  payoffs: [objective = 0, ...payoffs],
  values,
}: Simultaneous): TypedOutcome => ({ strategy, profile, objective, payoffs, values });

export function simultaneousCautions({ converged, regret, leaderRange }: Simultaneous): Content {
  return [
    warning(
      converged
        ? ""
        : `Moving at once, the players reached no equilibrium: in the column shown, one could still gain ${rounded(regret, 2)}.`,
    ),
    warning(
      leaderRange &&
        `Moving at once has several equilibria, which pay the leader from ${rounded(leaderRange[0])} to ${rounded(leaderRange[1])}. The table shows one.`,
    ),
  ];
}

/** `start` takes a clicked strategy. */
export function reactionFigure(
  { scenario: { game }, now, path, best }: Outcome<FormulaScenario>,
  nash: Simultaneous,
  { responses, equalPayoff }: ReactionCurves,
  start?: (strategy: number[]) => void,
): OutcomeFigure {
  const [leader, follower] = namesOf(game);
  const scale = largest(responses.window.flat().map(Math.abs));
  const told = (point: number[]): string => point.map((value) => roundedAtScale(value, scale)).join(", ");
  const trail: FigureLayer[] =
    path.length > 0
      ? [{ mark: "line", ink: "text", size: 3, name: "The gradient’s path", rows: path.map(choicesAt) }]
      : [];
  return {
    ...responseFigure(variablesOf(everyone(game)), namesOf(game), responses, now),
    title: "Reaction curves, and who moves first",
    square: true,
    layers: [
      { mark: "line", ink: "blue", name: `${leader}’s reaction`, rows: responses.first },
      { mark: "line", ink: "orange", name: `${follower}’s reaction`, rows: responses.second },
      { mark: "segments", ink: "green", size: 1.5, name: `Equal payoff to ${leader}`, rows: equalPayoff.flat() },
      ...trail,
      ...(nash.converged
        ? rimmedDots([nash.profile.flat()], "purple", `Nash, all at once: ${told(nash.profile.flat())}`)
        : []),
      ...rimmedDots([choicesAt(now)], "text", `${best ? "Stackelberg" : "Now"}: ${told(choicesAt(now))}`),
    ],
    note: `Moving at once, they meet where the reactions cross. Moving first, ${leader} picks the best point on ${follower}’s.`,
    pick: start && { hint: "Click or drag to try a choice.", drags: true, at: (x) => start([x]) },
    placesOf: (point) => [choicesAt(point)],
  };
}
