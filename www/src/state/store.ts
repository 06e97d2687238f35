import type { Scenario } from "#wasm";
import { Engine } from "../engine/engine";
import { catchProblem, type Problem, type Refusal, toProblem, whenChecked } from "../engine/problem";
import { countValues, isLarge } from "../engine/size";
import { PageScenario } from "../engine/solver";
import { AMENDMENT, Drafts, TYPING } from "./drafts";
import { sameJson } from "./scenario";
import type { Sitting } from "./sitting";
import { draftOf } from "./tensor";
import type { Change, Draft, KeptOpening, Work } from "./work";

/** How far back undo goes: at most in edits and in values, and at least in edits. */
const UNDO = { edits: 100, values: 10e6, least: 5 };
/** A gesture ends with a pause this long. */
const GESTURE_MILLISECONDS = 1000;

/** Whether a change is an edit of the work on show, or a move to other work. */
export type ChangeKind = "edit" | "open";

/** What stays the same from the opening of a game through all its edits. */
export interface Opened extends KeptOpening {
  /** Set for an exercise. */
  sitting?: Sitting;
  /** Set for an element or a figure: the scenario as its author gave it. */
  authored?: Scenario;
}

export interface StoreOwner {
  changed(store: Store, kind: ChangeKind, scenarioChanged: boolean): void;
  resultsChanged(store: Store): void;
  /** Brings what depends on an edit into line with it. */
  follow(draft: Scenario, before: Scenario): void;
  redraw(): void;
  tell(message: string): void;
}

type Version<S> = { work: Work<S>; opened: Opened };

/** One lab's work, with undo and redo. */
export class Store<S extends Scenario = Scenario> {
  readonly drafts: Drafts<S> = new Drafts(this);
  /** A new object for each game opened, so that a view can start afresh. */
  opening = {};
  private past: Version<S>[] = [];
  private future: Version<S>[] = [];
  private gesture?: { name: string; at: number };
  /** Edits of a large game, of which the first is being checked. */
  private queue: { change: Change<S>; gesture?: string; answer(problem?: Problem): void }[] = [];

  constructor(
    public work: Work<S>,
    public opened: Opened,
    private readonly owner: StoreOwner,
  ) {}

  get scenario(): S {
    return this.work.scenario;
  }

  /** What the address bar stands for. */
  get addressed(): Scenario {
    return this.opened.sitting?.addressed(this.scenario) ?? this.scenario;
  }

  get canUndo(): boolean {
    return this.past.length > 0;
  }

  get canRedo(): boolean {
    return this.future.length > 0;
  }

  result<T>(name: string): T | undefined {
    return this.opened.results[name] as T | undefined;
  }

  setResult(name: string, value: unknown, wanted = true): void {
    if (value === undefined && this.result(name) === undefined) return;
    this.opened.results[name] = value;
    this.opened.hasWantedResults ||= wanted;
    this.owner.resultsChanged(this);
  }

  /** Sets a choice of what to look at, which is no edit. */
  pick(name: string, value: unknown): void {
    this.setResult(name, value, false);
    this.redraw();
  }

  redraw(): void {
    this.owner.redraw();
  }

  /**
   * Lets `change` alter a copy, and keeps it if it is valid. Quick changes with one
   * `gesture`, such as the drag of a slider, are undone together.
   */
  edit(change: Change<S>, gesture?: string): Refusal {
    if (this.queue.length > 0 || isLarge(this.scenario)) return this.enqueue(change, gesture);
    const work = this.copy();
    const failed = catchProblem(() => change(work.scenario, work));
    if (!failed && isLarge(work.scenario)) return this.enqueue(change, gesture);
    const check = (): Problem | undefined => catchProblem(() => PageScenario.check(work.scenario));
    const problem = failed ?? this.follow(work, gesture) ?? check();
    return this.accept(work, this.dropsUnfitStart(work, problem) ? check() : problem, gesture);
  }

  /** For an edit that has no field of its own to show a refusal in. */
  editOrTell(change: Change<S>, told = (reason: string): string => `Nothing was changed: ${reason}.`): void {
    whenChecked(this.edit(change), (problem) => problem && this.owner.tell(told(problem.reason)));
  }

  /** As `edit`, for a change that takes its time. Later edits wait for it. */
  editSlowly(change: (draft: S) => Promise<void>): Refusal {
    return this.enqueue(change, undefined);
  }

  /** Also takes back what the gesture has done so far, if that is typing. */
  keepDraft(key: string, draft: Draft, gesture: string | undefined): void {
    const base = gesture === TYPING ? this.before(gesture) : this.work;
    this.accept({ ...base, drafts: { ...base.drafts, [key]: draft } }, undefined, gesture);
  }

