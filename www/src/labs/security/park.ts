// The park as a map: one tile for each target.

import type { FigureLayer } from "../../plot/figure";
import { type Label, labels } from "../../plot/figures";
import type { Ink } from "../../plot/palette";
import { at, range } from "../../state/scenario";
import { largest, percent, rounded, roundedAtScale } from "../../ui/format";
import type { Outcome, OutcomeFigure } from "../continuous/outcome";
import { assignments, entryFinder, type Patrols, targetNames, teamNames } from "./grids";

/** Without orange and red, which are hard to see on the red tiles. */
const TEAM_INKS: Ink[] = ["blue", "green", "purple", "text", "sky", "grey"];

/** Tiles have room for names and amounts up to this many targets. */
const MOST_NAMED = 16;

export function parkFigure({ scenario: { game }, before, now: point, acting }: Outcome<Patrols>): OutcomeFigure {
  const [targets, teams, entries] = [targetNames(game), teamNames(game), assignments(game)];
  const [effort, attack] = [point.profile.flat(), point.details.attack ?? []];
  const [oldEffort, oldAttack] = [before.profile.flat(), before.details.attack ?? []];
  const topRisk = largest([...attack, ...oldAttack]);
  const topEffort = largest([...effort, ...oldEffort]) || 1;
  const columns = Math.ceil(Math.sqrt(targets.length));
  const rows = Math.ceil(targets.length / columns);
  const named = targets.length <= MOST_NAMED;
  /** A point of a target's tile, from its top left corner. */
  const within = (target: number, dx: number, dy: number): number[] => [
    (target % columns) + dx,
    Math.floor(target / columns) + dy,
  ];
  const refunds = targets.map(() => 0);
  for (const [entry, { target }] of entries.entries())
    refunds[target] = at(refunds, target) + (point.strategy[entry] ?? 0);
  const topRefund = largest(refunds);

  const [floor, tallest, breadth] = named ? [0.7, 0.38, 0.5] : [0.86, 0.7, 0.8];
  const span = (entry: number, low: number, high: number): number[] => {
    const { team, target } = at(entries, entry);
    const edge = (side: number): number => 0.1 + ((team + side) * breadth) / teams.length;
    return [
      ...within(target, edge(0.1), floor - (tallest * low) / topEffort),
      ...within(target, edge(0.9), floor - (tallest * high) / topEffort),
    ];
  };
  const bars = teams.map((name, team): FigureLayer => {
    const own = range(entries.length).filter((entry) => entries[entry]?.team === team);
    const rows = own.map((entry) => span(entry, 0, Math.max(0.05 * topEffort, at(effort, entry))));
    return { mark: "boxes", ink: at(TEAM_INKS, team % TEAM_INKS.length), name, rows };
  });
  const moved = range(named ? entries.length : 0).filter(
    (entry) => Math.abs(at(effort, entry) - at(oldEffort, entry)) > 0.05,
  );
  const oldBars: FigureLayer = {
    mark: "segments",
    ink: "text",
    size: 1.5,
    curve: "Effort before",
    name: named && acting ? "Effort before" : undefined,
    rows: moved.map((entry) => span(entry, at(oldEffort, entry), at(oldEffort, entry))),
  };
  const tiles = targets.map(
    (_, target): FigureLayer => ({
      mark: "boxes",
      ink: "red",
      curve: "Chance of attack",
      opacity: 0.04 + (0.45 * at(attack, target)) / (topRisk || 1),
      rows: [[...within(target, 0.02, 0.03), ...within(target, 0.98, 0.97)]],
    }),
  );
  const risk = (target: number): string =>
    [...new Set([oldAttack, attack].map((chances) => percent(at(chances, target))))].join(" → ");
  const paid = range(targets.length).filter((target) => at(refunds, target) > 0.005 * topRefund);
  const names = targets.map((name, k): Label => [[...within(k, 0.5, 0.17), 0.92], name]);
  const risks = targets.map((_, k): Label => [[...within(k, 0.5, 0.84), 0.92], risk(k)]);
  const amounts = paid.map(
    (k): Label => [[...within(k, 0.79, 0.54), 0.36], `+${rounded(refunds[k], at(refunds, k) < 0.1 ? 1 : 2)}`],
  );
  const dots = paid.map((k) => [...within(k, 0.75, 0.25), 1 + (40 / columns) * Math.sqrt(at(refunds, k) / topRefund)]);
  const words: FigureLayer[] = named
    ? [labels(names, 13), labels([...risks, ...amounts], 12)]
    : [{ mark: "dots", ink: "text", name: "Reimbursed", rows: dots }];

  const find = entryFinder(game);
  const perTeam = (values: number[], target: number): (number | null)[] =>
    teams.map((_, team) => values[find(target, team) ?? -1] ?? null);
  return {
    title: "Patrols and attacks in the park",
    x: { range: [0, columns] },
    y: { range: [rows, 0] },
    layers: [
      ...tiles,
      { mark: "boxes", ink: "red", opacity: 0.45, name: "Chance of attack", rows: [] },
      ...bars,
      oldBars,
      ...words,
    ],
    note: `Bars are the teams’ effort.${named && paid.length > 0 ? " A + is paid when that target is hit." : ""}`,
    placesOf: ({ profile }) =>
      profile.flat().map((own, entry) => {
        const [left = 0, top = 0, right = 0] = span(entry, own, own);
        return [(left + right) / 2, top];
      }),
    table: () => [
      [
        "Target",
        "Chance of attack before",
        "Chance of attack",
        "Chance unprotected",
        ...teams.map((name) => `${name}: effort`),
        ...teams.map((name) => `${name}: reimbursed`),
      ],
      ...targets.map((name, target) => [
        name,
        at(oldAttack, target),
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
      return [`${targets[target]}: attacked ${risk(target)}`, ...lines].join("\n");
    },
  };
}
