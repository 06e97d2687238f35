import type { Scenario } from "#wasm";
import { PageScenario, paperInstance } from "../engine/solver";
import { type LabName, labOf } from "./scenario";
import { PAPER_GAMES, SHORT_STUDIES } from "./studies";

let presets: [name: string, scenario: Scenario][] | undefined;

const PAPER_TITLES = {
  subsidy: "The paper’s size: 3 followers, 10 actions each",
  security: "The paper’s size: 5 teams, 100 targets",
  insurance: "The paper’s size: 10 firms",
} as const;

/** The first seed of each game's published runs. */
const FIRST_SEEDS = { subsidy: 1, security: 31, insurance: 1 } as const;

export type PaperKind = keyof typeof PAPER_TITLES;

export const hasPaperInstance = (lab: string): lab is PaperKind => lab in PAPER_TITLES;

export function paperExample(kind: PaperKind, seed: number = FIRST_SEEDS[kind]): Scenario {
  return { ...paperInstance(kind, seed), title: PAPER_TITLES[kind] };
}

export function studyExample(kind: PaperKind): Scenario {
  const { title, study } = SHORT_STUDIES[kind];
  return { ...paperExample(kind), title, view: { lab: "benchmark", study } };
}

export function namedExample(wanted: string): Scenario {
  const found = allPresets().find(([name]) => name === wanted);
  if (!found)
    throw new Error(
      `example: must be one of ${allPresets()
        .map(([name]) => name)
        .join(", ")}`,
    );
  return found[1];
}

/** A lab's examples. It opens on the first. */
export function examples(lab: LabName): { title: string; make(): Scenario }[] {
  if (lab === "benchmark")
    return PAPER_GAMES.map((kind) => ({ title: SHORT_STUDIES[kind].title, make: () => studyExample(kind) }));
  const own = allPresets().filter(([, scenario]) => labOf(scenario) === lab);
  return [
    ...own.map(([name, scenario]) => ({ title: scenario.title ?? name, make: () => scenario })),
    ...(hasPaperInstance(lab) ? [{ title: PAPER_TITLES[lab], make: () => paperExample(lab) }] : []),
  ];
}

/** Whether a scenario bears an example's title, but no longer its game. */
export function isEdited({ title, game }: Scenario): boolean {
  const original = allPresets().find(([, preset]) => preset.title === title)?.[1];
  return original !== undefined && JSON.stringify(original.game) !== JSON.stringify(game);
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
