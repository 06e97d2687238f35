import type { Noise, RunPoint } from "../../engine/run-job";
import type { Figure, FigureLayer } from "../../plot/figure";
import type { Series } from "../../plot/figures";
import { sameJson } from "../../state/scenario";

/** The followers before the leader acts and at the point on show, with the scenario that both belong to. */
export interface Outcome<S> {
  scenario: S;
  before: RunPoint;
  now: RunPoint;
  /** The gradient's steps that led here. Empty for the search's answer. */
  path: RunPoint[];
  /** Whether the leader does anything at `now`. */
  acting: boolean;
  /** Whether the run is still, so that slower questions are worth asking. */
  paused: boolean;
  /** Whether `now` is the search's answer. */
  best: boolean;
  /** Whether some follower never has a choice, so that `now` only breaks the constraints least. */
  noChoice: boolean;
  /** False where `now` is an answer that lies just beside a jump. */
  attained: boolean;
  noise?: Noise;
}

/** A lab's main picture, on which other strategies can be marked too. */
export interface OutcomeFigure extends Figure {
  placesOf(point: RunPoint): number[][];
}

/** With the followers' way to `now`, where the picture shows their choices. */
export function withSettling(figure: OutcomeFigure, now: RunPoint, path: number[][]): OutcomeFigure {
  const places = path.map((flat) => {
    let first = 0;
    const profile = now.profile.map(({ length }) => {
      first += length;
      return flat.slice(first - length, first);
    });
    return figure.placesOf({ ...now, profile });
  });
  const [start = []] = places;
  if (sameJson(start, places.at(-1))) return figure;
  const way: FigureLayer[] =
    start.length === 1 ? [{ mark: "line", ink: "purple", size: 1.5, rows: places.flat() }] : [];
  const dots: FigureLayer = {
    mark: "dots",
    ink: "purple",
    open: true,
    size: 4.5,
    name: "The followers’ start",
    rows: start,
  };
  return { ...figure, layers: [...figure.layers, ...way, dots] };
}

/** The followers' variables, as two series of bars. */
export const profileSeries = ({ before, now }: Outcome<unknown>): Series[] => [
  { name: "Before", ink: "grey", values: before.profile.flat(), opacity: 0.6 },
  { name: "Now", ink: "blue", values: now.profile.flat() },
];
