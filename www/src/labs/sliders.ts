// Sliders for the numbers of a game.

import type { SubsidyGame, Tensor } from "#wasm";
import { withValueAt } from "../engine/tasks";
import { locked } from "../state/scenario";
import type { Store } from "../state/store";
import { largest } from "../ui/format";
import { numberField, type Slider, sliderAround, sliderFor } from "../ui/number-field";
import type { Content } from "../ui/parts";

export interface GameSlider {
  label: string;
  /** The way from the game to its number. */
  path: string[];
  value: number;
  /** Unless the scenario sets another. */
  range: Slider;
  /** Whether it counts something. */
  whole?: boolean;
}

export function gameSlider<Game extends object>(
  game: Game,
  label: string,
  key: keyof Game & string,
  range?: Slider,
): GameSlider {
  const value = Number(game[key]);
  return { label, path: [key], value, range: range ?? sliderAround(value) };
}

export const subsidySliders = (game: SubsidyGame): GameSlider[] => [
  gameSlider(game, "Budget", "budget"),
  gameSlider(game, "Rationality λ", "rationality", { from: 0.1, to: 10, step: 0.1 }),
];

/** For followers who may choose by logit: a slider if they do. */
export function rationalitySliders(game: { rationality?: number }): GameSlider[] {
  if (game.rationality === undefined) return [];
  const range = sliderAround(1.5 * game.rationality);
  return [gameSlider(game, "Rationality λ", "rationality", { ...range, from: range.step })];
}

/** One for each named parameter. `stretch` widens their ranges. */
export const parameterSliders = (
  { parameters = {} }: { parameters?: Record<string, number> },
  stretch = 1,
): GameSlider[] =>
  Object.entries(parameters).map(([label, value]) => ({
    label,
    path: ["parameters", label],
    value,
    range: sliderAround(stretch * value),
  }));

export const sliderFields = (store: Store, sliders: GameSlider[]): Content =>
  sliders.map(({ label, path, value, range }) =>
    numberField(store, {
      label,
      value,
      slider: sliderFor(store.scenario, label, value, range),
      disabled: locked(store.scenario, "sliders"),
      write: (draft, next) => Object.assign(draft, { game: withValueAt(draft.game, path, next) }),
    }),
  );

/** A rationality at which followers with these payoffs nearly always play their best, but still smoothly. */
export function usualRationality(payoffs: Tensor): number {
  const numbers = (payoffs as unknown[]).flat(Infinity).map(Number).filter(Number.isFinite);
  const spread =
    largest(numbers, -Infinity) +
    largest(
      numbers.map((each) => -each),
      -Infinity,
    );
  return spread > 0 ? Number((10 / spread).toPrecision(1)) : 10;
}