  continues(gesture: string | undefined): boolean {
    const { name, at = 0 } = this.gesture ?? {};
    return name !== undefined && name === gesture && (name === TYPING || performance.now() - at < GESTURE_MILLISECONDS);
  }

  endGesture(): void {
    this.gesture = undefined;
  }

  /** Moves to other work, which must be valid. Undo brings the old back. */
  open(work: Work<S>, opened: Opened): void {
    this.dropQueue();
    const isOnShow = opened.id ? opened.revision === this.opened.revision : sameJson(work, this.work);
    if (isOnShow) return;
    this.remember();
    [this.work, this.opened, this.opening, this.gesture] = [work, opened, {}, undefined];
  }

  /** The edit to undo may be one that is still being checked. */
  undo(): void {
    if (this.isCheckingAnEdit) this.dropQueue();
    else this.restore(this.past, this.future);
  }

  redo(): void {
    if (!this.isCheckingAnEdit) this.restore(this.future, this.past);
  }

  /** A draft that is being tried again is no edit of the user's. */
  private get isCheckingAnEdit(): boolean {
    return this.queue.some(({ gesture }) => gesture !== AMENDMENT);
  }

  private copy(): Work<S> {
    const { scenario, drafts, aside } = this.work;
    return { scenario: draftOf(scenario), drafts: { ...drafts }, aside: { ...aside } };
  }

  /** The work as it was before a gesture began. */
  private before(gesture: string | undefined): Work<S> {
    return (this.continues(gesture) && this.past.at(-1)?.work) || this.work;
  }

  private follow({ scenario }: Work<S>, gesture: string | undefined): Problem | undefined {
    return catchProblem(() => this.owner.follow(scenario, this.before(gesture).scenario));
  }

  private enqueue(change: Change<S>, gesture: string | undefined): Refusal {
    return new Promise((answer) => {
      // Of a dragged slider's values, only the newest waits.
      if (gesture !== undefined && this.queue.length > 1 && this.queue.at(-1)?.gesture === gesture)
        this.queue.pop()?.answer();
      if (this.queue.push({ change, gesture, answer }) === 1) this.checkQueue();
    });
  }

  private async checkQueue(): Promise<void> {
    const { queue } = this;
    for (let next = queue[0]; next; next = queue[0]) {
      const [{ change, gesture, answer }, work] = [next, this.copy()];
      const check = (): Promise<Problem | undefined> =>
        Engine.once("check", work.scenario).then(() => undefined, toProblem);
      const problem = await Promise.resolve()
        .then(() => change(work.scenario, work))
        .then(() => this.follow(work, gesture) ?? check(), toProblem);
      const remaining = this.dropsUnfitStart(work, problem) ? await check() : problem;
      if (queue !== this.queue) break;
      answer(this.accept(work, remaining, gesture));
      queue.shift();
      // A refused entry becomes a draft before the next edit copies the work.
      await Promise.resolve();
    }
  }

  private dropQueue(): void {
    for (const { answer } of this.queue) answer();
    this.queue = [];
    this.redraw();
  }

  /** A starting strategy that no longer fits the edited game is dropped. */
  private dropsUnfitStart({ scenario }: Work<S>, problem: Problem | undefined): boolean {
    const isUnfit = Boolean(problem?.field.startsWith("solver.start")) && !sameJson(scenario.game, this.scenario.game);
    if (isUnfit) scenario.solver = { ...scenario.solver, start: undefined };
    return isUnfit;
  }

  private accept(work: Work<S>, problem: Problem | undefined, gesture: string | undefined): Problem | undefined {
    this.redraw();
    if (problem || sameJson(work, this.work)) return problem;
    if (gesture !== AMENDMENT) {
      if (!this.continues(gesture)) this.remember();
      this.gesture = gesture === undefined ? undefined : { name: gesture, at: performance.now() };
    }
    this.show({ work, opened: this.opened });
    return undefined;
  }

  private remember(): void {
    const most = Math.max(UNDO.least, Math.min(UNDO.edits, Math.floor(UNDO.values / countValues(this.scenario))));
    this.past = [...this.past, { work: this.work, opened: this.opened }].slice(-most);
    this.future = [];
  }

  private restore(from: Version<S>[], to: Version<S>[]): void {
    const version = from.pop();
    if (!version) return;
    this.dropQueue();
    to.push({ work: this.work, opened: this.opened });
    this.endGesture();
    this.show(version);
  }

  private show({ work, opened }: Version<S>): void {
    const [kind, isSame] = [opened === this.opened ? "edit" : "open", sameJson(work.scenario, this.scenario)] as const;
    // Views tell a new scenario by its identity.
    [this.work, this.opened] = [isSame ? { ...work, scenario: this.scenario } : work, opened];
    this.owner.changed(this, kind, !isSame);
  }
}
