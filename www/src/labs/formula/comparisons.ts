// The outcomes that stand beside the leader's on request: everyone moving at once, and the joint optimum.

import type { JointOptimum, Simultaneous } from "#wasm";
import { explain } from "../../engine/problem";
import type { Answer } from "../../engine/task";
import { asOutcome, type TypedOutcome, type TypedOutcomes } from "../../engine/typed-outcomes";
import { isExercise, locked } from "../../state/scenario";
import type { Store } from "../../state/store";
import { rounded } from "../../ui/format";
import { type Content, checkbox, note, warning } from "../../ui/parts";
import type { Scene } from "../continuous/parts";
import { stagesOf } from "./order";
import { everyone, type FormulaScenario } from "./players-of";

type Typed = Scene<FormulaScenario>;

/** Without the start, so that a new one asks nothing anew. */
export const gameOf = ({ outcome: { scenario } }: Typed): FormulaScenario => ({
  version: scenario.version,
  game: scenario.game,
  solver: { oracle: scenario.solver?.oracle },
});

export function comparisonSwitches(store: Store<FormulaScenario>): Content {
  const { scenario } = store;
  const option = (label: string, key: "simultaneous" | "joint"): Content =>
    checkbox(
      label,
      scenario.view?.[key] ?? false,
      (on) => store.edit((draft) => Object.assign(draft, { view: { ...draft.view, [key]: on } })),
      locked(scenario, "sliders"),
    );
  if (isExercise(scenario)) return [];
  return [
    stagesOf(scenario.game).length > 1 ? option("Compare with everyone moving at once", "simultaneous") : [],
    option("Compare with the joint optimum", "joint"),
  ];
}

/** Each is absent where it is not asked for. Its value is absent while that is for a game of another shape. */
export interface Comparisons {
  atOnce?: Answer<"simultaneous">;
  joint?: Answer<"jointOptimum">;
}

export function comparisons(scene: Typed): Comparisons {
  const { store, queries, outcome, withholdsAnswer } = scene;
  const { simultaneous, joint } = withholdsAnswer ? {} : (store.scenario.view ?? {});
  const shape = String(everyone(outcome.scenario.game).map(({ variables }) => variables.length));
  const fitting = <A extends { failed?: boolean }>(answer: A, found: TypedOutcome | undefined): A =>
    found && !answer.failed && String([found.strategy, ...found.profile].map(({ length }) => length)) === shape
      ? answer
      : { ...answer, value: undefined };
  const nash =
    simultaneous && stagesOf(outcome.scenario.game).length > 1 ? queries.ask("simultaneous", gameOf(scene)) : undefined;
  const group = joint ? queries.ask("jointOptimum", gameOf(scene)) : undefined;
  return {
    atOnce: nash && fitting(nash, nash.value && asOutcome(nash.value)),
    joint: group && fitting(group, group.value),
  };
}

export function outcomesOf(scene: Typed): TypedOutcomes {
  const [{ now, attained }, { atOnce, joint }] = [scene.outcome, comparisons(scene)];
  return {
    own: { ...now, attained },
    atOnce: atOnce?.value && asOutcome(atOnce.value),
    joint: joint?.value,
  };
}

const atOnceCautions = ({ converged, regret, leaderRange }: Simultaneous): Content => [
  warning(
    converged
      ? ""
      : `Moving at once, the players reached no equilibrium: in the column shown, one could still gain ${rounded(regret, 2)}.`,
  ),
  warning(
    leaderRange &&
      `Moving at once has several equilibria, which pay the leader from ${rounded(leaderRange[0])} to ${rounded(leaderRange[1])}. The table shows one.`,
  ),
];

const jointNote = ({ proved, hasRivals }: JointOptimum): Content =>
  note(
    [
      "The joint optimum earns the players the most in total, with costs counted against it.",
      proved ? "" : "It is the best found, and is not proved best.",
      hasRivals ? "Other choices earn the same total, and may share it differently." : "",
    ].join(" "),
  );

export const comparisonNotes = ({ atOnce, joint }: Comparisons): Content => [
  warning(atOnce?.problem && `No equilibrium was found for moving at once: ${explain(atOnce.problem)}.`),
  atOnce?.value && atOnceCautions(atOnce.value),
  warning(joint?.problem && `No joint optimum was found: ${explain(joint.problem)}.`),
  joint?.value && jointNote(joint.value),
];
