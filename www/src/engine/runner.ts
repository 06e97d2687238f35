import type { ReactiveController, ReactiveControllerHost } from "lit";
import type { Method, Scenario } from "#wasm";
import { Engine, type Turn } from "./engine";
import { type Problem, toProblem } from "./problem";
import type { RunOrder, RunPoint } from "./run-job";
import { extended, type RunRecord } from "./run-record";

/** Without "Full speed", a run takes about this long, in frames of this length. */
const PACE = { runMilliseconds: 6000, frameMilliseconds: 33 };
/** A search that takes longer than this shows its progress. */
const QUICK_MILLISECONDS = 250;
/** Where searches take less than this, an outdated one is finished, so that the answer follows a dragged slider. */
const FOLLOW_MILLISECONDS = 750;

/** How a gradient run goes: as the user steers it, straight to its end as a search does, or no further than its start. */
type Extent = "steered" | "whole" | "start";

/** Drives a view's runs: the gradient method a step at a time, and the search straight to its end. */
export class Runner implements ReactiveController {
  /** The run on show. It stays while a later search works, and when a later run fails. */
  record?: RunRecord;
  problem?: Problem;
  playing = false;
  fullSpeed = false;
  /** Set while an earlier point of the run is on show. */
  historyIndex?: number;
  /** How far the search under way has come. */
  searchSteps = 0;
  /** Whether it has been told to end, and is only scoring the best so far. */
  stopping = false;

  private readonly engine = new Engine();
  private wanted?: Scenario;
  private extent: Extent = "steered";
  private nextRedraw = 0;
  private lastSearchMilliseconds = 0;
  private pendingSteps = 0;
  /** Lets a paused run go on. */
  private wake?: () => void;

  constructor(private readonly host: ReactiveControllerHost) {
    host.addController(this);
  }

  get method(): Method | undefined {
    return this.wanted?.solver?.method;
  }

  /** Whether the record is of the run last asked for. */
  get current(): boolean {
    return this.record?.scenario === this.wanted;
  }

  get searching(): boolean {
    return this.extent === "whole" && !this.problem && !(this.current && this.record?.end);
  }

  get shown(): RunPoint | undefined {
    const { record, historyIndex } = this;
    return record?.history[historyIndex ?? -1] ?? record?.end?.answer ?? record?.soFar ?? record?.latest;
  }

  /** Goes to step 0 of the gradient method, or starts the search. */
  reset(scenario: Scenario, method: Method, extent: Extent = method === "search" ? "whole" : "steered"): void {
    const wanted = { ...scenario, solver: { ...scenario.solver, method } };
    Object.assign(this, { wanted, extent, pendingSteps: 0, stopping: false, problem: undefined, searchSteps: 0 });
    this.engine.run(this, (turn) => this.drive(wanted, extent, turn));
    this.go(false);
  }

  /** Shows a finished run of the same game. */
  adopt(scenario: Scenario, record: RunRecord): void {
    [this.wanted, this.record] = [record.scenario, record];
    this.rename(scenario);
  }

  /** Gives the run the labels of `scenario`, whose game must differ from its own in nothing else. */
  rename({ title, game }: Scenario): void {
    const { current, record } = this;
    this.wanted &&= { ...this.wanted, title, game };
    if (current && record && this.wanted) this.record = { ...record, scenario: this.wanted };
  }

  /** The gradient run on show, started afresh unless it can go on. */
  gradientOf(scenario: Scenario): this {
    if (this.method === "search" || this.problem || (this.current && this.record?.end))
      this.reset(scenario, "gradient");
    return this;
  }

  step(): void {
    this.pendingSteps += 1;
    this.go(false);
  }

  play(): void {
    this.go(true);
  }

  pause(): void {
    this.playing = false;
    this.host.requestUpdate();
  }

  /** Ends a search early, with the best so far. */
  stop(): void {
    this.stopping = true;
    this.host.requestUpdate();
  }

  showHistory(index: number): void {
    this.historyIndex = index < (this.record?.history.length ?? 0) ? index : undefined;
    this.pause();
  }

  hostDisconnected(): void {
    this.engine.close();
  }

  hostConnected(): void {
    if (this.wanted && this.method && !(this.current && this.record?.end))
      this.reset(this.wanted, this.method, this.extent);
  }

