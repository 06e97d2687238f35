// Jobs that drive one run, a slice at a time.

import type { Inspection, Scenario, Snapshot, Solution, Trace } from "#wasm";
import { Crash } from "./crash";
import { flat } from "./flat";
import { PageModel, Run } from "./solver";

/** A strategy, an equilibrium of it, and what was measured there. */
export interface Moment
  extends Inspection,
    Pick<Snapshot, "step" | "strategy" | "profile" | "objective" | "constraints" | "feasible"> {}

export interface Slice {
  /** Points worth keeping for the history. */
  kept: Moment[];
  latest: Moment;
  /** The trace's entries since the last slice. */
  trace: Trace;
  plannedSteps: number;
  scoring: boolean;
  /** With the first slice: the followers when the leader does nothing. */
  idle?: Moment;
  /** With the last slice. */
  end?: Ending;
}

export interface Ending {
  solution: Solution;
  /** The solution's own point. */
  answer: Moment;
  /** Doing nothing, scored as the solution is. Absent where that cannot be scored. */
  idle?: Moment;
}

export interface RunJobs {
  startRun(scenario: Scenario): Slice;
  /** Works until it has taken `steps` steps or used `milliseconds`. */
  continueRun(steps: number, milliseconds: number): Slice;
  stopRun(): void;
  freeRun(): void;
}

/** The history holds about this many numbers, and at most this many points. */
const HISTORY = { numbers: 2e6, points: 300 };

export function createRunJobs(): RunJobs {
  let live: { run: Run; model: PageModel; sent: number; stride: number } | undefined;

  function held(): NonNullable<typeof live> {
    // The worker that held the run died while it was paused.
    if (!live) throw new Crash("the run was paused", "its worker was ended");
    return live;
  }

  function moment(point: Omit<Moment, keyof Inspection>): Moment {
    const { step, strategy, profile, objective, constraints, feasible } = point;
    return {
      step,
      strategy,
      profile,
      objective,
      constraints,
      feasible,
      ...held().model.inspect(flat(strategy), flat(profile)),
    };
  }

  function idleMoment(): Moment | undefined {
    const strategy = held().model.idleStrategy();
    try {
      return moment({ ...held().model.respond(strategy), step: 0, strategy: [...strategy] });
    } catch {
      // A typed game may be undefined at 0 and fine where the run starts.
      return undefined;
    }
  }

  function slice(kept: Moment[]): Slice {
    const state = held();
    const snapshot = state.run.snapshot();
    const trace = state.run.trace(state.sent);
    state.sent += trace.objective.length;
    const latest = moment(snapshot);
    const solution = state.run.solution();
    return {
      kept,
      latest,
      trace,
      plannedSteps: snapshot.plannedSteps,
      scoring: snapshot.phase === "scoring",
      end: solution && ending(solution),
    };
  }

  function ending(solution: Solution): Ending {
    const strategy = [...held().model.idleStrategy()];
    return {
      solution,
      answer: moment({ ...solution, step: solution.foundAt ?? solution.steps }),
      idle: solution.baselineScored ? moment({ ...solution.baseline, step: 0, strategy }) : undefined,
    };
  }

  function freeRun(): void {
    live?.run.free();
    live?.model.free();
    live = undefined;
  }

  return {
    freeRun,
    startRun(scenario: Scenario): Slice {
      freeRun();
      live = { run: new Run(scenario), model: new PageModel(scenario), sent: 0, stride: 1 };
      const first = slice([]);
      const points = Math.min(HISTORY.points, HISTORY.numbers / first.latest.strategy.length);
      live.stride = Math.max(1, Math.ceil(first.plannedSteps / points));
      return { ...first, kept: [first.latest], idle: idleMoment() };
    },
    continueRun(steps: number, milliseconds: number): Slice {
      const { run, stride } = held();
      const [last, deadline] = [run.steps + steps, performance.now() + milliseconds];
      const kept: Moment[] = [];
      for (let before = run.steps; run.advance(); before = run.steps) {
        if (run.steps > before && run.steps % stride === 0) kept.push(moment(run.snapshot()));
        if (run.steps >= last || performance.now() > deadline) break;
      }
      return slice(kept);
    },
    stopRun: (): void => held().run.stop(),
  };
}
