import type { Scenario } from "#wasm";
import { Engine } from "../engine/engine";
import { catchProblem, type Problem, toProblem } from "../engine/problem";
import { countValues, isLarge } from "../engine/size";
import { PageScenario } from "../engine/solver";
import { sameJson } from "./scenario";
import { draftOf } from "./tensor";

/** How far back undo goes: at most in edits and in values, and at least in edits. */
const UNDO = { edits: 100, values: 10e6, least: 5 };

/** Whether a change is an edit of the scenario, or a move to another one. */
export type ChangeKind = "edit" | "open";

/** Why an edit was refused, if it was. A large game is checked in a worker, so its answer comes later. */
export type Refusal = Problem | undefined | Promise<Problem | undefined>;

export function whenChecked(refusal: Refusal, then: (problem: Problem | undefined) => void): void {
  if (refusal instanceof Promise) refusal.then(then);
  else then(refusal);
}

/** Plain data that belongs with a scenario without being part of it: typing that was refused, and results. */
export type Extras = Record<ExtraName, unknown>;
type ExtraName = `${"draft" | "result"}:${string}`;

export interface StoreOwner {
  changed(kind: ChangeKind): void;
  extrasChanged(store: Store): void;
  /** Those that an earlier visit left with this scenario. */
  earlierExtras(scenario: Scenario): Extras;
}

/** A step of undo. It has `extras` if another scenario was opened after it. */
interface Version<S> {
  scenario: S;
  extras?: Extras;
}

/** One lab's scenario, always valid, with undo and redo. Scenarios are never changed in place. */
export class Store<S extends Scenario = Scenario> {
  /** A new object for each scenario opened, so that a view can start afresh. */
  opening = {};
  extras: Extras;
  private past: Version<S>[] = [];
  private future: Version<S>[] = [];
  private gesture?: { name: string; at: number };
  /** Edits of a large game, of which the first is being checked. */
  private queue: { change(draft: S): unknown; gesture?: string; answer(problem?: Problem): void }[] = [];

  constructor(
    public scenario: S,
    private readonly owner: StoreOwner,
  ) {
    this.extras = owner.earlierExtras(scenario);
  }

  get canUndo(): boolean {
    return this.past.length > 0;
  }

  get canRedo(): boolean {
    return this.future.length > 0;
  }

  extra<T>(name: ExtraName): T | undefined {
    return this.extras[name] as T | undefined;
  }

  setExtra(name: ExtraName, value: unknown): void {
    if (value === undefined && this.extras[name] === undefined) return;
    this.extras[name] = value;
    this.owner.extrasChanged(this);
  }

  /**
   * Lets `change` alter a copy, and keeps it if it is valid. Quick changes with one
   * `gesture`, such as the drag of a slider, are undone together.
   */
  edit(change: (draft: S) => void, gesture?: string): Refusal {
    if (this.queue.length > 0 || isLarge(this.scenario)) return this.enqueue(change, gesture);
    const draft = draftOf(this.scenario);
    const failed = catchProblem(() => change(draft));
    if (failed) return failed;
    if (isLarge(draft)) return this.enqueue(change, gesture);
    const check = (scenario: S): Problem | undefined => catchProblem(() => PageScenario.check(scenario));
    const problem = check(draft);
    const mended = this.withoutUnfitStart(draft, problem);
    return this.accept(mended ?? draft, mended ? check(mended) : problem, gesture);
  }

  /** As `edit`, for a change that takes its time. Later edits wait for it. */
  editSlowly(change: (draft: S) => Promise<void>): Refusal {
    return this.enqueue(change, undefined);
  }

  /** Moves to a scenario that is known to be valid. Undo brings the old one back. */
  open(scenario: S): void {
    this.dropQueue();
    if (sameJson(scenario, this.scenario)) return;
    this.remember({ scenario: this.scenario, extras: this.extras });
    this.opening = {};
    this.extras = this.owner.earlierExtras(scenario);
    this.show(scenario, "open");
  }

  /** The edit to undo may be one that is still being checked. */
  undo(): void {
    if (this.queue.length > 0) this.dropQueue();
    else this.restore(this.past, this.future);
  }

  redo(): void {
    if (this.queue.length === 0) this.restore(this.future, this.past);
  }

  private enqueue(change: (draft: S) => unknown, gesture: string | undefined): Refusal {
    return new Promise((answer) => {
      // Of a dragged slider's values, only the newest waits.
      if (gesture !== undefined && this.queue.length > 1 && this.queue.at(-1)?.gesture === gesture)
        this.queue.pop()?.answer();
      if (this.queue.push({ change, gesture, answer }) === 1) this.checkQueue();
    });
  }

  private async checkQueue(): Promise<void> {
    const [{ queue }, engine] = [this, new Engine()];
    const check = (scenario: S): Promise<Problem | undefined> =>
      engine.call("check", scenario).then(() => undefined, toProblem);
    for (let next = queue[0]; next; next = queue[0]) {
      const [{ change, gesture, answer }, draft] = [next, draftOf(this.scenario)];
      const problem = await Promise.resolve(draft)
        .then(change)
        .then(() => check(draft), toProblem);
      const mended = this.withoutUnfitStart(draft, problem);
      const remaining = mended ? await check(mended) : problem;
      if (queue !== this.queue) break;
      answer(this.accept(mended ?? draft, remaining, gesture));
      queue.shift();
    }
    engine.close();
  }

  private dropQueue(): void {
    for (const { answer } of this.queue) answer();
    this.queue = [];
  }

  /** A starting strategy that no longer fits the edited game is dropped. */
  private withoutUnfitStart(draft: S, problem: Problem | undefined): S | undefined {
    const unfit = problem?.field.startsWith("solver.start") && !sameJson(draft.game, this.scenario.game);
    return unfit ? { ...draft, solver: { ...draft.solver, start: undefined } } : undefined;
  }

  private accept(scenario: S, problem: Problem | undefined, gesture: string | undefined): Problem | undefined {
    if (problem || sameJson(scenario, this.scenario)) return problem;
    const continued =
      gesture !== undefined && gesture === this.gesture?.name && performance.now() - this.gesture.at < 1000;
    if (!continued) this.remember({ scenario: this.scenario });
    this.show(scenario, "edit");
    this.gesture = gesture === undefined ? undefined : { name: gesture, at: performance.now() };
    return undefined;
  }

  private remember(version: Version<S>): void {
    const most = Math.max(UNDO.least, Math.min(UNDO.edits, Math.floor(UNDO.values / countValues(version.scenario))));
    this.past = [...this.past, version].slice(-most);
    this.future = [];
  }

  private restore(from: Version<S>[], to: Version<S>[]): void {
    const version = from.pop();
    if (!version) return;
    to.push({ scenario: this.scenario, extras: version.extras && this.extras });
    this.extras = version.extras ?? this.extras;
    this.show(version.scenario, "edit");
  }

  private show(scenario: S, kind: ChangeKind): void {
    this.scenario = scenario;
    this.gesture = undefined;
    this.owner.changed(kind);
  }
}
