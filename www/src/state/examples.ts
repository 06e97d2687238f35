import type { Scenario } from "#wasm";
import { PageScenario } from "../engine/solver";
import { isPaperGame, paperExample, paperTitle } from "./paper";
import { isTeachers, type LabName, labOf, sameJson } from "./scenario";
import type { Work } from "./work";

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

/** Work that holds nothing of the user's. */
export const isExample = ({ scenario, drafts, aside }: Work): boolean =>
  sameJson({ ...drafts, ...aside }, {}) && allPresets().some(([, preset]) => sameJson(preset, scenario));

const EDITED = " (edited)";

/** Sliders are there to be moved, so a prompt still holds when only they differ. */
const withoutSliders = (game: object): object => ({ ...game, parameters: undefined, rationality: undefined });

/** An example's title and prompt, for as long as they are true of the game. Any other stay. */
export function relabelled(scenario: Scenario): Scenario {
  const { title, game, view } = scenario;
  const alike = allPresets().flatMap(([, preset]) => (labOf(preset) === labOf(scenario) ? [preset] : []));
  const origin = alike.find((preset) => title === preset.title || title === preset.title + EDITED);
  const [same, prompted] = [
    // Two examples may share a game, and differ in their view.
    [origin, ...alike].find((preset) => sameJson(preset?.game, game)),
    alike.find((preset) => view?.prompt && preset.view?.prompt === view.prompt),
  ];
  const isUntrue = prompted && !sameJson(withoutSliders(prompted.game), withoutSliders(game));
  if (isTeachers(scenario)) return scenario;
  return {
    ...scenario,
    title: origin ? (same?.title ?? origin.title + EDITED) : title,
    view: isUntrue ? { ...view, prompt: undefined } : view,
  };
}

/** A teacher's choices outlive a change of example; what belongs to the old game does not. */
export function withChoicesOf({ view = {} }: Scenario, example: Scenario): Scenario {
  const { embed, exercise, hide, lock } = view;
  if (!(embed || exercise || hide || lock)) return example;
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
