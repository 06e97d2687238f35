// Pictures of a subsidy game.

import type { Axis, SubsidyGame } from "#wasm";
import type { RunPoint } from "../../engine/run-job";
import type { Figure, FigureLayer } from "../../plot/figure";
import { barEnds, barFigure, gradientPath, heatFigure } from "../../plot/figures";
import { at, range } from "../../state/scenario";
import { pathOf, sizeOf } from "../../state/tensor";
import { largest, percent, rounded } from "../../ui/format";
import { type Outcome, type OutcomeFigure, profileSeries } from "../continuous/outcome";
import { actionCounts, actionNames, followerNames } from "../normal-form";
import { type Subsidies, subsidyIndex } from "./grids";

/** Each follower's response to every mix of the other's. */
export type Curves = [number, number][][];

export const isTwoByTwo = ({ payoffs }: SubsidyGame): boolean => String(actionCounts(payoffs)) === "2,2";

/** The axes of the square of mixes. `margin` keeps a curve along an edge clear of the frame. */
export function mixAxes(game: SubsidyGame, margin = 0): { x: Axis; y: Axis } {
  const axis = (follower: number): Axis => ({
    label: `Chance that ${followerNames(game)[follower]} plays ${actionNames(game)[follower]?.[0]}`,
    range: [-margin, 1 + margin],
  });
  return { x: axis(0), y: axis(1) };
}

/** A 2 × 2 game: the response curves before and now, and the equilibrium where they cross. */
export function squareFigure(
  { scenario: { game }, before, now, path, acting }: Outcome<Subsidies>,
  old: Curves,
  curves: Curves,
): OutcomeFigure {
  const [followers, axes] = [followerNames(game), mixAxes(game, 0.03)];
  const place = ({ profile }: RunPoint): number[] => profile.map((mix) => at(mix, 0));
  const chances = (point: RunPoint): string => place(point).map(percent).join(", ");
  const inks = ["blue", "orange"] as const;
  const ifActing = (...layers: FigureLayer[]): FigureLayer[] => (acting ? layers : []);
  const index = (chance: number): number => Math.round(Math.min(1, Math.max(0, chance)) * (at(curves, 0).length - 1));
  return {
    title: "How each follower responds to the other",
    ...axes,
    square: true,
    placesOf: (point) => [place(point)],
    layers: [
      ...ifActing(
        ...inks.map(
          (ink, k): FigureLayer => ({
            mark: "line",
            ink,
            open: true,
            opacity: 0.5,
            size: 1.5,
            rows: old[k],
            curve: "Without subsidies",
          }),
        ),
      ),
      ...inks.map(
        (ink, k): FigureLayer => ({ mark: "line", ink, size: 3, name: `${followers[k]}’s response`, rows: curves[k] }),
      ),
      ...ifActing({ mark: "line", ink: "grey", open: true, name: "Without subsidies", rows: [] }),
      gradientPath({ mark: "line", ink: "green", size: 2.5 }, path.map(place)),
      ...ifActing({
        mark: "dots",
        ink: "text",
        open: true,
        size: 6,
        curve: "Before",
        name: `Before: ${chances(before)}`,
        rows: [place(before)],
      }),
      { mark: "dots", ink: "text", size: 6.5, curve: "Now", name: `Now: ${chances(now)}`, rows: [place(now)] },
    ],
    note: "Where the curves cross, play is in equilibrium. A subsidy moves its payee’s curve.",
    table: () => [
      ["The other’s chance", ...followers.flatMap((name) => [`${name}’s response`, `${name}’s, without subsidies`])],
      ...at(curves, 0).map(([, other], k) => [
        other,
        ...[0, 1].flatMap((own) => [curves, old].map((each) => at(at(at(each, own), k), own))),
      ]),
    ],
    tooltip: (x, y) =>
      [y, x]
        .map(
          (other, own) =>
            `${followers[own]} answers ${percent(Math.min(1, Math.max(0, other)))} with ${percent(at(at(at(curves, own), index(other)), own))}`,
        )
        .join("\n"),
  };
}

/** More bars than this would leave no room for their names. */
const MOST_BARS = 10;

export function mixesFigure(outcome: Outcome<Subsidies>, names: string[]): OutcomeFigure {
  const series = profileSeries(outcome);
  const bars = (title: string, shown: number[]): OutcomeFigure => ({
    placesOf: ({ profile }) => barEnds(shown.map((k) => at(profile.flat(), k))),
    ...barFigure(
      title,
      "Action",
      shown.map((k) => at(names, k)),
      { label: "Chance", range: names.length <= MOST_BARS ? [0, 1] : undefined },
      series.map(({ values, ...rest }) => ({ ...rest, values: shown.map((k) => at(values, k)) })),
    ),
  });
  const every = (): OutcomeFigure => bars("How often each action is played", range(names.length));
  if (names.length <= MOST_BARS) return every();
  const highest = names.map((_, k) => largest(series.map(({ values }) => at(values, k))));
  const likeliest = range(names.length)
    .sort((a, b) => at(highest, b) - at(highest, a))
    .slice(0, MOST_BARS)
    .sort((a, b) => a - b);
  return {
    ...bars(`The ${MOST_BARS} actions played most, of ${rounded(names.length, 7)}`, likeliest),
    table: () => every().table(),
  };
}

/** The heat map shows every joint action of the later followers while there are at most this many. */
const MOST_HEAT_COLUMNS = 400;

/** A row for each follower and action of the first follower; a column for each joint action of the rest. */
export function subsidiesFigure({ scenario: { game }, now }: Outcome<Subsidies>, slice: number[]): Figure {
  const followers = followerNames(game);
  const [first = [], ...rest] = actionNames(game);
  const whole = sizeOf(rest.map(({ length }) => length)) <= MOST_HEAT_COLUMNS;
  const joint = whole
    ? rest.reduce((all, names) => all.flatMap((start) => names.map((name) => `${start}, ${name}`)))
    : at(rest, 0).slice(0, MOST_HEAT_COLUMNS);
  const shownFirst = first.slice(0, 100);
  const rows = {
    label: `Paid to, when ${followers[0]} plays`,
    names: followers.flatMap((name) => shownFirst.map((action) => `${name}: ${action}`)),
  };
  const columns = {
    label: `${followers.slice(1, whole ? undefined : 2).join(", ")} ${whole && rest.length > 1 ? "play" : "plays"}`,
    names: joint,
  };
  const partial = !whole || shownFirst.length < first.length;
  const heat = heatFigure(partial ? "Subsidies, in part of the game" : "Subsidies", rows, columns, (row, column) => {
    const [follower, action] = [Math.floor(row / shownFirst.length), row % shownFirst.length];
    const entry = whole
      ? subsidyIndex(game, follower, [action]) + column
      : subsidyIndex(game, follower, [action, column, ...slice]);
    return now.strategy[entry] ?? 0;
  });
  // Where names would not fit along an axis, numbers stand for them; the pointer and the table keep the names.
  const counts = rest.map(({ length }) => length).slice(0, whole ? undefined : 1);
  const columnCodes = joint.map((_, k) =>
    pathOf(counts, k)
      .map((action) => action + 1)
      .join(","),
  );
  const rowCodes = followers.flatMap((_, i) => shownFirst.map((_, action) => `${i + 1}.${action + 1}`));
  return {
    ...heat,
    x: joint.length > 4 ? { ...heat.x, label: `${columns.label}, by number`, categories: columnCodes } : heat.x,
    y: rowCodes.length > 10 ? { ...heat.y, label: "Payee and first action", categories: rowCodes } : heat.y,
  };
}
