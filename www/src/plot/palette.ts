// After Okabe and Ito's colour-blind-safe set, shifted in lightness to stand out on each surface.

import type { Theme } from "#wasm";

const LIGHT = {
  blue: "#0b62a4",
  orange: "#d98a00",
  green: "#008a66",
  purple: "#b8609a",
  sky: "#4aa8de",
  red: "#cf4f00",
  grey: "#858c96",
  text: "#1d232b",
  surface: "#ffffff",
};

const DARK: typeof LIGHT = {
  blue: "#62aef0",
  orange: "#f0b03c",
  green: "#33c79f",
  purple: "#dc8fc0",
  sky: "#b3e0fa",
  red: "#ff8547",
  grey: "#8a929e",
  text: "#e7eaee",
  surface: "#1c2027",
};

export type Ink = keyof typeof LIGHT;

const SERIES: Ink[] = ["blue", "orange", "green", "purple", "sky", "red", "grey"];

export const seriesInk = (index: number): Ink => SERIES[index % SERIES.length] ?? "grey";

export interface Palette {
  inks: Record<Ink, string>;
  theme: Theme;
}

export function palette(dark: boolean): Palette {
  return dark
    ? { inks: DARK, theme: { surface: DARK.surface, text: "#aab2bd", grid: "#323843" } }
    : { inks: LIGHT, theme: { surface: LIGHT.surface, text: "#555e6a", grid: "#e6e6e1" } };
}
