import type { ReactiveController, ReactiveControllerHost } from "lit";
import type { Method, Scenario, Solution, Trace } from "#wasm";
import { Engine } from "./engine";
import { type Problem, toProblem } from "./problem";
import type { Progress, RunPoint } from "./run-jobs";

/** Everything known about one run. */
export interface RunRecord extends Omit<Progress, "kept"> {
  scenario: Scenario;
  history: RunPoint[];
  trace: Trace;
}

/** The run's solution, if that is the point on show. */
export const solutionAt = ({ end }: RunRecord, shown: RunPoint): Solution | undefined =>
  shown === end?.answer ? end.solution : undefined;

/** Doing nothing, scored in the same way as the point on show. Absent where it cannot be scored. */
export const baselineOf = ({ end, idle }: RunRecord, shown: RunPoint): RunPoint | undefined =>
  shown === end?.answer ? end.idle : idle;

export const isSearch = ({ scenario }: RunRecord): boolean => scenario.solver?.method === "search";

/** Without "Full speed", a run takes about this long, in frames of this length. */
const PACE = { runMilliseconds: 6000, frameMilliseconds: 33 };
/** A search that takes longer than this shows its progress. */
const QUICK_MILLISECONDS = 250;
/** Where searches take less than this, an outdated one is finished, so that the answer follows a dragged slider. */
const FOLLOW_MILLISECONDS = 750;
/** A worker that spends this long on one call for an outdated run is replaced, not waited for. */
const STUCK_MILLISECONDS = 500;

/** One `drive` loop, and its latest call to the engine. */
interface Loop {
  scenario?: Scenario;
  askedAt: number;
}

function extended(record: RunRecord, { kept, trace, ...rest }: Progress): RunRecord {
  return {
    ...record,
    ...rest,
    history: record.history.concat(kept),
    trace: {
      objective: record.trace.objective.concat(trace.objective),
      constraint: record.trace.constraint.concat(trace.constraint),
    },
  };
}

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
  private nextRedraw = 0;
  private lastSearchMilliseconds = 0;
  private pendingSteps = 0;
  /** The loop that owns the engine. A loop that has been replaced ends. */
  private loop?: Loop;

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
    return this.method === "search" && !this.problem && !(this.current && this.record?.end);
  }

  get shown(): RunPoint | undefined {
    const { record, historyIndex } = this;
    return record?.history[historyIndex ?? -1] ?? record?.end?.answer ?? record?.soFar ?? record?.latest;
  }

  /** Goes to step 0 of the gradient method, or starts the search. */
  reset(scenario: Scenario, method: Method): void {
    this.wanted = { ...scenario, solver: { ...scenario.solver, method } };
    Object.assign(this, { playing: false, pendingSteps: 0, stopping: false, problem: undefined, searchSteps: 0 });
    this.replaceIfStuck();
    setTimeout(() => this.replaceIfStuck(), STUCK_MILLISECONDS);
    this.drive();
  }

  /** Shows `record` with the labels of `scenario`, which must differ from the record's in nothing else. */
  adopt(scenario: Scenario, record: RunRecord): void {
    const named = { ...record.scenario, title: scenario.title, game: scenario.game };
    this.wanted = named;
    this.record = { ...record, scenario: named };
    this.host.requestUpdate();
  }

  step(): void {
    this.playing = false;
    this.pendingSteps += 1;
    this.drive();
  }

  play(): void {
    this.playing = true;
    this.drive();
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
    this.loop = undefined;
  }

  hostConnected(): void {
    if (this.wanted && this.method && !(this.current && this.record?.end)) this.reset(this.wanted, this.method);
  }

  private replaceIfStuck(): void {
    const { scenario, askedAt = 0 } = this.loop ?? {};
    if (!scenario || this.wants(scenario) || performance.now() - askedAt < STUCK_MILLISECONDS) return;
    this.hostDisconnected();
    this.drive();
  }

  private async drive(): Promise<void> {
    this.historyIndex = undefined;
    this.host.requestUpdate();
    if (this.loop) return;
    const loop: Loop = { askedAt: 0 };
    this.loop = loop;
    while (this.loop === loop && this.wanted && !this.problem && (!this.current || this.searching || this.moving)) {
      const scenario = this.wanted;
      Object.assign(loop, { scenario, askedAt: performance.now() });
      try {
        if (this.searching) await this.search(scenario, loop);
        else if (this.current && this.record) await this.advance(this.record);
        // An outdated start is still newer than what is on show, which keeps a dragged slider live.
        else this.keep(await this.start(scenario), loop);
      } catch (thrown) {
        if (this.loop === loop && this.wants(scenario))
          Object.assign(this, { problem: toProblem(thrown), playing: false });
      }
      this.redraw();
    }
    if (this.loop === loop) this.loop = undefined;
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

  /** Compares solvers, since a rename replaces the scenario but not its run. */
  private wants({ solver }: Scenario): boolean {
    return solver === this.wanted?.solver;
  }

  private get moving(): boolean {
    return (this.playing || this.pendingSteps > 0) && !this.record?.end;
  }

  private async start(scenario: Scenario): Promise<RunRecord> {
    const { kept, ...first } = await this.engine.call("startRun", scenario);
    return { ...first, scenario, history: kept };
  }

  private async search(scenario: Scenario, loop: Loop): Promise<void> {
    let began = performance.now();
    const taken = (): number => performance.now() - began;
    const worthFinishing = (): boolean =>
      this.searching && Math.max(taken(), this.lastSearchMilliseconds) < FOLLOW_MILLISECONDS;
    let record = await this.start(scenario);
    // The first start also waits for the worker itself.
    if (!this.record) began = performance.now();
    while (this.loop === loop && (this.wants(scenario) || worthFinishing())) {
      loop.askedAt = performance.now();
      if (this.stopping) await this.engine.call("stopRun");
      const progress = await this.engine.call("continueSearch", Engine.sliceMilliseconds);
      const latest = (this.wants(scenario) && this.wanted) || scenario;
      if (typeof progress !== "number") record = extended(record, progress);
      if (record.end) {
        this.lastSearchMilliseconds = taken();
        this.keep({ ...record, scenario: latest }, loop);
        return;
      }
      if (taken() < QUICK_MILLISECONDS || !this.wants(scenario)) continue;
      // With no earlier answer to show during a slow search, its start stands in.
      if (record.soFar || !this.record) this.keep({ ...record, scenario: latest }, loop);
      this.searchSteps = Math.max(1, typeof progress === "number" ? progress : progress.latest.step);
      this.redraw();
    }
  }

  private async advance(record: RunRecord): Promise<void> {
    const paced = this.playing && !this.fullSpeed && record.phase !== "scoring";
    const perFrame = Math.ceil((record.plannedSteps * PACE.frameMilliseconds) / PACE.runMilliseconds);
    const steps = this.playing ? (paced ? perFrame : Number.POSITIVE_INFINITY) : this.pendingSteps;
    const frame = paced ? new Promise((done) => setTimeout(done, PACE.frameMilliseconds)) : undefined;
    const progress = await this.engine.call("continueRun", steps, Engine.sliceMilliseconds);
    if (!this.wants(record.scenario) || !this.record) return;
    this.pendingSteps = Math.max(0, this.pendingSteps - progress.trace.objective.length);
    this.keep(extended(this.record, progress), this.loop);
    await frame;
  }

  private keep(record: RunRecord, loop: Loop | undefined): void {
    if (this.loop !== loop) return;
    this.record = record;
    if (record.end && this.current) Object.assign(this, { playing: false, pendingSteps: 0 });
  }
}
