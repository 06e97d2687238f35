import type { Entry } from "../state/tensor";

const withCommas = (value: number): string => String(value).replace(/(?<=^-?\d+)(?=(\d{3})+(\.|$))/g, ",");

/** A result, to `digits` significant digits but never rounded past the units. */
export function rounded(value: number | undefined, digits = 3): string {
  if (value === undefined || !Number.isFinite(value)) return "–";
  const size = Math.abs(value);
  if (size === 0) return "0";
  const text =
    size >= 1e7 || size < 1e-4
      ? value.toExponential(digits - 1).replace(/\.?0*e\+?/, "e")
      : withCommas(size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
  return text.replaceAll("-", "−");
}

/** As `rounded`, with what is negligible beside `scale` shown as 0. */
export function roundedAtScale(value: number, scale: number, digits = 3): string {
  return rounded(Math.abs(value) < 5e-4 * Math.abs(scale) ? 0 : value, digits);
}

/** As `rounded`, for a positive limit that must not be understated. */
export function roundedUp(value: number): string {
  const unit = 10 ** (Math.floor(Math.log10(value)) - 2);
  // A hundredth of the last digit is forgiven, since it may be the solver's own rounding.
  return rounded(value && unit * Math.ceil(value / unit - 0.01));
}

/** Drops the digits past the first of `error`. */
export function toErrorsDigit(value: number, error: number): number {
  const unit = 10 ** Math.floor(Math.log10(error));
  return unit > 1e-9 * Math.abs(value) ? Number((unit * Math.round(value / unit)).toPrecision(12)) : value;
}

export const withoutNoise = (value: number, noise = 0): number => (Math.abs(value) < noise ? 0 : value);

export function percent(share: number): string {
  if (share > 0.995 && share < 1) return ">99%";
  return share > 0 && share < 0.005 ? "<1%" : `${rounded(Math.round(100 * share))}%`;
}

/** An input, short enough for a cell. The cell shows it in full while it has the focus. */
export function abbreviated(entry: Entry): string {
  const text = String(entry);
  return (typeof entry === "number" && text.length > 6 ? rounded(entry).replaceAll(",", "") : text).replaceAll(
    "-",
    "−",
  );
}

export const sentenceCase = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** A name as it stands inside a sentence. */
export const midSentence = (name: string): string => name.replace(/^The /, "the ");

export const sentence = (clause: string): string => `${sentenceCase(clause)}.`;

export const listed = (items: string[]): string => new Intl.ListFormat("en-GB").format(items);

export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${rounded(count, 7)} ${count === 1 ? one : many}`;

export const largest = (values: number[], least = 0): number =>
  values.reduce((most, value) => Math.max(most, value), least);

/** The indices of the `count` largest sizes, in their own order. */
export const largestOf = (sizes: number[], count: number): number[] =>
  [...sizes.keys()]
    .sort((a, b) => Math.abs(sizes[b] ?? 0) - Math.abs(sizes[a] ?? 0))
    .slice(0, count)
    .sort((a, b) => a - b);
