// "Inside this step": one step of Algorithm 1, in four stages.

import { html, nothing, type ReactiveControllerHost } from "lit";
import type { Scenario } from "#wasm";
import { explain } from "../../engine/problem";
import type { OpenedStep } from "../../engine/step-job";
import { type Answer, Task } from "../../engine/task";
import { setStep, stepOnShow } from "../../state/figure";
import { at, canRun, hidden, isFigure, locked } from "../../state/scenario";
import type { Store } from "../../state/store";
import { largestOf, rounded, sentence } from "../../ui/format";
import { type Content, checkbox, choice, failure, note, toggles } from "../../ui/parts";
import { isPrinting } from "../../ui/printing";
import type { Naming } from "../naming";
import type { TablePicture } from "../pictures";
import { setSolver } from "../settings";
import { response, settling } from "./followers";
import { move, slope } from "./leader";

/** The list of the strategy's entries offers this many: those that the step moves most. */
const MOST_OFFERED = 50;
const MOST_ENTRIES = 20_000;

/** A gradient run, and how far into it the lab is. */
export interface Position {
  scenario: Scenario;
  /** Absent while the lab shows no run. */
  taken?: number;
  playing: boolean;
  entries: number;
  /** Goes on to the next point of the run, which is step `next` if every step is kept. */
  step(next?: number): void;
  /** Set where the lab itself decides which equilibrium is reached. */
  hasOwnOracle?: boolean;
}

/** A figure keeps its step in its scenario, so that others can share it. */
export function figurePosition(store: Store, scenario: Scenario, entries: number): Position {
  const taken = stepOnShow(scenario) ?? 0;
  const step = (next = taken + 1): unknown => store.edit((draft) => setStep(draft, next));
  return { scenario, taken, playing: false, entries, step };
}

/** Each stage's title, and its word for a row of buttons. */
const STAGES = [
  ["The followers settle", "Settle"],
  ["How they would move", "Respond"],
  ["The leader’s slope", "Slope"],
  ["The step", "Move"],
] as const;

export class InsideStep {
  private readonly task: Task<"openStep">;
  private isOpen = false;
  private picked?: number;
  /** A figure has room for one stage at a time. */
  private stage = 0;

  constructor(private readonly host: ReactiveControllerHost & { store: Store }) {
    this.task = new Task(host, "openStep");
  }

  private get isAlone(): boolean {
    return isFigure(this.host.store.scenario);
  }

  /** Absent while the fold is shut. A playing run is followed as fast as it can be taken again. */
  ask({ scenario: { version, game, solver }, taken = 0, playing, entries }: Position): Answer<"openStep"> | undefined {
    if (!(this.isOpen || this.isAlone) || entries > MOST_ENTRIES) return undefined;
    if (playing && this.task.isWorking) return { ...this.task.last, working: true };
    return this.task.ask({ version, game, solver: { ...solver, method: undefined } }, taken);
  }

  fold(position: Position, naming: Naming): Content {
    if (!canRun(this.host.store.scenario)) return nothing;
    const toggle = (event: Event): void => {
      this.isOpen = (event.target as HTMLDetailsElement).open;
      this.host.requestUpdate();
    };
    return html`<details class="inside" @toggle=${toggle}>
      <summary>Inside this step</summary>${this.isOpen ? html`<div class="stack">${this.content(position, naming)}</div>` : nothing}
    </details>`;
  }

  picture(position: Position, naming: Naming): TablePicture {
    return { name: "step", about: "Inside this step", table: () => this.content(position, naming) };
  }

  private content(position: Position, naming: Naming): Content {
    const answer = this.ask(position);
    if (!answer) return note(`This is shown for strategies of up to ${rounded(MOST_ENTRIES, 7)} entries.`);
    const { value, inputs, fresh, working, problem } = answer;
    // An older step stands in while a slider moves, as long as the names on show fit it.
    const fits = ({ strategy, path, system }: OpenedStep): boolean =>
      strategy.length === position.entries &&
      path[0]?.length === naming.variables.length &&
      !system?.unknowns.some(({ follower = 0 }) => follower >= naming.followers.length);
    const step = value && (fresh || working) && fits(value) ? value : undefined;
    const waiting = problem
      ? failure(sentence(explain(problem)))
      : note(working ? "Working it out…" : "This run has no steps.");
    return [
      this.isAlone ? nothing : this.switches(position),
      html`<div class="stack" aria-busy=${Boolean(working) && !fresh}>${step && inputs && !problem ? this.stages(step, inputs[0], naming, position) : waiting}</div>`,
    ];
  }

  private switches({ hasOwnOracle }: Position): Content {
    const { store } = this.host;
    const { solver = {} } = store.scenario;
    if (hidden(store.scenario, "settings") || locked(store.scenario, "settings")) return nothing;
    const oracle = solver.oracle ?? (solver.selectionAware ? "random" : "tracked");
    const options: [typeof oracle, string][] = [
      ["tracked", "Tracked"],
      ["random", "Fresh and random"],
    ];
    const pick = (picked: typeof oracle): unknown =>
      setSolver(store, picked === "random" ? { oracle: picked } : { oracle: undefined, selectionAware: undefined });
    return html`<div class="row switches">
      ${checkbox("Ignore the followers’ response", solver.ignoreResponse ?? false, (on) => setSolver(store, { ignoreResponse: on || undefined }))}
      ${hasOwnOracle ? nothing : html`<span class="row"><span aria-hidden="true">Equilibrium</span>${toggles("Equilibrium", oracle, options, pick)}</span>`}
    </div>`;
  }

  private stages(step: OpenedStep, { solver = {} }: Scenario, naming: Naming, position: Position): Content {
    const merits = step.next.map((to, k) => (to === step.strategy[k] ? 0 : at(step.slope, k)));
    const entry = this.picked !== undefined && this.picked in merits ? this.picked : at(largestOf(merits, 1), 0);
    const offered = [...new Set([...largestOf(merits, MOST_OFFERED), entry])].map((k): [number, string] => [
      k,
      naming.subject(k),
    ]);
    const pick = (k: number): void => {
      this.picked = k;
      this.host.requestUpdate();
    };
    const isRandom = solver.oracle === "random" || Boolean(solver.selectionAware);
    const contents = [
      () => settling(step, naming, isRandom),
      () =>
        solver.ignoreResponse
          ? html`<p>This run skips that, and takes their choices as fixed.</p>`
          : response(step, naming, entry),
      () => slope(step, naming, entry),
      () => move(step, naming, entry, solver.optimizer !== "plain"),
    ];
    const only = this.isAlone && !isPrinting() ? this.stage : undefined;
    const turn = (stage: number): void => {
      this.stage = stage;
      this.host.requestUpdate();
    };
    const words = STAGES.map(([, word], k): [number, string] => [k, `${k + 1} ${word}`]);
    return html`<div class="row step-head">
        <strong>From step ${rounded(step.number - 1, 7)} to step ${rounded(step.number, 7)}</strong>
        <button class="screen-only" @click=${() => position.step(step.number)}>Go on</button>
        ${offered.length > 1 ? choice("Follow", entry, offered, pick) : nothing}
        ${only === undefined ? nothing : toggles("Stage", only, words, turn)}
      </div>
      <ol class="stages">
        ${STAGES.map(([title], k) => ((only ?? k) === k ? html`<li class="stack"><h3 data-stage=${k + 1}>${title}</h3>${at(contents, k)()}</li>` : nothing))}
      </ol>`;
  }
}
