// A security game's targets and teams, as editable grids.

import type { Defender, SecurityGame } from "#wasm";
import type { GridAxis, GridModel } from "../../grid/model";
import { at, namesOf, namesOr, nextName, type Of } from "../../state/scenario";

export type Patrols = Of<"security">;

export const targetNames = (game: SecurityGame): string[] =>
  namesOr(game.targetNames, game.attractiveness.length, "Target");

export const teamNames = ({ defenders }: SecurityGame): string[] => namesOf(defenders, "Team");

/** Each entry of a strategy or a flat profile: whose it is, and for which target. */
export const assignments = ({ defenders }: SecurityGame): { team: number; target: number }[] =>
  defenders.flatMap(({ targets }, team) => targets.map((target) => ({ team, target })));

/** Finds a team's entry for a target, if the team reaches it. */
export function entryFinder(game: SecurityGame): (target: number, team: number) => number | undefined {
  const entries = new Map(assignments(game).map(({ team, target }, entry) => [`${target},${team}`, entry]));
  return (target, team) => entries.get(`${target},${team}`);
}

function dropTarget(defender: Defender, target: number): void {
  const place = defender.targets.indexOf(target);
  if (place >= 0) for (const list of [defender.targets, defender.penalties]) list.splice(place, 1);
}

function targetAxis(game: SecurityGame): GridAxis<Patrols> {
  return {
    noun: "target",
    names: targetNames(game),
    rename: (draft, index, name) =>
      Object.assign(draft.game, { targetNames: targetNames(draft.game).with(index, name) }),
    add: ({ game: draft }) => {
      draft.attractiveness.push(0);
      draft.leaderPenalties.push(-1);
      draft.targetNames?.push(nextName("Target", draft.targetNames));
    },
    remove: ({ game: draft }, index) => {
      for (const list of [draft.attractiveness, draft.leaderPenalties, draft.targetNames]) list?.splice(index, 1);
      for (const defender of draft.defenders) {
        dropTarget(defender, index);
        defender.targets = defender.targets.map((target) => (target > index ? target - 1 : target));
      }
    },
  };
}

/** The teams, after the columns named in `first`. */
function teamAxis(game: SecurityGame, first: string[]): GridAxis<Patrols> {
  return {
    noun: "team",
    names: [...first, ...teamNames(game)],
    fixed: first.length,
    rename: (draft, index, name) => Object.assign(at(draft.game.defenders, index - first.length), { name }),
    add: ({ game: { defenders } }) =>
      defenders.push({ name: nextName("Team", teamNames(game)), targets: [0], penalties: [-1], effort: 0.5 }),
    remove: (draft, index) => draft.game.defenders.splice(index - first.length, 1),
  };
}

export function targetsGrid(game: SecurityGame): GridModel<Patrols> {
  const own = (of: SecurityGame): number[][] => [of.attractiveness, of.leaderPenalties];
  return {
    label: "Targets",
    rows: targetAxis(game),
    columns: teamAxis(game, ["Lure", "Park"]),
    allowsEmpty: true,
    get: (target, column) => {
      const defender = game.defenders[column - 2];
      return defender ? (defender.penalties[defender.targets.indexOf(target)] ?? "") : own(game)[column]?.[target];
    },
    set: (draft, target, column, _, entry) => {
      const defender = draft.game.defenders[column - 2];
      if (!defender) own(draft.game)[column]?.splice(target, 1, Number(entry));
      else if (entry === "") dropTarget(defender, target);
      else {
        if (!defender.targets.includes(target)) defender.targets.push(target);
        defender.penalties[defender.targets.indexOf(target)] = Number(entry);
      }
    },
  };
}

export function effortGrid(game: SecurityGame): GridModel<Patrols> {
  return {
    label: "Teams",
    rows: { names: teamNames(game) },
    columns: { names: ["Effort"] },
    get: (team) => game.defenders[team]?.effort,
    set: (draft, team, _column, _part, entry) =>
      Object.assign(at(draft.game.defenders, team), { effort: Number(entry) }),
  };
}
