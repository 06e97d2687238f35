// A grid on paper: every slice, row and column of it, with its names in full.

import { html, nothing, type TemplateResult } from "lit";
import { classMap } from "lit/directives/class-map.js";
import { range } from "../state/scenario";
import { largest, rounded } from "../ui/format";
import { type Content, note } from "../ui/parts";
import { boxClasses, valueCell } from "./marks";
import { type GridModel, partsOf, shortText } from "./model";

/** About five pages. */
const MOST_PRINTED_CELLS = 4000;
/** In characters: a page's width, what a box adds to its text, and the width past which a name wraps. */
const WIDTH = { page: 92, padding: 2, name: 14 };

/** The columns, in groups that each fit across a page. */
function pagesAcross(model: GridModel): number[][] {
  const named = (name: string): number => Math.min(name.length, WIDTH.name) + WIDTH.padding;
  const room = WIDTH.page - largest(model.rows.names.map(named));
  const [pages, rows] = [[] as number[][], [...model.rows.names.keys()]];
  let left = 0;
  for (const [column, name] of model.columns.names.entries()) {
    const longest = (part: number): number =>
      largest(
        rows.map((row) => shortText(model, { row, column, part }).length),
        2,
      ) + WIDTH.padding;
    const width = Math.max(
      named(name),
      partsOf(model).reduce((sum, part) => sum + longest(part), 0),
    );
    if (width > left) [pages[pages.length], left] = [[], room];
    pages.at(-1)?.push(column);
    left -= width;
  }
  return pages;
}

function sheet(model: GridModel, caption: string, columns: number[]): TemplateResult {
  const cell = (row: number, column: number): TemplateResult =>
    valueCell(
      model,
      row,
      column,
      (place, marks) =>
        html`<span class=${boxClasses(model, place, marks)}><span>${shortText(model, place)}</span></span>`,
    );
  return html`<table class=${classMap({ grid: true, sheet: true, pairs: Boolean(model.parts) })}>
    ${caption ? html`<caption>${caption}</caption>` : nothing}
    <thead>
      ${model.columns.title ? html`<tr><td></td><td class="axis second" colspan=${columns.length}>${model.columns.title}</td></tr>` : nothing}
      <tr><td class="axis first">${model.rows.title}</td>${columns.map((column) => html`<th scope="col">${model.columns.names[column]}</th>`)}</tr>
    </thead>
    <tbody>${model.rows.names.map((name, row) => html`<tr><th scope="row">${name}</th>${columns.map((column) => cell(row, column))}</tr>`)}</tbody>
  </table>`;
}

export function sheets(model: GridModel): Content {
  const { count, at } = model.slices ?? { count: 1, at: (): [string, GridModel] => ["", model] };
  const cells = count * model.rows.names.length * model.columns.names.length;
  if (cells > MOST_PRINTED_CELLS)
    return note(
      `This is part of a table of ${rounded(cells, 7)} cells. Only up to ${rounded(MOST_PRINTED_CELLS)} are printed whole.`,
    );
  const tables = range(count)
    .map(at)
    .flatMap(([caption, slice]) => pagesAcross(slice).map((columns) => sheet(slice, caption, columns)));
  return html`<div class="sheets">${tables}</div>`;
}
