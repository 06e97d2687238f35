// The buttons that drive a run, and its settings.

import { html, nothing, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import type { Oracle, Scenario, Solver } from "#wasm";
import { isSearch, type Runner, solutionAt } from "../../engine/runner";
import { hidden, locked, withStart } from "../../state/scenario";
import type { Store } from "../../state/store";
import { counted, rounded } from "../../ui/format";
import { numberField } from "../../ui/number-field";
import { type Content, checkbox, choice } from "../../ui/parts";
import { fieldOf } from "../../ui/view";

function progressOf({ record, playing, shown }: Runner): string {
  if (playing && record?.scoring) return "scoring…";
  const step = `step ${rounded(shown?.step ?? 0, 7)}`;
  const solution = record && shown && !isSearch(record) ? solutionAt(record, shown) : undefined;
  if (!solution || solution.foundAt === solution.steps) return step;
  return solution.foundAt === undefined ? counted(solution.steps, "step") : `${step} of ${rounded(solution.steps, 7)}`;
}

/** `runStrategy` gives the best that Run has found for this game. The search tries it too, so that it cannot do worse. */
export function runControls(runner: Runner, scenario: Scenario, runStrategy: () => number[] | undefined): Content {
  if (hidden(scenario, "run")) return nothing;
  const { record, playing } = runner;
  const searching = runner.method === "search";
  const off = locked(scenario, "run");
  const continueGradient = (go: () => void) => (): void => {
    if (searching || runner.problem || (record?.end && runner.current)) runner.reset(scenario, "gradient");
    go();
  };
  const findBest = (): void => {
    runner.reset(withStart(scenario, runStrategy() ?? scenario.solver?.start), "search");
    runner.play();
  };
  const running = playing && !searching;
  const points = record?.history.length ?? 0;
  const progress = progressOf(runner);
  const setSpeed = (full: boolean): void => {
    runner.fullSpeed = full;
  };
  return html`<div class="controls">
    <div class="row">
      <button ?disabled=${off} @click=${() => runner.reset(scenario, "gradient")}>Reset</button>
      <button ?disabled=${off} @click=${continueGradient(() => runner.step())}>Step</button>
      <button class="primary run" ?disabled=${off} @click=${running ? () => runner.pause() : continueGradient(() => runner.play())}>${running ? "Pause" : "Run"}</button>
      <button class="find" ?disabled=${off} @click=${playing && searching ? () => runner.stop() : findBest}>${playing && searching ? "Stop" : "Find best"}</button>
      ${checkbox("Full speed", runner.fullSpeed, setSpeed, off)}
    </div>
    <div class="scrubber">
      <input type="range" aria-label="History" aria-valuetext=${progress} min="0" max=${points} .value=${live(String(runner.historyIndex ?? (record?.latest.step ? points : 0)))}
        ?disabled=${off || !record || record.latest.step === 0} @input=${(event: Event) => runner.showHistory(Number(fieldOf(event).value))} />
      <span class="progress">${progress}</span>
    </div>
  </div>`;
}

export const ORACLES: [Oracle, string][] = [
  ["tracked", "Stay near the last equilibrium"],
  ["random", "Start afresh at random"],
  ["optimistic", "Reach the leader’s best"],
  ["pessimistic", "Reach the leader’s worst"],
];

export function solverSettings(store: Store): Content {
  const { scenario } = store;
  if (hidden(scenario, "settings")) return nothing;
  const [solver, disabled] = [scenario.solver ?? {}, locked(scenario, "settings")];
  const set = (change: Solver): ReturnType<Store["edit"]> =>
    store.edit((draft) => {
      draft.solver = { ...draft.solver, ...change };
    });
  const field = (label: string, key: "steps" | "learningRate" | "penalty" | "seed", usual: number): TemplateResult =>
    numberField({ label, value: solver[key] ?? usual, disabled, commit: (value) => set({ [key]: value }) });
  const oracles: [Oracle | "", string][] = [["", "Tracked for Run, random for Find best"], ...ORACLES];
  return html`<details class="settings">
    <summary>Solver settings</summary>
    <div class="row">
      ${field("Steps", "steps", 5000)} ${field("Learning rate", "learningRate", 0.01)} ${field("Penalty μ", "penalty", 1)} ${field("Seed", "seed", 1)}
      ${choice(
        "Kind of step",
        solver.optimizer ?? "adam",
        [
          ["adam", "Adam"],
          ["plain", "Plain, as the paper prints"],
        ],
        (optimizer) => set({ optimizer }),
        disabled,
      )}
      ${choice("Followers", solver.oracle ?? "", oracles, (oracle) => set({ oracle: oracle || undefined, ...(oracle && oracle !== "random" && { selectionAware: undefined }) }), disabled)}
      ${checkbox("Selection-aware: Run also follows the chances of the equilibria", solver.selectionAware ?? false, (on) => set({ selectionAware: on || undefined, ...(on && { oracle: undefined }) }), disabled)}
    </div>
  </details>`;
}
