// Tells data that is too large to read, copy or send in one go on the page's own thread.

/** About ten milliseconds of checking. */
const LARGE = 50_000;

/** What is measured is never changed in place. */
const sizes = new WeakMap<object, number>();

/** How many numbers and texts some plain data holds. A list is taken to be flat if its first entry is. */
export function countValues(data: unknown): number {
  if (typeof data !== "object" || data === null || ArrayBuffer.isView(data)) return 1;
  if (Array.isArray(data) && typeof data[0] !== "object") return data.length;
  const size = sizes.get(data) ?? Object.values(data).reduce((sum: number, part) => sum + countValues(part), 0);
  // Remembering each small list would cost more than counting it again.
  if (size > 1000) sizes.set(data, size);
  return size;
}

export const isLarge = (data: unknown): boolean => countValues(data) > LARGE;

/** As the solver's own limit, checked here so that a larger file is never read. */
const MOST_BYTES = 64 * 2 ** 20;

export async function bytesOf(file: File): Promise<Uint8Array> {
  if (file.size > MOST_BYTES) throw new Error("it is past the limit of 64 MB");
  return new Uint8Array(await file.arrayBuffer());
}
