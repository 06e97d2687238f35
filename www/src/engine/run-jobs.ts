// Jobs that drive one run, a slice at a time.

import type { Inspection, Phase, Scenario, Snapshot, Solution, Trace } from "#wasm";
import { Crash } from "./crash";
import { flat } from "./flat";
import { unlessRefused } from "./problem";
import { PageModel, Run } from "./solver";

/** A strategy, an equilibrium of it, and what was measured there. */
export interface RunPoint
  extends Inspection,
    Pick<Snapshot, "step" | "strategy" | "profile" | "objective" | "constraints" | "feasible" | "bound"> {}

/** What one slice of work adds to a run. */
export interface Progress {
  /** Points worth keeping for the history. */
  kept: RunPoint[];
  latest: RunPoint;
  /** The trace's entries since the last slice. */
  trace: Trace;
  plannedSteps: number;
  phase: Phase;
  /** Once a search has begun a proof: its best point until then. */
  soFar?: RunPoint;
  /** With the first slice: the followers when the leader does nothing. */
  idle?: RunPoint;
  /** With the first slice. */
  noise?: Noise;
  /** With the last slice. */
  end?: Ending;
}

/** Sizes below which a number is only rounding: the leader's payoff, a follower's, and an entry of the strategy. */
export type Noise = Record<"objective" | "payoff" | "strategy", number>;

interface Ending {
  solution: Solution;
  /** The solution's own point. */
  answer: RunPoint;
  /** Doing nothing, scored as the solution is. Absent where that cannot be scored. */
  idle?: RunPoint;
}

export interface RunJobs {
  startRun(scenario: Scenario): Progress;
  /** Works until it has taken `steps` steps or used `milliseconds`. */
  continueRun(steps: number, milliseconds: number): Progress;
  /** As `continueRun`, for a run of which only a proof and the end are shown. Otherwise it gives the steps taken. */
  continueSearch(milliseconds: number): Progress | number;
  stopRun(): void;
  freeRun(): void;
}

/** The history holds about this many numbers, and at most this many points. */
const HISTORY = { numbers: 2e6, points: 300 };

/** A share of a number's typical size that the solver's own tolerances cannot tell from 0. */
const NOISE = 1e-8;

/** A proof is reported at most this often, so that its gap can be read. */
const REPORT_MILLISECONDS = 200;

/** For a point at which a follower has no choice. */
const NO_EQUILIBRIUM: Inspection = { regret: Number.POSITIVE_INFINITY, settled: false, details: {} };

export function createRunJobs(): RunJobs {
  let live: { run: Run; model: PageModel; sent: number; stride: number; nextReport: number } | undefined;

  function held(): NonNullable<typeof live> {
    // The worker that held the run died while it was paused.
    if (!live) throw new Crash("the run was paused", "its worker was ended");
    return live;
  }

  function inspected(point: Omit<RunPoint, keyof Inspection>): RunPoint {
    const { step, strategy, profile, objective, constraints, feasible, bound } = point;
    const inspection = unlessRefused(() => held().model.inspect(flat(strategy), flat(profile))) ?? NO_EQUILIBRIUM;
    return { step, strategy, profile, objective, constraints, feasible, bound, ...inspection };
  }

  function idlePoint(): RunPoint | undefined {
    const strategy = held().model.idleStrategy();
    // A typed game may be undefined at 0 and fine where the run starts.
    const response = unlessRefused(() => held().model.respond(strategy));
    return response ? inspected({ ...response, step: 0, strategy: [...strategy] }) : undefined;
  }

  function progress(kept: RunPoint[]): Progress {
    const state = held();
    const snapshot = state.run.snapshot();
    const trace = state.run.trace(state.sent);
    state.sent += trace.objective.length;
    const latest = inspected(snapshot);
    const solution = state.run.solution();
    return {
      kept,
      latest,
      trace,
      plannedSteps: snapshot.plannedSteps,
      phase: snapshot.phase,
      end: solution && ending(solution),
    };
  }

  function ending(solution: Solution): Ending {
    const strategy = [...held().model.idleStrategy()];
    return {
      solution,
      answer: inspected({ ...solution, step: solution.foundAt ?? solution.steps }),
      idle: solution.baselineScored ? inspected({ ...solution.baseline, step: 0, strategy }) : undefined,
    };
  }

  function proofSoFar(): Progress | undefined {
    const state = held();
    if (performance.now() < state.nextReport) return undefined;
    const best = state.run.best();
    if (!best.feasible || !(best.phase === "proving" || best.bound)) return undefined;
    state.nextReport = performance.now() + REPORT_MILLISECONDS;
    return { ...progress([]), soFar: inspected(best) };
  }

  function freeRun(): void {
    live?.run.free();
    live?.model.free();
    live = undefined;
  }

  return {
    freeRun,
    startRun(scenario: Scenario): Progress {
      freeRun();
      // Only typed games have long proofs, and another game's point may be too large to copy at each slice.
      const nextReport = scenario.game.kind === "formula" ? 0 : Number.POSITIVE_INFINITY;
      live = { run: new Run(scenario), model: new PageModel(scenario), sent: 0, stride: 1, nextReport };
      const first = progress([]);
      const points = Math.min(HISTORY.points, HISTORY.numbers / first.latest.strategy.length);
      live.stride = Math.max(1, Math.ceil(first.plannedSteps / points));
      const [objective = 0, payoff = 0, strategy = 0] = live.model.scales().map((scale) => NOISE * scale);
      return { ...first, kept: [first.latest], idle: idlePoint(), noise: { objective, payoff, strategy } };
    },
    continueRun(steps: number, milliseconds: number): Progress {
      const { run, stride } = held();
      const [last, deadline] = [run.steps + steps, performance.now() + milliseconds];
      const kept: RunPoint[] = [];
      for (let before = run.steps; run.advance(); before = run.steps) {
        if (run.steps > before && run.steps % stride === 0) kept.push(inspected(run.snapshot()));
        if (run.steps >= last || performance.now() > deadline) break;
      }
      return progress(kept);
    },
    continueSearch(milliseconds: number): Progress | number {
      const [{ run }, deadline] = [held(), performance.now() + milliseconds];
      while (run.advance()) if (performance.now() > deadline) return proofSoFar() ?? run.steps;
      return progress([]);
    },
    stopRun: (): void => held().run.stop(),
  };
}
