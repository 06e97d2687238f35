import type { MarkedHandIn } from "../../engine/homework-jobs";
import type { Figure, FigureLayer } from "../../plot/figure";

/** `figure` with a dot for each strategy of the class, larger where several agree. */
export function withClass(
  figure: Figure,
  rows: MarkedHandIn[],
  placesOf: (marked: MarkedHandIn) => number[][] | undefined,
): Figure {
  const dots = (feasible: boolean, name: string): FigureLayer => {
    const places = rows.filter(({ earns }) => earns?.feasible === feasible).flatMap((row) => placesOf(row) ?? []);
    const alike = Map.groupBy(places, (place) => place.map((value) => value.toPrecision(3)).join());
    const sized = [...alike.values()].map((same) => [
      ...(same[0] ?? []),
      Math.min(14, 3 + 1.5 * Math.sqrt(same.length)),
    ]);
    return {
      mark: "dots",
      ink: "red",
      opacity: 0.75,
      open: !feasible,
      name: sized.length > 0 ? name : undefined,
      rows: sized,
    };
  };
  return { ...figure, layers: [...figure.layers, dots(true, "The class’s answers"), dots(false, "Not feasible")] };
}
