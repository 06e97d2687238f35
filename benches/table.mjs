// Times, averages and Markdown tables, for the benchmarks.

/** The result of some work, and the milliseconds it took. */
export function timed(work) {
  const began = performance.now();
  return [work(), performance.now() - began];
}

export const mean = (values) => values.reduce((a, b) => a + b) / values.length;
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const figure = (value) => Number(value.toPrecision(3)).toLocaleString("en", { maximumFractionDigits: 4 });
export const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);

export function heading(...titles) {
  console.log();
  row(...titles);
  row(...titles.map(() => "---"));
}
