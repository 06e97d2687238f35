import type { Scenario } from "#wasm";
import { PageScenario } from "../engine/solver";
import { isPaperGame, paperExample, paperTitle } from "./paper";
import { type LabName, labOf, sameJson } from "./scenario";

export interface Example {
  title: string;
  make(): Scenario;
}

let presets: [name: string, scenario: Scenario][] | undefined;

export function namedExample(wanted: string): Scenario {
  const named = new Map(allPresets());
  const found = named.get(wanted);
  if (!found) throw new Error(`example: must be one of ${[...named.keys()].join(", ")}`);
  return found;
}

/** The crate's examples for a lab, then the paper's instance if there is one. */
export function examplesIn(lab: LabName): Example[] {
  const own = allPresets().filter(([, scenario]) => labOf(scenario) === lab);
  return [
    ...own.map(([name, scenario]) => ({ title: scenario.title ?? name, make: () => scenario })),
    ...(isPaperGame(lab) ? [{ title: paperTitle(lab), make: () => paperExample(lab) }] : []),
  ];
}

/** Whether a scenario bears an example's title, but no longer its game. */
export function isEdited({ title, game }: Scenario): boolean {
  const original = allPresets().find(([, preset]) => preset.title === title)?.[1];
  return original !== undefined && !sameJson(original.game, game);
}

/** An example that was turned into another example's game takes that one's title. */
export function withTitleOfItsGame(scenario: Scenario, before: Scenario): Scenario {
  const titleOf = ({ game }: Scenario): string | undefined =>
    allPresets().find(([, preset]) => sameJson(preset.game, game))?.[1].title;
  return before.title === titleOf(before) ? { ...scenario, title: titleOf(scenario) ?? before.title } : scenario;
}

/** A teacher's choices outlive a change of example; what belongs to the old game does not. */
export function withChoicesOf({ view = {} }: Scenario, example: Scenario): Scenario {
  const { embed, exercise, hide, lock } = view;
  const ownPrompt = allPresets().some(([, preset]) => preset.view?.prompt === view.prompt) ? undefined : view.prompt;
  return {
    ...example,
    view: { ...example.view, embed, exercise, hide, lock, prompt: ownPrompt ?? example.view?.prompt },
  };
}

function allPresets(): [string, Scenario][] {
  presets ??= PageScenario.presets();
  return presets;
}
