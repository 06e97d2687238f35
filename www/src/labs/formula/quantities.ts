// The whole outcome of a typed game: each player's choices and payoff, and each named expression.

import type { FormulaGame } from "#wasm";
import type { TypedOutcome } from "../../engine/tasks";
import { at } from "../../state/scenario";
import { largest, rounded, withoutNoise } from "../../ui/format";
import { type Content, dataTable, note } from "../../ui/parts";
import { leaderVariables, members, minimizes, namesOf, playerName } from "./players-of";

/** Its value in each of several outcomes. */
export type Quantity = [name: string, ...values: (number | undefined)[]];

/** Like followers who differ by less than this share do the same. */
const ALIKE = 1e-6;
/** Rounding is below this share of the largest choice. It has a ceiling, since a price may be small beside a quantity. */
const NOISE = { share: 1e-6, most: 1e-4 };
const MOST_ROWS = 40;

const areAlike = (values: number[]): boolean =>
  values.every((value) => Math.abs(value - at(values, 0)) <= ALIKE * Math.max(1e-3, Math.abs(value)));

/** Like followers who all do the same are listed once. */
export function quantities(game: FormulaGame, outcomes: TypedOutcome[]): Quantity[] {
  const row = (name: string, read: (outcome: TypedOutcome) => number | undefined): Quantity => [
    name,
    ...outcomes.map(read),
  ];
  const [leader, all] = [playerName(game.leader?.name, 0), members(game)];
  const earning = (isCost: boolean): string => (isCost ? "cost" : "payoff");
  const followers = game.followers.flatMap(({ name, count, variables, minimize }, role) => {
    const seats = [...all.keys()].filter((k) => all[k]?.role === role);
    const isUniform = outcomes.every(({ profile, payoffs = [] }) =>
      [...variables.map((_, v) => seats.map((k) => profile[k]?.[v] ?? 0)), seats.map((k) => payoffs[k] ?? 0)].every(
        areAlike,
      ),
    );
    return (isUniform ? seats.slice(0, 1) : seats).flatMap((k) => {
      const who = isUniform && count !== undefined ? `${playerName(name, role + 1)} (each)` : at(all, k).name;
      return [
        ...variables.map((variable, v) => row(`${who}: ${variable.name}`, ({ profile }) => profile[k]?.[v])),
        row(`${who}: ${earning(minimize !== undefined)}`, ({ payoffs }) => payoffs?.[k]),
      ];
    });
  });
  const named = [...new Set(outcomes.flatMap(({ values = {} }) => Object.keys(values)))];
  return [
    ...namesOf(leaderVariables(game)).map((name, k) => row(`${leader}: ${name}`, ({ strategy }) => strategy[k])),
    ...(game.leader ? [row(`${leader}: ${earning(minimizes(game))}`, ({ objective }) => objective)] : []),
    ...named.map((name) => row(name, ({ values = {} }) => new Map(Object.entries(values)).get(name))),
    ...followers,
  ];
}

export function outcomeTable(game: FormulaGame, columns: [heading: string, outcome: TypedOutcome][]): Content {
  const rows = quantities(
    game,
    columns.map(([, outcome]) => outcome),
  );
  const choices = columns.flatMap(([, { strategy, profile }]) => [...strategy, ...profile.flat()]);
  const noise = Math.min(NOISE.most, NOISE.share * largest(choices.map(Math.abs), 1e-6));
  const shown = rows
    .slice(0, MOST_ROWS)
    .map(([name, ...values]) => [name, ...values.map((value) => rounded(value && withoutNoise(value, noise), 4))]);
  return [
    dataTable("The whole outcome", [["The whole outcome", ...columns.map(([heading]) => heading)], ...shown]),
    note(
      rows.length > MOST_ROWS
        ? `These are ${MOST_ROWS} of ${rounded(rows.length, 7)} rows. “About this answer” saves every choice.`
        : "",
    ),
  ];
}