  private go(playing: boolean): void {
    [this.playing, this.historyIndex] = [playing, undefined];
    this.wake?.();
    this.host.requestUpdate();
  }

  private async drive(scenario: Scenario, extent: Extent, turn: Turn): Promise<void> {
    try {
      await (extent === "whole" ? this.finish(scenario, turn) : this.follow(scenario, extent, turn));
    } catch (thrown) {
      if (!turn.outdated) this.problem = toProblem(thrown);
    }
    if (!turn.outdated) Object.assign(this, { playing: false, pendingSteps: 0 });
    this.host.requestUpdate();
  }

  /** During a run, a costly view is drawn less often, so that drawing takes at most a quarter of the page's time. */
  private redraw(): void {
    const began = performance.now();
    if ((this.playing || (this.searching && this.searchSteps > 0)) && began < this.nextRedraw) return;
    this.host.requestUpdate();
    // The task after the next frame comes once layout and paint are done.
    requestAnimationFrame(() =>
      setTimeout(() => {
        const cost = performance.now() - began;
        this.nextRedraw = cost > PACE.frameMilliseconds ? began + Math.min(4 * cost, 2000) : 0;
      }),
    );
  }

  /** A rename replaces the scenario, but not its run. */
  private named(scenario: Scenario, turn: Turn): Scenario {
    return (!turn.outdated && this.wanted) || scenario;
  }

  private async finish(scenario: Scenario, turn: Turn): Promise<void> {
    let [began, record]: [number, RunRecord | undefined] = [performance.now(), undefined];
    const order = (): RunOrder => ({
      steps: Number.POSITIVE_INFINITY,
      milliseconds: Engine.sliceMilliseconds,
      stop: this.stopping,
    });
    for await (const [progress = 0] of turn.stream("run", [scenario], order)) {
      // The first start also waits for the worker itself.
      if (!record && !this.record) began = performance.now();
      const [taken, named] = [performance.now() - began, this.named(scenario, turn)];
      if (typeof progress !== "number") record = extended(record, named, progress);
      if (record?.end) {
        [this.record, this.lastSearchMilliseconds] = [record, taken];
        return;
      }
      const isWorthFinishing = this.searching && Math.max(taken, this.lastSearchMilliseconds) < FOLLOW_MILLISECONDS;
      if (turn.outdated && !isWorthFinishing) return;
      if (turn.outdated || taken < QUICK_MILLISECONDS) continue;
      // With no earlier answer to show during a slow search, its start stands in.
      if (record && (record.soFar || !this.record)) this.record = { ...record, scenario: named };
      this.searchSteps = Math.max(1, typeof progress === "number" ? progress : progress.latest.step);
      this.redraw();
    }
  }

  private async follow(scenario: Scenario, extent: Extent, turn: Turn): Promise<void> {
    let [record, frame]: [RunRecord?, Promise<unknown>?] = [];
    const order = (): RunOrder => {
      const paced = this.playing && !this.fullSpeed && record?.phase !== "scoring";
      const perFrame = Math.ceil(((record?.plannedSteps ?? 0) * PACE.frameMilliseconds) / PACE.runMilliseconds);
      const steps = this.playing ? (paced ? perFrame : Number.POSITIVE_INFINITY) : this.pendingSteps;
      frame = paced ? new Promise((done) => setTimeout(done, PACE.frameMilliseconds)) : undefined;
      return { steps, milliseconds: Engine.sliceMilliseconds, stop: false };
    };
    for await (const [progress] of turn.stream("run", [scenario], order)) {
      // An outdated start is still newer than what is on show, which keeps a dragged slider live.
      if (typeof progress !== "object" || (record && turn.outdated)) return;
      if (record) this.pendingSteps = Math.max(0, this.pendingSteps - progress.trace.objective.length);
      record = extended(record, this.named(scenario, turn), progress);
      this.record = record;
      if (record.end || extent === "start") return;
      this.redraw();
      await frame;
      while (!this.playing && this.pendingSteps === 0 && !turn.outdated)
        await new Promise<void>((wake) => Object.assign(this, { wake }));
      if (turn.outdated) return;
    }
  }
}
