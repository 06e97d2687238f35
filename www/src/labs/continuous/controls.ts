// The buttons that drive a run, and its settings.

import { html, nothing, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import type { Oracle, Scenario, Solver } from "#wasm";
import { isSearch, type Runner, solutionAt } from "../../engine/runner";
import { hidden, locked } from "../../state/scenario";
import type { Store } from "../../state/store";
import { counted, rounded } from "../../ui/format";
import { numberField } from "../../ui/number-field";
import { type Content, checkbox, choice, runButton } from "../../ui/parts";
import { fieldOf } from "../../ui/view";

function progressOf({ record, playing, shown, searching, searchSteps, stopping, method }: Runner): string {
  if (searching && stopping) return "scoring…";
  if (method === "search") return searching && searchSteps > 0 ? `${counted(searchSteps, "step")} searched` : "";
  if (playing && record?.scoring) return "scoring…";
  const step = `step ${rounded(shown?.step ?? 0, 7)}`;
  const solution = record && shown && !isSearch(record) ? solutionAt(record, shown) : undefined;
  if (!solution || solution.foundAt === solution.steps) return step;
  return solution.foundAt === undefined ? counted(solution.steps, "step") : `${step} of ${rounded(solution.steps, 7)}`;
}

/** `canStop` turns Find best into Stop. It waits for a search to prove slow, so that the button does not flicker. */
export function runControls(runner: Runner, scenario: Scenario, findBest: () => void, canStop: boolean): Content {
  if (hidden(scenario, "run")) return nothing;
  const { playing, method } = runner;
  const run = method === "gradient" && runner.current ? runner.record : undefined;
  const off = locked(scenario, "run");
  const continueGradient = (go: () => void) => (): void => {
    if (method === "search" || runner.problem || run?.end) runner.reset(scenario, "gradient");
    go();
  };
  const points = run?.latest.step ? run.history.length : 0;
  const progress = progressOf(runner);
  const setSpeed = (full: boolean): void => {
    runner.fullSpeed = full;
  };
  return html`<div class="controls" role="group" aria-label="Watch the gradient">
    <div class="row">
      <span class="lead-in" aria-hidden="true">Watch the gradient</span>
      <button ?disabled=${off} @click=${() => runner.reset(scenario, "gradient")}>Reset</button>
      <button ?disabled=${off} @click=${continueGradient(() => runner.step())}>Step</button>
      ${runButton(playing ? "Pause" : "Run", playing ? () => runner.pause() : continueGradient(() => runner.play()), off)}
      <button class="find" ?disabled=${off} @click=${canStop ? () => runner.stop() : findBest}>${canStop ? "Stop" : "Find best"}</button>
    </div>
    <div class="scrubber">
      <input type="range" aria-label="History" aria-valuetext=${progress || "no run yet"} min="0" max=${points} .value=${live(String(runner.historyIndex ?? points))}
        ?disabled=${off || points === 0} @input=${(event: Event) => runner.showHistory(Number(fieldOf(event).value))} />
      <span class="progress">${progress}</span>
      ${checkbox("Full speed", runner.fullSpeed, setSpeed, off)}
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
