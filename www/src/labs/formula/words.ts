// A typed game's result, in words.

import type { FormulaGame, Variable } from "#wasm";
import type { RunPoint } from "../../engine/run-job";
import { at } from "../../state/scenario";
import { largest, listed, rounded, roundedAtScale, withoutNoise } from "../../ui/format";
import type { Wording } from "../continuous/sentences";
import {
  boundedVariables,
  leaderVariables,
  members,
  minimizes,
  playerName,
  variableNames,
  variablesOf,
} from "./players-of";

/** A sentence names this many variables at most. */
const MOST_NAMED = 3;

const equations = (names: string[], values: string[]): string =>
  listed(names.map((name, k) => `${name} = ${values[k]}`));

/** How near the solver stays to a jump: as a share of its place or, beside 0, as a multiple of the noise. */
const HAIR = { share: 1e-5, noises: 100 };

/** Such as "just above 72". Absent unless the value is a hair from a round one, and that matters. */
export function besideJump(value: number, attained: boolean, noise = 0): string | undefined {
  const round = Number(withoutNoise(value, HAIR.noises * noise).toPrecision(4));
  const isBeside = round === 0 ? Math.abs(value) > noise : !attained && Math.abs(value / round - 1) < HAIR.share;
  return isBeside && value !== round ? `just ${value > round ? "above" : "below"} ${rounded(round, 4)}` : undefined;
}

/** The leader's best value, where no strategy quite reaches it. */
export const approached = (game: FormulaGame, value: string): string =>
  `${minimizes(game) ? "just over" : "almost"} ${value}`;

/** Like followers who all do the same are named once. Empty if there are too many variables to name. */
function choicesText(game: FormulaGame, { profile }: RunPoint): string {
  const scale = 1e-3 * largest(profile.flat().map(Math.abs));
  const shown = profile.map((own) => own.map((value) => roundedAtScale(value, scale)));
  const [only] = game.followers;
  if (
    only?.count !== undefined &&
    game.followers.length === 1 &&
    only.variables.length <= MOST_NAMED &&
    new Set(shown.map(String)).size === 1
  )
    return `${equations(variableNames(only.variables), at(shown, 0))}${profile.length > 1 ? " each" : ""}`;
  const names = variablesOf(members(game));
  return names.length > MOST_NAMED + 1 ? "" : equations(names, shown.flat());
}

/** Names the variables that rest on a bound. A bound of 0 and those of a yes or no go without saying. */
export function boundsText(game: FormulaGame, { strategy, profile }: RunPoint): string {
  const roles = members(game).map(({ role }) => role);
  const told = (variables: Variable[], choices: number[][]): string[] =>
    variables.flatMap(({ name, min, max, integer }, k) =>
      Object.entries(min === max || (integer && min === 0 && max === 1) ? {} : { lower: min, upper: max })
        .filter(([, bound]) => bound && choices.some((own) => Math.abs(at(own, k) - bound) <= 1e-7 * Math.abs(bound)))
        .map(([side, bound]) => `${name} is at its ${side} bound of ${rounded(bound)}`),
    );
  const held = [
    ...told(leaderVariables(game), [strategy]),
    ...game.followers.flatMap((follower, role) =>
      told(
        boundedVariables(game, follower),
        profile.filter((_, k) => roles[k] === role),
      ),
    ),
  ];
  const named =
    held.length > MOST_NAMED
      ? [...held.slice(0, MOST_NAMED - 1), `${held.length - MOST_NAMED + 1} more are at theirs`]
      : held;
  return held.length > 0 ? `Note that ${listed(named)}.` : "";
}

/** Empty where no constraint is shared. */
export function pricesText({ details: { prices = [] } }: RunPoint): string {
  if (prices.length === 0) return "";
  const shown = prices.map((price) => roundedAtScale(price, 1e-3 * largest(prices.map(Math.abs))));
  return prices.length === 1
    ? `The shared constraint’s price is ${shown[0]}.`
    : `The shared constraints’ prices are ${listed(shown)}.`;
}

export function wordingOf(game: FormulaGame): Wording {
  const variables = leaderVariables(game);
  const [names, many] = [variableNames(variables), variables.length > MOST_NAMED];
  const objective = minimizes(game) ? "the leader’s cost" : "the leader’s payoff";
  const equilibrium = (point: RunPoint): string => {
    if (!point.settled) return "The players reach no equilibrium.";
    const score = game.leader ? `, which puts ${objective} at ${rounded(point.objective)}` : "";
    const choices = choicesText(game, point);
    return choices
      ? `In equilibrium, ${choices}${score}.`
      : `The ${point.profile.length} players reach an equilibrium${score}.`;
  };
  return {
    objective,
    minimizes: minimizes(game),
    incentives: "choices",
    constraint: game.leader?.constraints?.length ? "Tightest constraint" : undefined,
    saysProof: true,
    equilibrium: variables.length === 0 ? equilibrium : undefined,
    chosen(strategy, value, attained, noise) {
      const choices = names.map((name, k) => {
        const hair = besideJump(at(strategy, k), attained, noise);
        return hair ? `${name} ${hair}` : `${name} = ${rounded(withoutNoise(at(strategy, k), noise))}`;
      });
      const amount = attained ? value : approached(game, value);
      const doing = `${playerName(game.leader?.name, 0)} chooses ${many ? "the values in its table" : listed(choices)}`;
      return minimizes(game)
        ? `${doing}, at a cost of ${amount}.`
        : `${doing}${names.length > 1 && !many ? "," : ""} and earns ${amount}.`;
    },
  };
}
