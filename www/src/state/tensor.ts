// Nested lists of payoffs. They may hold millions, so an edit copies only the lists that it writes to.

import type { Scenario, Tensor } from "#wasm";

export type Entry = number | string;

/** The inner lists that the edit under way has copied, and so may write to. */
let copied = new WeakSet<Tensor>();

/** A copy to edit. It shares its inner lists of payoffs with the original, and its start, which is only ever replaced. */
export function draftOf<S extends Scenario>(scenario: S): S {
  copied = new WeakSet();
  const copy = (part: unknown, key?: unknown): unknown => {
    if (typeof part !== "object" || part === null || key === "start") return part;
    if (Array.isArray(part)) return key === "payoffs" || key === "leaderPayoffs" ? [...part] : part.map(copy);
    return Object.fromEntries(Object.entries(part).map(([name, value]) => [name, copy(value, name)]));
  };
  return copy(scenario) as S;
}

function writable(tensor: Tensor, index: number): Tensor {
  const inner = tensor[index] as Tensor;
  if (copied.has(inner)) return inner;
  const copy = inner.slice();
  copied.add(copy);
  tensor[index] = copy;
  return copy;
}

export function shapeOf(tensor: Tensor): number[] {
  const first = tensor[0];
  return [tensor.length, ...(Array.isArray(first) ? shapeOf(first) : [])];
}

export const sizeOf = (shape: number[]): number => shape.reduce((size, length) => size * length, 1);

export function entryAt(tensor: Tensor, path: number[]): Entry {
  return path.reduce<Tensor | Entry>((level, index) => (level as Tensor)[index] ?? 0, tensor) as Entry;
}

export function setEntry(tensor: Tensor, [index = 0, ...rest]: number[], entry: Entry): void {
  if (rest.length > 0) setEntry(writable(tensor, index), rest, entry);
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
  else for (const index of tensor.keys()) eachList(writable(tensor, index), axis - 1, change);
}

/** Adds a last layer of zeros along an axis. */
export function extend(tensor: Tensor, axis: number): void {
  const inner = shapeOf(tensor).slice(axis + 1);
  eachList(tensor, axis, (list) => list.push(inner.length > 0 ? filled(inner, () => 0) : 0));
}

export function cut(tensor: Tensor, axis: number, index: number): void {
  eachList(tensor, axis, (list) => list.splice(index, 1));
}
