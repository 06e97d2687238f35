// What follows the picture: why the answer is best, how rules of thumb compare, and a week of patrols.

import type { CoverageGame } from "#wasm";
import type { RunPoint } from "../../engine/run-job";
import { at } from "../../state/scenario";
import { counted, listed, rounded } from "../../ui/format";
import { type Content, dataTable, note } from "../../ui/parts";
import type { Outcome } from "../continuous/outcome";
import { attackedBy, payoffAt } from "./bars";
import { type Coverage, targetNames, typeNames } from "./grids";

const DAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
/** A day's patrol names this many targets at most. */
const MOST_NAMED = 8;
/** Fewer guards than this are rounding. */
const NO_GUARDS = 1e-6;

export const guardsText = (count: number): string => `${rounded(count)} ${rounded(count) === "1" ? "guard" : "guards"}`;

export function attackText(game: CoverageGame, point: RunPoint): string {
  const [targets, names] = [targetNames(game), typeNames(game)];
  const picks = names.map((name, type) => `${name} picks ${targets[attackedBy(point, type)]}`);
  return names.length > 3 ? "" : `${listed(picks)}.`;
}

/** The argument behind the solver's bound, where that is met. */
export function proofNote({ scenario: { game }, now, best }: Outcome<Coverage>): Content {
  if (!best || !now.bound?.proved || now.bound.gap > NO_GUARDS * Math.max(1, Math.abs(now.objective))) return [];
  const ties =
    "Among tied targets the attacker picks the defender’s favourite, since covering that one slightly less would break the tie.";
  if (!now.details.levelled?.[0])
    return note(
      `Why nothing does better: for every combination of targets that the attackers could pick, the best coverage was either worked out or shown to fall short. ${ties}`,
    );
  const [level, spare] = [rounded(payoffAt(now, "attacker", 0, attackedBy(now, 0))), -at(now.constraints, 0)];
  const floor =
    spare > NO_GUARDS
      ? `one target is worth ${level} to the attacker even when it is always covered, so more guards would not help`
      : `holding every target below ${level} would take more than ${guardsText(game.resources)}`;
  return note(
    `Why nothing does better: ${floor}. So the attacker gets at least ${level}, and no target that it would attack can be covered more than here. ${ties}`,
  );
}

export const comparisonTable = ({ now: { objective, details }, best }: Outcome<Coverage>): Content =>
  dataTable("Ways to guard", [
    ["Way to guard", "Defender’s payoff"],
    [best ? "The best coverage" : "This coverage", objective],
    ["Every target alike", at(details.evenly, 0)],
    ["Always the most valuable targets", at(details.mostValuable, 0)],
  ]);

export function weekTable({ scenario: { game }, now }: Outcome<Coverage>): Content {
  const targets = targetNames(game);
  const patrol = (day: number): string => {
    const guarded = targets.filter((_, k) => now.details.week?.[day * targets.length + k]);
    const rest = guarded.length > MOST_NAMED ? [counted(guarded.length - MOST_NAMED, "other")] : [];
    return [...guarded.slice(0, MOST_NAMED), ...rest].join(", ") || "Nothing";
  };
  return [
    dataTable("A week of patrols", [["A sample week", "Guarded"], ...DAYS.map((name, day) => [name, patrol(day)])]),
    note(
      "Each day is a draw from the coverage. A real defender must draw afresh, or the attacker would learn the week.",
    ),
  ];
}
