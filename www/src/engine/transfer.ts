// Large data on its way to and from a worker. Cloning millions of numbers would stop the page, so they go as
// JSON in a blob, which is sent by reference, and come back as typed arrays, which are copied in bulk.

import { countValues, isLarge } from "./size";

/** JSON is written this many values at a time, with a pause after so many milliseconds. */
const SLICE = { values: 10_000, milliseconds: 12 };

/** An edit shares most of its scenario with the one before, and so most of its blobs. */
const blobs = new WeakMap<object, Promise<Blob>>();
let pausedAt = 0;

/** As `JSON.stringify`, a slice at a time. */
export function jsonBlob(data: object): Promise<Blob> {
  const blob = blobs.get(data) ?? (Array.isArray(data) ? writeList(data) : writeObject(data));
  blobs.set(data, blob);
  return blob;
}

/** Gives the page a turn, if it has waited long enough. */
export async function pauseIfDue(): Promise<void> {
  if (performance.now() - pausedAt <= SLICE.milliseconds) return;
  await new Promise((resume) => setTimeout(resume));
  pausedAt = performance.now();
}

async function write(data: unknown): Promise<string | Blob> {
  await pauseIfDue();
  return countValues(data) > SLICE.values ? jsonBlob(data as object) : JSON.stringify(data);
}

async function writeObject(data: object): Promise<Blob> {
  const parts: BlobPart[] = [];
  for (const [key, part] of Object.entries(data))
    if (part !== undefined) parts.push(parts.length > 0 ? "," : "", `${JSON.stringify(key)}:`, await write(part));
  return new Blob(["{", ...parts, "}"]);
}

async function writeList(list: unknown[]): Promise<Blob> {
  const parts: BlobPart[] = [];
  const stride = Math.max(1, Math.floor((SLICE.values * list.length) / countValues(list)));
  for (let first = 0; first < list.length; first += stride) {
    const part = await write(stride > 1 ? list.slice(first, first + stride) : list[first]);
    const entries = stride > 1 ? part.slice(1, -1) : part;
    parts.push(first > 0 ? "," : "", new Blob([entries]));
  }
  return new Blob(["[", ...parts, "]"]);
}

/** A job's inputs, with a blob for each large one. */
export const packInputs = (inputs: unknown[]): Promise<unknown[]> =>
  Promise.all(inputs.map((input) => (isLarge(input) ? jsonBlob(input as object) : input)));

export const unpackInputs = (inputs: unknown[]): Promise<unknown[]> =>
  Promise.all(inputs.map(async (input) => (input instanceof Blob ? JSON.parse(await input.text()) : input)));

/** Replaces the lists that `convert` takes, in place. A list that is held twice stays one list. */
function replaceLists(holder: unknown, convert: (list: object) => object | undefined, done = new Map()): void {
  if (typeof holder !== "object" || holder === null || (Array.isArray(holder) && typeof holder[0] !== "object")) return;
  for (const [key, part] of Object.entries(holder)) {
    const converted = done.get(part) ?? (part && convert(part));
    if (converted) {
      done.set(part, converted);
      Object.assign(holder, { [key]: converted });
    } else replaceLists(part, convert, done);
  }
}

/** Jobs return plain data, so a typed array in a reply is always one of these. */
export function packReply(reply: object): void {
  replaceLists(reply, (list) =>
    Array.isArray(list) && list.length > SLICE.values && list.every((entry) => typeof entry === "number")
      ? new Float64Array(list)
      : undefined,
  );
}

export function unpackReply(reply: object): void {
  replaceLists(reply, (packed) => {
    if (!(packed instanceof Float64Array)) return undefined;
    // Several times as fast as `Array.from`.
    const list = new Array<number>(packed.length);
    for (let k = 0; k < packed.length; k++) list[k] = packed[k] as number;
    return list;
  });
}
