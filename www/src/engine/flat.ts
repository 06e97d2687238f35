/** A strategy or a profile, as the wasm takes it. */
export function flat(values: number[] | number[][]): Float64Array {
  return new Float64Array(values.flat());
}
