// The three leaders, side by side.

import { html, type TemplateResult } from "lit";
import type { ActionValues, Choice, Comparison, SelectionGame } from "#wasm";
import type { Figure } from "../../plot/figure";
import { barFigure, lineFigure, type Series } from "../../plot/figures";
import { at, range } from "../../state/scenario";
import type { Row } from "../../ui/download";
import { percent, rounded } from "../../ui/format";
import { dataTable } from "../../ui/parts";
import { actionNames } from "../normal-form";
import { planNames } from "./grids";

/** `belief` is the value of a plan that this leader goes by. */
export const LEADERS = [
  {
    key: "optimistic",
    name: "Optimistic",
    assumes: "counts on the best equilibrium",
    belief: "optimistic",
    ink: "orange",
  },
  { key: "pessimistic", name: "Pessimistic", assumes: "fears the worst", belief: "pessimistic", ink: "purple" },
  { key: "stochastic", name: "Stochastic", assumes: "weighs them by chance", belief: "expected", ink: "blue" },
] as const;

const chosen = ({ actions, choice }: Comparison, key: keyof Choice): ActionValues => at(actions, choice[key]);

export function leaderRows(game: SelectionGame, comparison: Comparison): Row[] {
  const rows = LEADERS.map(({ key, name, belief }) => [
    name,
    at(planNames(game), comparison.choice[key]),
    chosen(comparison, key)[belief],
    chosen(comparison, key).expected,
  ]);
  return [["Leader", "Chooses", "Expects", "Really earns"], ...rows];
}

/** `rows` are as `leaderRows` gives them. */
export function leadersTable([header = [], ...rows]: Row[]): TemplateResult {
  const described = rows.map(([name, plan = "", expects, earns], k) => [
    html`${name}<small>${LEADERS[k]?.assumes}</small>`,
    plan,
    rounded(Number(expects)),
    html`<strong>${rounded(Number(earns))}</strong>`,
  ]);
  return dataTable("The three leaders", [header, ...described]);
}

/** `choice` is the stochastic leader's. The earnings are in the order of `LEADERS`. */
export const story = (choice: string, [optimist, pessimist, stochastic]: string[]): string =>
  `A leader who weighs the odds picks ${choice} and earns ${stochastic}. An optimist ends up with ${optimist}, and a pessimist with ${pessimist}.`;

/** What each of the `LEADERS` really earns. */
export const earnings = (comparison: Comparison): number[] =>
  LEADERS.map(({ key }) => chosen(comparison, key).expected);

export function verdict(game: SelectionGame, comparison: Comparison): string {
  const [optimist, pessimist, stochastic] = earnings(comparison);
  const plan = planNames(game)[comparison.choice.stochastic];
  if (optimist === stochastic && pessimist === stochastic)
    return `Here the assumption does not matter: all three leaders earn ${rounded(stochastic)}.`;
  return story(
    plan ?? "",
    [optimist, pessimist, stochastic].map((earned) => rounded(earned)),
  );
}

/** The lines often coincide, so each has its own width and dashes. */
export function series(values: (leader: number) => number[]): Series[] {
  return LEADERS.map(({ name, ink }, k) => ({
    name,
    ink,
    values: values(k),
    dashed: k === 1,
    width: k === 0 ? 4.5 : 2.25,
  }));
}

export function sweepFigure(parameter: string, now: number, values: number[], earned: number[][]): Figure {
  const lines = series((leader) => earned.map((row) => at(row, leader)));
  return lineFigure(
    `What each leader earns, as ${parameter} changes`,
    { label: parameter },
    { label: "Payoff", include: 0 },
    values,
    lines,
    {
      more: [{ mark: "upright", ink: "grey", rows: [[now]], open: true, name: `${parameter} now` }],
    },
  );
}

export function plansFigure(game: SelectionGame, { actions }: Comparison): Figure {
  const values = (key: "pessimistic" | "expected" | "optimistic"): number[] => actions.map((action) => action[key]);
  return barFigure("What each plan can earn the leader", "Plan", planNames(game), { label: "Payoff" }, [
    { name: "At its best equilibrium", ink: "orange", values: values("optimistic") },
    { name: "On average", ink: "blue", values: values("expected") },
    { name: "At its worst", ink: "purple", values: values("pessimistic") },
  ]);
}

export function playFigure(averages: number[][], comparison: Comparison, played: number): Figure {
  const lines = series((leader) => at(averages, leader).slice(0, played)).map((line) => ({
    ...line,
    dashed: false,
    width: 2,
  }));
  const limits = LEADERS.map(({ key }) => [chosen(comparison, key).expected]);
  const rounds = range(played).map((k) => k + 1);
  return lineFigure(
    "Average payoff so far",
    { label: "Round", range: [0, at(averages, 0).length], whole: true },
    { label: "Payoff" },
    rounds,
    lines,
    {
      more: [{ mark: "level", ink: "grey", rows: limits, open: true, name: "Expected" }],
    },
  );
}

/** An equilibrium in words: "Top, Left", or each follower's mix. */
export function equilibriumName(game: SelectionGame, plan: number, profile: number[][]): string {
  const names = actionNames(at(game.actions, plan));
  const mixes = profile.map((mix, follower) =>
    mix.flatMap((chance, k) =>
      chance === 0 ? [] : [`${chance === 1 ? "" : `${percent(chance)} `}${names[follower]?.[k]}`],
    ),
  );
  return mixes.map((mix) => mix.join(" + ")).join(mixes.every((mix) => mix.length === 1) ? ", " : "; ");
}
