// Sliders for the numbers of a game.

import type { Scenario } from "#wasm";
import { locked, type Of } from "../state/scenario";
import type { Store } from "../state/store";
import { numberField, type Slider, sliderAround } from "../ui/number-field";
import type { Content } from "../ui/parts";

function slider<S extends Scenario>(
  store: Store<S>,
  label: string,
  value: number,
  slider: Slider,
  set: (draft: S, value: number) => void,
): Content {
  const disabled = locked(store.scenario, "sliders");
  return numberField({
    label,
    value,
    slider,
    disabled,
    commit: (next) => store.edit((draft) => set(draft, next), label),
  });
}

export function gameSlider<S extends Scenario>(
  store: Store<S>,
  label: string,
  key: keyof S["game"],
  range?: Slider,
): Content {
  const value = Number((store.scenario.game as S["game"])[key]);
  return slider(store, label, value, range ?? sliderAround(value), ({ game }, next) =>
    Object.assign(game, { [key]: next }),
  );
}

export const subsidySliders = (store: Store<Of<"subsidy">>): Content => [
  gameSlider(store, "Budget", "budget"),
  gameSlider(store, "Rationality λ", "rationality", { min: 0.1, max: 10, step: 0.1 }),
];

/** One for each named parameter. `stretch` widens their ranges. */
export function parameterSliders<S extends Of<"selection" | "formula">>(store: Store<S>, stretch = 1): Content {
  return Object.entries(store.scenario.game.parameters ?? {}).map(([name, value]) =>
    slider(store, name, value, sliderAround(stretch * value), ({ game }, next) =>
      Object.assign(game.parameters ?? {}, { [name]: next }),
    ),
  );
}
