// What each target is worth to the attacker. Guards press the tallest bars down to one level.

import type { CoverageGame } from "#wasm";
import type { RunPoint } from "../../engine/run-job";
import { asCurve } from "../../plot/curves";
import type { FigureLayer } from "../../plot/figure";
import { type Label, labels, rimmedDots } from "../../plot/figures";
import type { Ink } from "../../plot/palette";
import { at, range } from "../../state/scenario";
import { largest, percent, rounded } from "../../ui/format";
import type { OutcomeFigure } from "../continuous/outcome";
import type { Scene } from "../continuous/parts";
import { type Coverage, targetNames, typeNames } from "./grids";

/** The defender's is blue. */
const INKS: Ink[] = ["orange", "purple", "green", "red", "grey"];
/** The share of a target's place that its bars take. */
const WIDTH = 0.72;
/** Up to this many targets have their coverage written above them. */
const MOST_LABELLED = 12;

/** A finger that moves up or down scrolls the page. */
const HINT = `${matchMedia("(pointer: coarse)").matches ? "Tap lower on a bar" : "Drag a bar down"} to cover it more.`;

export const attackedBy = ({ profile }: RunPoint, type: number): number => at(profile, type).indexOf(1);

/** One side's payoff from one type's attack. */
export const payoffAt = (point: RunPoint, side: "attacker" | "defender", type: number, target: number): number =>
  at(point.details[`${side}Values`], type * point.strategy.length + target);

/** Where the guards do not go round, the other targets give way. */
function withCoverage({ resources }: CoverageGame, coverage: number[], target: number, wanted: number): number[] {
  const own = Math.min(Math.max(0, Math.round(100 * wanted) / 100), 1, resources);
  const others = coverage.reduce((sum, each, k) => sum + (k === target ? 0 : each), 0);
  const share = others > resources - own ? (resources - own) / others : 1;
  return coverage.map((each, k) => (k === target ? own : share * each));
}

export function valuesFigure({ outcome: { scenario, now }, pick }: Scene<Coverage>): OutcomeFigure {
  const [{ game }, { types }, coverage] = [scenario, scenario.game, now.strategy];
  const [targets, attackers, thickness] = [targetNames(game), typeNames(game), WIDTH / types.length];
  const left = (type: number, target: number): number => target - WIDTH / 2 + type * thickness;
  const worth = (type: number, target: number): number => payoffAt(now, "attacker", type, target);
  const stakes = types.flatMap(({ attacker }) => [0, ...attacker.covered, ...attacker.uncovered]);
  const [top, bottom] = [largest(stakes), -largest(stakes.map((value) => -value))];
  const room = 0.08 * (top - bottom || 1);
  const boxes = (type: number, from: (target: number) => number): number[][] =>
    targets.map((_, k) => [left(type, k), from(k), left(type + 0.94, k), worth(type, k)]);
  const attacks = (point: RunPoint): number[][] =>
    types.map((_, type) => {
      const target = attackedBy(point, type);
      return [left(type + 0.47, target), payoffAt(point, "attacker", type, target)];
    });
  const inkOf = (type: number): Ink => at(INKS, type % INKS.length);
  const layers: FigureLayer[] = [
    { mark: "level", ink: "grey", size: 1, rows: [[0]] },
    {
      mark: "boxes",
      ink: "blue",
      opacity: 0.22,
      name: "Taken away by guards",
      rows: types.flatMap(({ attacker }, type) => boxes(type, (k) => at(attacker.uncovered, k))),
    },
    ...types.map((_, type): FigureLayer => {
      const name = types.length > 1 ? `Worth to ${attackers[type]}` : "Worth to the attacker";
      return { mark: "boxes", ink: inkOf(type), name, rows: boxes(type, () => 0) };
    }),
    ...asCurve(
      "The best on offer",
      attacks(now).map(([, value = 0], type) => ({
        mark: "level",
        ink: inkOf(type),
        name: type === 0 ? "The best on offer" : undefined,
        open: true,
        size: 1.5,
        rows: [[value]],
      })),
    ),
    ...rimmedDots(attacks(now), "text", "Attacked"),
  ];
  const written = targets.map((_, k): Label => {
    const highest = largest(types.flatMap(({ attacker }, type) => [0, at(attacker.uncovered, k), worth(type, k)]));
    return [[k, highest + room / 2, 0.95], percent(at(coverage, k))];
  });
  const drag = (x: number, y: number): void => {
    const target = Math.max(0, Math.min(targets.length - 1, Math.round(x)));
    const type = Math.max(0, Math.min(types.length - 1, Math.floor((x - left(0, target)) / thickness)));
    const { covered, uncovered } = at(types, type).attacker;
    const wanted = (y - at(uncovered, target)) / (at(covered, target) - at(uncovered, target));
    if (Number.isFinite(wanted)) pick?.(withCoverage(game, coverage, target, wanted));
  };
  const isLabelled = targets.length <= MOST_LABELLED;
  return {
    title: "What each target is worth to the attacker",
    x: { label: "Target", categories: targets, range: [-0.5, targets.length - 0.5] },
    y: { label: "Attacker’s payoff", range: [bottom - room / 4, top + room] },
    layers: [...layers, ...asCurve("Coverage", isLabelled ? [labels(written)] : [])],
    note: isLabelled ? "Above each bar is its chance of being covered." : undefined,
    pick: pick && { hint: HINT, drags: true, from: attacks(now)[0], at: drag },
    placesOf: attacks,
    table: () => [
      ["Target", "Coverage", ...attackers.map((name) => `Worth to ${name}`)],
      ...targets.map((name, k) => [name, at(coverage, k), ...range(types.length).map((type) => worth(type, k))]),
    ],
    tooltip: (x) => {
      const k = Math.round(x);
      const lines = (): string[] => attackers.map((name, type) => `Worth to ${name}: ${rounded(worth(type, k))}`);
      return targets[k] && [`${targets[k]}, covered ${percent(at(coverage, k))}`, ...lines()].join("\n");
    },
  };
}
