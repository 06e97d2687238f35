/** A strategy or a profile, as the wasm takes it. */
export function flat(values: number[] | number[][]): Float64Array {
  // `flat` alone takes most of a second on millions of numbers.
  return new Float64Array(Array.isArray(values[0]) ? values.flat() : (values as number[]));
}
