// Where a key moves the focus, as in a spreadsheet.

import type { GridModel, Place } from "./model";

function exists(model: GridModel, { row, column, part }: Place): boolean {
  if (row >= model.rows.names.length || column >= model.columns.names.length || (row < 0 && column < 0)) return false;
  if (row < 0) return row === -1 && Boolean(model.columns.rename) && column >= (model.columns.fixed ?? 0);
  if (column < 0) return column === -1 && Boolean(model.rows.rename) && row >= (model.rows.fixed ?? 0);
  return model.get(row, column, part) !== undefined && !model.derived?.(column);
}

function sideways(model: GridModel, { row, column, part }: Place, by: number): Place {
  const parts = (at: number): number => (model.parts && row >= 0 && at >= 0 ? 2 : 1);
  if (part + by >= 0 && part + by < parts(column)) return { row, column, part: part + by };
  return { row, column: column + by, part: by > 0 ? 0 : parts(column + by) - 1 };
}

/** Steps on from `from` until a place exists. `undefined` past the grid's edge. */
function seek(model: GridModel, from: Place, step: (place: Place) => Place): Place | undefined {
  const [rows, columns] = [model.rows.names.length, model.columns.names.length];
  for (
    let place = step(from);
    place.row >= -1 && place.row < rows && place.column >= -1 && place.column < columns;
    place = step(place)
  ) {
    if (exists(model, place)) return place;
  }
  return undefined;
}

/** Tab runs along the values, row by row, and leaves the grid after the last. */
export function tabFrom(model: GridModel, from: Place, by: number): Place | undefined {
  const columns = model.columns.names.length;
  const found = seek(model, from, (place) => {
    const next = sideways(model, place, by);
    if (next.column >= columns) return { row: next.row + 1, column: 0, part: 0 };
    return next.column < 0 ? sideways(model, { row: next.row - 1, column: columns, part: 0 }, -1) : next;
  });
  return found && found.row < 0 && from.row >= 0 ? undefined : found;
}

export function moveFrom(model: GridModel, from: Place, key: string, shift: boolean): Place | undefined {
  const down = (by: number) => (place: Place) => ({
    ...place,
    row: place.row + by,
    part: place.row + by < 0 ? 0 : place.part,
  });
  switch (key) {
    case "ArrowUp":
      return seek(model, from, down(-1));
    case "ArrowDown":
      return seek(model, from, down(1));
    case "Enter":
      return seek(model, from, down(shift ? -1 : 1));
    case "ArrowLeft":
      return seek(model, from, (place) => sideways(model, place, -1));
    case "ArrowRight":
      return seek(model, from, (place) => sideways(model, place, 1));
    default:
      return undefined;
  }
}

/** Left and right move within the text while it is being edited, and between cells otherwise. */
export function leavesBox(box: HTMLInputElement, key: string): boolean {
  const [start, end, length] = [box.selectionStart, box.selectionEnd, box.value.length];
  if (key === "ArrowLeft") return start === 0 && (end === 0 || end === length);
  return key !== "ArrowRight" || (end === length && (start === length || start === 0));
}
