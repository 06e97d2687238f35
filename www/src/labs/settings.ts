// The fold of solver settings.

import { html, nothing, type TemplateResult } from "lit";
import type { Oracle, Solver } from "#wasm";
import type { Refusal } from "../engine/problem";
import { hidden, locked } from "../state/scenario";
import type { Store } from "../state/store";
import { numberField } from "../ui/number-field";
import { type Content, checkbox, choice } from "../ui/parts";

export const ORACLES: [Oracle, string][] = [
  ["tracked", "Stay near the last equilibrium"],
  ["random", "Start afresh at random"],
  ["optimistic", "Reach the leader’s best"],
  ["pessimistic", "Reach the leader’s worst"],
];

export const setSolver = (store: Store, change: Solver): Refusal =>
  store.edit((draft) => {
    draft.solver = { ...draft.solver, ...change };
  });

export function selectionTermSwitch(store: Store, label: string): TemplateResult {
  const change = (on: boolean): Refusal =>
    setSolver(store, { selectionAware: on || undefined, ...(on && { oracle: undefined }) });
  return checkbox(label, store.scenario.solver?.selectionAware ?? false, change, locked(store.scenario, "settings"));
}

/** For a game with constraints, and followers who may have several equilibria. */
export function constrainedSettings(store: Store): Content {
  const oracles: [Oracle | "", string][] = [["", "Tracked for Run, random for Find best"], ...ORACLES];
  const pick = (oracle: Oracle | ""): Refusal =>
    setSolver(store, {
      oracle: oracle || undefined,
      ...(oracle && oracle !== "random" && { selectionAware: undefined }),
    });
  return solverSettings(store, 5000, [
    field(store, "Penalty μ", "penalty", 1),
    choice("Followers", store.scenario.solver?.oracle ?? "", oracles, pick, locked(store.scenario, "settings")),
    selectionTermSwitch(store, "Selection-aware: Run also follows the chances of the equilibria"),
  ]);
}

function field(
  store: Store,
  label: string,
  key: "steps" | "learningRate" | "penalty" | "seed",
  usual: number,
): TemplateResult {
  const [value, disabled] = [store.scenario.solver?.[key] ?? usual, locked(store.scenario, "settings")];
  return numberField(store, {
    label,
    value,
    disabled,
    write: (draft, next) => Object.assign(draft, { solver: { ...draft.solver, [key]: next } }),
  });
}

export function solverSettings(store: Store, usualSteps: number, more: Content = nothing): Content {
  const { scenario } = store;
  if (hidden(scenario, "settings")) return nothing;
  const optimizers: [NonNullable<Solver["optimizer"]>, string][] = [
    ["adam", "Adam"],
    ["plain", "Plain, as the paper prints"],
  ];
  return html`<details class="settings">
    <summary>Solver settings</summary>
    <div class="row">
      ${field(store, "Steps", "steps", usualSteps)} ${field(store, "Learning rate", "learningRate", 0.01)} ${field(store, "Seed", "seed", 1)}
      ${choice("Kind of step", scenario.solver?.optimizer ?? "adam", optimizers, (optimizer) => setSolver(store, { optimizer }), locked(scenario, "settings"))}
      ${more}
    </div>
  </details>`;
}
