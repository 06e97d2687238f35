/** A strategy or a profile, as the wasm takes it. */
export function flat(values: number[] | number[][]): Float64Array {
  // `Array.flat` is slow on millions of numbers, so a flat list skips it.
  return new Float64Array(Array.isArray(values[0]) ? values.flat() : (values as number[]));
}
