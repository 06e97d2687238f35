// The park as a map: one tile for each target.

import type { SecurityGame } from "#wasm";
import type { RunPoint } from "../../engine/run-jobs";
import type { Figure, FigureLayer } from "../../plot/figure";
import { type Label, labels } from "../../plot/figures";
import type { Ink } from "../../plot/palette";
import { at, range } from "../../state/scenario";
import { largest, percent, rounded, roundedAtScale, truncated } from "../../ui/format";
import { assignments, entryFinder, targetNames, teamNames } from "./grids";

/** Without orange and red, which are hard to see on the red tiles. */
const TEAM_INKS: Ink[] = ["blue", "green", "purple", "text", "sky", "grey"];

/** Tiles have room for names and amounts up to this many targets. */
const MOST_NAMED = 16;

/** `topRisk` is the chance of attack that fills a tile, so that two maps can share a scale. */
export function parkFigure(title: string, game: SecurityGame, point: RunPoint, topRisk: number): Figure {
  const [targets, teams, entries] = [targetNames(game), teamNames(game), assignments(game)];
  const [effort, attack] = [point.profile.flat(), point.details.attack ?? []];
  const columns = Math.ceil(Math.sqrt(targets.length));
  const rows = Math.ceil(targets.length / columns);
  const named = targets.length <= MOST_NAMED;
  const corner = (target: number): [number, number] => [target % columns, Math.floor(target / columns)];
  const refunds = targets.map(() => 0);
  for (const [entry, { target }] of entries.entries())
    refunds[target] = at(refunds, target) + (point.strategy[entry] ?? 0);
  const topRefund = largest(refunds);

  const [floor, tallest] = named ? [0.73, 0.45] : [0.86, 0.7];
  const bar = (target: number, slot: number, share: number): number[] => {
    const [x, y] = corner(target);
    const width = 0.8 / teams.length;
    return [x + 0.1 + (slot + 0.1) * width, y + floor, x + 0.1 + (slot + 0.9) * width, y + floor - tallest * share];
  };
  const bars = teams.map((name, team): FigureLayer => {
    const own = [...entries.entries()].filter(([, entry]) => entry.team === team);
    const rows = own.map(([entry, { target }]) => bar(target, team, Math.max(0.05, at(effort, entry))));
    return { mark: "boxes", ink: at(TEAM_INKS, team % TEAM_INKS.length), name, rows };
  });
  const tiles = targets.map((_, target) => {
    const [x, y] = corner(target);
    return {
      mark: "boxes",
      ink: "red",
      opacity: 0.04 + (0.5 * at(attack, target)) / (topRisk || 1),
      rows: [[x + 0.03, y + 0.03, x + 0.97, y + 0.97]],
    } satisfies FigureLayer;
  });
  const paid = range(targets.length).filter((target) => at(refunds, target) > 0.005 * topRefund);
  const spot = (target: number, dx: number, dy: number): number[] => [corner(target)[0] + dx, corner(target)[1] + dy];
  const names = targets.map((name, k): Label => [spot(k, 0.5, 0.16), truncated(name, 11)]);
  const numbers = targets.map((_, k): Label => [spot(k, 0.27, 0.2), `${k + 1}`]);
  const risks = (named ? attack : []).map(
    (risk, k): Label => [spot(k, paid.includes(k) ? 0.25 : 0.5, 0.85), percent(risk)],
  );
  const amounts = paid.map((k): Label => [spot(k, 0.68, 0.85), `+${rounded(refunds[k], 2)}`]);
  const dots = paid.map((k) => [...spot(k, 0.75, 0.22), 1 + (30 / columns) * Math.sqrt(at(refunds, k) / topRefund)]);
  const words: FigureLayer[] = named
    ? [labels(names, 11), labels([...risks, ...amounts], 10)]
    : [
        labels(targets.length > 100 ? [] : numbers, 8, 0.7),
        { mark: "dots", ink: "text", name: "Reimbursed", rows: dots },
      ];

  const find = entryFinder(game);
  const perTeam = (values: number[], target: number): (number | null)[] =>
    teams.map((_, team) => values[find(target, team) ?? -1] ?? null);
  return {
    title,
    x: { range: [0, columns] },
    y: { range: [rows, 0] },
    height: (width) =>
      Math.min(420, Math.max(named ? 72 * rows : 0, (Math.min(width, named ? 340 : 420) * rows) / columns)),
    layers: [
      ...tiles,
      { mark: "boxes", ink: "red", opacity: 0.5, name: "Chance of attack", rows: [] },
      ...bars,
      ...words,
    ],
    table: () => [
      [
        "Target",
        "Chance of attack",
        "Chance unprotected",
        ...teams.map((name) => `${name}: effort`),
        ...teams.map((name) => `${name}: reimbursed`),
      ],
      ...targets.map((name, target) => [
        name,
        at(attack, target),
        point.details.unprotected?.[target] ?? null,
        ...perTeam(effort, target),
        ...perTeam(point.strategy, target),
      ]),
    ],
    tooltip: (x, y) => {
      const target = Math.floor(y) * columns + Math.floor(x);
      if (targets[target] === undefined) return undefined;
      const lines = teams.flatMap((name, team) => {
        const entry = find(target, team);
        return entry === undefined
          ? []
          : [
              `${name}: effort ${roundedAtScale(at(effort, entry), 1, 2)}, reimbursed ${roundedAtScale(at(point.strategy, entry), topRefund, 2)}`,
            ];
      });
      return [`${targets[target]}: attacked ${percent(at(attack, target))}`, ...lines].join("\n");
    },
  };
}
