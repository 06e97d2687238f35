// How a cell shows best responses, equilibria and shades, on the screen and on paper.

import { html, type TemplateResult } from "lit";
import { classMap } from "lit/directives/class-map.js";
import { styleMap } from "lit/directives/style-map.js";
import { type CellMarks, type GridModel, type Place, partsOf } from "./model";

/** For the row follower and the column follower: whether this box holds a best response. */
export const bestIn = ({ parts }: GridModel, { part }: Place, { best = [] }: CellMarks): boolean[] =>
  [0, 1].map((follower) => Boolean(best[follower]) && (!parts || follower === part));

export function boxClasses(model: GridModel, place: Place, marks: CellMarks): string {
  const [first, second] = bestIn(model, place, marks);
  return `box part-${place.part} ${first ? "best-first" : ""} ${second ? "best-second" : ""}`;
}

/** `box` draws each of the cell's values. */
export function valueCell(
  model: GridModel,
  row: number,
  column: number,
  box: (place: Place, marks: CellMarks) => TemplateResult,
): TemplateResult {
  if (model.get(row, column, 0) === undefined) return html`<td class="absent"></td>`;
  if (model.derived?.(column)) return html`<td class="derived">${model.get(row, column, 0)}</td>`;
  const marks = model.marks?.(row, column) ?? {};
  const shade = styleMap({ "--shade": marks.shade ? `${Math.round(40 * marks.shade)}%` : undefined });
  return html`<td class=${classMap({ value: true, shaded: (marks.shade ?? 0) > 0.2, equilibrium: Boolean(marks.equilibrium) })} style=${shade}>
    <div>${partsOf(model).map((part) => box({ row, column, part }, marks))}${marks.tag && html`<span class="tag" aria-hidden="true">${marks.tag.text}</span>`}</div>
  </td>`;
}
