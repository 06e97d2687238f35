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

/** Drives a run for a view: start, step, play, pause and stop. */
export class Runner implements ReactiveController {
  /** The last run that started well. It stays when a later one fails. */
  record?: RunRecord;
  problem?: Problem;
  playing = false;
  fullSpeed = false;
  /** Set while an earlier point of the run is on show. */
  historyIndex?: number;

  private readonly engine = new Engine();
  private wanted?: Scenario;
  private nextRedraw = 0;
  private pendingSteps = 0;
  private pendingStop = false;
  /** The `drive` loop that owns the engine. A loop that has been replaced ends. */
  private loop?: { askedAt: number };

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

  get shown(): RunPoint | undefined {
    const { record, historyIndex } = this;
    return (
      (historyIndex === undefined ? undefined : record?.history[historyIndex]) ?? record?.end?.answer ?? record?.latest
    );
  }

  /** Goes to step 0 of a run of `scenario` by `method`. */
  reset(scenario: Scenario, method: Method): void {
    // A worker that is stuck on the old run is replaced, not waited for.
    if (this.loop && performance.now() - this.loop.askedAt > 500) this.hostDisconnected();
    this.wanted = { ...scenario, solver: { ...scenario.solver, method } };
    Object.assign(this, { playing: false, pendingSteps: 0, pendingStop: false, problem: undefined });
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

  /** Ends early, with the best so far. */
  stop(): void {
    this.pendingStop = true;
    this.play();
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

  private async drive(): Promise<void> {
    this.historyIndex = undefined;
    this.host.requestUpdate();
    if (this.loop) return;
    const loop = { askedAt: 0 };
    this.loop = loop;
    while (this.loop === loop && this.wanted && !this.problem && (!this.current || this.moving)) {
      const scenario = this.wanted;
      loop.askedAt = performance.now();
      try {
        await (this.current && this.record ? this.advance(this.record) : this.begin(scenario));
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
    if (this.playing && began < this.nextRedraw) return;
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

  private async begin(scenario: Scenario): Promise<void> {
    const loop = this.loop;
    const { kept, ...first } = await this.engine.call("startRun", scenario);
    // An outdated start is still newer than what is on show, which keeps a dragged slider live.
    if (this.loop === loop) this.keep({ ...first, scenario, history: kept });
  }

  private async advance(record: RunRecord): Promise<void> {
    if (this.pendingStop) await this.engine.call("stopRun");
    const paced = this.playing && !this.fullSpeed && !this.pendingStop && this.method === "gradient" && !record.scoring;
    const perFrame = Math.ceil((record.plannedSteps * PACE.frameMilliseconds) / PACE.runMilliseconds);
    const steps = this.playing ? (paced ? perFrame : Number.POSITIVE_INFINITY) : this.pendingSteps;
    const frame = paced ? new Promise((done) => setTimeout(done, PACE.frameMilliseconds)) : undefined;
    const { kept, trace, ...rest } = await this.engine.call("continueRun", steps, Engine.sliceMilliseconds);
    if (!this.wants(record.scenario) || !this.record) return;
    this.pendingSteps = Math.max(0, this.pendingSteps - trace.objective.length);
    this.keep({
      ...this.record,
      ...rest,
      history: record.history.concat(kept),
      trace: {
        objective: record.trace.objective.concat(trace.objective),
        constraint: record.trace.constraint.concat(trace.constraint),
      },
    });
    await frame;
  }

  private keep(record: RunRecord): void {
    this.record = record;
    if (record.end && this.current) Object.assign(this, { playing: false, pendingSteps: 0 });
  }
}
