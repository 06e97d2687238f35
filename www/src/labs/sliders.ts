// Sliders for the numbers of a game.

import type { Part, Scenario, SubsidyGame, Tensor } from "#wasm";
import { withValueAt } from "../engine/tasks";
import { STEP_SLIDER, setStep } from "../state/figure";
import { locked } from "../state/scenario";
import type { Store } from "../state/store";
import { largest } from "../ui/format";
import { numberField, type Slider, sliderAround, sliderFor } from "../ui/number-field";
import type { Content } from "../ui/parts";

interface NamedSlider {
  label: string;
  value: number;
  /** Unless the scenario sets another. */
  range: Slider;
}

export interface GameSlider extends NamedSlider {
  /** The way from the game to its number. */
  path: string[];
  /** Whether it counts something. */
  whole?: boolean;
}

/** For a number that is not the game's own, such as the leader's choice. */
export interface OtherSlider extends NamedSlider {
  /** The part of the lab whose lock holds it. */
  part: Part;
  write(draft: Scenario, value: number): unknown;
}

export type AnySlider = GameSlider | OtherSlider;

/** Its number's name in the scenario, and in formulas. */
export const keyOf = (slider: AnySlider): string | undefined => ("path" in slider ? slider.path.at(-1) : undefined);

export const isCalled =
  (name: string | undefined) =>
  (slider: AnySlider): boolean =>
    name !== undefined && (slider.label === name || keyOf(slider) === name);

export function rangeOf(scenario: Scenario, slider: AnySlider): Slider {
  const { label, value, range } = slider;
  return sliderFor(scenario, label, value, sliderFor(scenario, keyOf(slider) ?? label, value, range));
}

/** Along a gradient run of `last` steps, of which every `stride`-th is kept. */
export const stepSlider = (value: number, last: number, stride = 1): OtherSlider => ({
  label: STEP_SLIDER,
  value,
  range: { from: 0, to: Math.max(1, last), step: stride },
  part: "run",
  write: (draft, step) => setStep(draft, Math.max(0, Math.min(last, Math.round(step)))),
});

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

export const sliderFields = (store: Store, sliders: AnySlider[]): Content =>
  sliders.map((slider) =>
    numberField(store, {
      label: slider.label,
      value: slider.value,
      slider: rangeOf(store.scenario, slider),
      disabled: locked(store.scenario, "path" in slider ? "sliders" : slider.part),
      write: (draft, next) =>
        "path" in slider
          ? Object.assign(draft, { game: withValueAt(draft.game, slider.path, next) })
          : slider.write(draft, next),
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
