// Nested lists of payoffs, edited in place.

import type { Tensor } from "#wasm";

export type Entry = number | string;

export function shapeOf(tensor: Tensor): number[] {
  const first = tensor[0];
  return [tensor.length, ...(Array.isArray(first) ? shapeOf(first) : [])];
}

export const sizeOf = (shape: number[]): number => shape.reduce((size, length) => size * length, 1);

export function entryAt(tensor: Tensor, path: number[]): Entry {
  return path.reduce<Tensor | Entry>((level, index) => (level as Tensor)[index] ?? 0, tensor) as Entry;
}

export function setEntry(tensor: Tensor, [index = 0, ...rest]: number[], entry: Entry): void {
  if (rest.length > 0) setEntry(tensor[index] as Tensor, rest, entry);
  else tensor[index] = entry;
}

/** The position of `path` in row-major order. */
export const flatIndex = (shape: number[], path: number[]): number =>
  shape.reduce((index, length, axis) => index * length + (path[axis] ?? 0), 0);

export function pathOf(shape: number[], index: number): number[] {
  return shape.map((length, axis) => Math.floor(index / sizeOf(shape.slice(axis + 1))) % length);
}

export function filled(shape: number[], entry: (path: number[]) => Entry, path: number[] = []): Tensor {
  const last = path.length === shape.length - 1;
  return Array.from({ length: shape[path.length] ?? 0 }, (_, k) =>
    last ? entry([...path, k]) : filled(shape, entry, [...path, k]),
  );
}

function eachList(tensor: Tensor, axis: number, change: (list: Tensor) => void): void {
  if (axis === 0) change(tensor);
  else for (const part of tensor) eachList(part as Tensor, axis - 1, change);
}

/** Adds a last layer of zeros along an axis. */
export function extend(tensor: Tensor, axis: number): void {
  const inner = shapeOf(tensor).slice(axis + 1);
  eachList(tensor, axis, (list) => list.push(inner.length > 0 ? filled(inner, () => 0) : 0));
}

export function cut(tensor: Tensor, axis: number, index: number): void {
  eachList(tensor, axis, (list) => list.splice(index, 1));
}
