// The whole outcome of a typed game: each player's choices and payoff, and each named expression.

import type { FormulaGame } from "#wasm";
import type { TypedOutcome, TypedOutcomes } from "../../engine/typed-outcomes";
import { at } from "../../state/scenario";
import { largest, rounded, withoutNoise } from "../../ui/format";
import { type Content, dataTable, note } from "../../ui/parts";
import { type Numbers, numbered } from "../figure/caption";
import type { Quantities, Quantity } from "../naming";
import { hasStages, ORDINALS, stageOf, stagesOf } from "./order";
import { everyone, leaderVariables, members, minimizes, playerName, variableNames } from "./players-of";
import { approached, besideJump } from "./words";

/** Like followers who differ by less than this share do the same. */
const ALIKE = 1e-6;
/** Rounding is below this share of the largest choice. It has a ceiling, since a price may be small beside a quantity. */
const NOISE = { share: 1e-6, most: 1e-4 };
const MOST_ROWS = 40;

const areAlike = (values: number[]): boolean =>
  values.every((value) => Math.abs(value - at(values, 0)) <= ALIKE * Math.max(1e-3, Math.abs(value)));

const earning = (isCost: boolean): string => (isCost ? "cost" : "payoff");

function columnsOf(game: FormulaGame, { own, atOnce, joint }: TypedOutcomes): [string, TypedOutcome][] {
  const atOnceOrLed = own.strategy.length === 0 ? "Equilibrium" : `${playerName(game.leader?.name, 0)} first`;
  const first = hasStages(game) ? "In turn" : atOnceOrLed;
  const all: [string, TypedOutcome | undefined][] = [
    [first, own],
    ["All at once", atOnce],
    ["Joint optimum", joint],
  ];
  return all.filter((column): column is [string, TypedOutcome] => Boolean(column[1]));
}

/** What the joint optimum makes best. A leader that only keeps the score is no player. */
function total(game: FormulaGame, outcomes: TypedOutcome[]): Quantity {
  const skipped = leaderVariables(game).length > 0 ? 0 : 1;
  const players = everyone(game).slice(skipped);
  const isCost = players.every((player) => player.minimizes);
  const sum = ({ objective, payoffs = [] }: TypedOutcome): number =>
    [objective, ...payoffs]
      .slice(skipped)
      .map((value, k) => (players[k]?.isLater ? 0 : players[k]?.minimizes === isCost ? value : -value))
      .reduce((sum, value) => sum + value, 0);
  return { name: `Total ${earning(isCost)}`, values: outcomes.map(sum) };
}

/** Like followers who all do the same are listed once. */
export function quantities(game: FormulaGame, compared: TypedOutcomes): Quantities {
  const columns = columnsOf(game, compared);
  const outcomes = columns.map(([, outcome]) => outcome);
  const row = (
    name: string,
    read: (outcome: TypedOutcome) => number | undefined,
    leaders?: Quantity["leaders"],
  ): Quantity => ({ name, leaders, values: outcomes.map(read) });
  const [leader, all] = [playerName(game.leader?.name, 0), members(game)];
  const inOrder = hasStages(game) ? stagesOf(game).flat() : game.followers;
  const followers = inOrder.flatMap((player) => {
    const [{ name, count, variables }, role] = [player, game.followers.indexOf(player)];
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
        ...(at(all, k).isLater ? [] : [row(`${who}: ${earning(at(all, k).minimizes)}`, ({ payoffs }) => payoffs?.[k])]),
      ].map((each) => ({ ...each, stage: stageOf(game, player) }));
    });
  });
  const named = [...new Set(outcomes.flatMap(({ values = {} }) => Object.keys(values)))];
  const payoff = row(`${leader}: ${earning(minimizes(game))}`, ({ objective }) => objective, "payoff");
  const expressions = named.map((name) => row(name, ({ values = {} }) => new Map(Object.entries(values)).get(name)));
  const choices = variableNames(leaderVariables(game)).map((name, k) =>
    row(`${leader}: ${name}`, ({ strategy }) => strategy[k], "choice"),
  );
  const rows = [
    ...[...choices, ...(game.leader ? [payoff] : [])].map((each) => ({ ...each, stage: choices[0] && 0 })),
    ...(hasStages(game) ? [...followers, ...expressions] : [...expressions, ...followers]),
    ...(compared.joint ? [total(game, outcomes)] : []),
  ];
  return { columns: columns.map(([heading]) => heading), rows };
}

function noiseOf(outcomes: TypedOutcome[]): number {
  const choices = outcomes.flatMap(({ strategy, profile }) => [...strategy, ...profile.flat()]);
  return Math.min(NOISE.most, NOISE.share * largest(choices.map(Math.abs), 1e-6));
}

/** By the names that a question has for them. Like followers' variables have a value only where they all agree. */
export function numbersOf(game: FormulaGame, outcome: TypedOutcome): Numbers {
  const [{ strategy, profile, payoffs = [], values }, all, noise] = [outcome, members(game), noiseOf([outcome])];
  const chosen = game.followers.flatMap(({ variables }, role) =>
    variables.map(({ name }, v): [string, number | undefined] => {
      const each = profile.flatMap((own, k) => (all[k]?.role === role ? (own[v] ?? []) : []));
      return [name, areAlike(each) ? each[0] : undefined];
    }),
  );
  const named: [string, number | undefined][] = [
    ...variableNames(leaderVariables(game)).map((name, k): [string, number] => [name, at(strategy, k)]),
    ...chosen,
    ...Object.keys(game.define ?? {}).map((name): [string, undefined] => [name, undefined]),
    ...Object.entries(values ?? {}),
  ];
  const plain = named.map(([name, value]) => [name, value && withoutNoise(value, noise)]);
  return {
    ...numbered(
      "payoff",
      payoffs.map((payoff) => withoutNoise(payoff, noise)),
    ),
    ...Object.fromEntries(plain),
  };
}

export function outcomeTable(game: FormulaGame, compared: TypedOutcomes, strategyNoise?: number): Content {
  const { columns, rows } = quantities(game, compared);
  const noise = noiseOf(columnsOf(game, compared).map(([, outcome]) => outcome));
  const text = (value: number | undefined, role: Quantity["leaders"]): string => {
    const figure = rounded(value && withoutNoise(value, noise), 4);
    const { attained = true } = compared.own;
    if (role === "payoff" && !attained) return approached(game, figure);
    return (role === "choice" && besideJump(value ?? 0, attained, strategyNoise)) || figure;
  };
  const who = (row = ""): string => row.slice(0, row.lastIndexOf(":"));
  const shown = rows
    .slice(0, MOST_ROWS)
    .map(({ name, leaders, stage, values }, place) => [
      name,
      ...(hasStages(game)
        ? [
            stage === rows[place - 1]?.stage && who(name) === who(rows[place - 1]?.name)
              ? ""
              : (ORDINALS[stage ?? -1] ?? ""),
          ]
        : []),
      ...values.map((value, k) => text(value, k === 0 ? leaders : undefined)),
    ]);
  return [
    dataTable("The whole outcome", [
      ["The whole outcome", ...(hasStages(game) ? ["Moves"] : []), ...columns],
      ...shown,
    ]),
    note(
      rows.length > MOST_ROWS
        ? `These are ${MOST_ROWS} of ${rounded(rows.length, 7)} rows. “About this answer” saves them all.`
        : "",
    ),
  ];
}
