import type { RunPoint } from "../../engine/run-job";
import { asCurve } from "../../plot/curves";
import type { FigureLayer } from "../../plot/figure";
import { seriesInk } from "../../plot/palette";
import { at } from "../../state/scenario";
import { largest, percent, roundedAtScale } from "../../ui/format";
import type { Outcome, OutcomeFigure } from "../continuous/outcome";
import { firmNames, type Insurance } from "./grids";

/** More firms than this share one colour. */
export const MOST_COLOURED = 6;

/** Each firm's move from being uninsured: left as it buys less protection, and up as it is attacked more. */
export function protectionFigure({ scenario: { game }, before, now, path, acting }: Outcome<Insurance>): OutcomeFigure {
  const names = firmNames(game);
  const coloured = names.length <= MOST_COLOURED;
  const place = ({ profile, details }: RunPoint, firm: number): [number, number] => [
    at(at(profile, firm), 0),
    at(details.risk, firm),
  ];
  const top = largest([before, now, ...path].map(({ profile }) => largest(profile.flat()))) || 1;
  const firms = names.flatMap((name, firm): FigureLayer[] => {
    const ink = coloured ? seriesInk(firm) : "blue";
    const [from, to] = [place(before, firm), place(now, firm)];
    const trail = path.length > 0 ? path.map((point) => place(point, firm)) : [from, to];
    const layers: FigureLayer[] = [
      { mark: "line", ink, opacity: 0.7, size: path.length > 0 ? 2.5 : 1.25, open: path.length === 0, rows: trail },
      { mark: "dots", ink, open: true, size: 6, rows: [from] },
      { mark: "dots", ink, size: 6.5, name: coloured ? name : undefined, rows: [to] },
    ];
    return coloured ? asCurve(name, layers) : layers;
  });
  const keys: FigureLayer[] = [
    { mark: "dots", ink: "grey", open: true, name: "Uninsured", curve: "" },
    { mark: "dots", ink: coloured ? "grey" : "blue", name: "With the plans", curve: "" },
  ];
  const told = (point: RunPoint, firm: number): string =>
    `protection ${roundedAtScale(place(point, firm)[0], top, 2)}, attacked ${percent(place(point, firm)[1])}`;
  return {
    title: "Each firm’s protection and risk",
    x: { label: "Protection that the firm buys", range: [-0.03 * top, 1.05 * top] },
    y: { label: "Chance of attack", range: [0, 1] },
    layers: [...firms, ...(acting ? keys : [])],
    placesOf: (point) => names.map((_, firm) => place(point, firm)),
    table: () => [
      ["Firm", "Protection, uninsured", "Risk, uninsured", "Protection", "Risk"],
      ...names.map((name, firm) => [name, ...place(before, firm), ...place(now, firm)]),
    ],
    tooltip: (x, y) => {
      const gaps = names.map((_, firm) =>
        Math.min(
          ...[before, now].map((point) => Math.hypot((place(point, firm)[0] - x) / top, place(point, firm)[1] - y)),
        ),
      );
      const firm = gaps.indexOf(Math.min(...gaps));
      return `${names[firm]}\nUninsured: ${told(before, firm)}\nNow: ${told(now, firm)}`;
    },
  };
}
