// The job that drives one run, a slice at a time.

import type { Inspection, Phase, Scenario, Snapshot, Solution, Trace } from "#wasm";
import { flat } from "./flat";
import { unlessRefused } from "./problem";
import { holding, PageModel, Run } from "./solver";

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

/** How the next slice is to go: until it has taken `steps` steps or used `milliseconds`. */
export interface RunOrder {
  steps: number;
  milliseconds: number;
  stop: boolean;
}

type Slices = Generator<Progress | number, void, RunOrder>;

/** The history holds about this many numbers, and at most this many points. */
const HISTORY = { numbers: 2e6, points: 300 };

/** A share of a number's typical size that the solver's own tolerances cannot tell from 0. */
const NOISE = 1e-8;

/** A proof is reported at most this often, so that its gap can be read. */
const REPORT_MILLISECONDS = 200;

/** For a point at which a follower has no choice. */
const NO_EQUILIBRIUM: Inspection = {
  regret: Number.POSITIVE_INFINITY,
  settled: false,
  details: {},
  payoffs: [],
  values: {},
};

/** Of a search only the start, a proof and the end are shown. Its other slices give the steps taken. */
export const run = (scenario: Scenario): Slices =>
  holding(new Run(scenario), (live) => holding(new PageModel(scenario), (model) => slices(scenario, live, model)));

function* slices({ game, solver }: Scenario, run: Run, model: PageModel): Slices {
  const idle = { step: 0, strategy: [...model.idleStrategy()] };
  let sent = 0;

  function inspected(point: Omit<RunPoint, keyof Inspection>): RunPoint {
    const { step, strategy, profile, objective, constraints, feasible, bound } = point;
    const inspection = unlessRefused(() => model.inspect(flat(strategy), flat(profile))) ?? NO_EQUILIBRIUM;
    return { step, strategy, profile, objective, constraints, feasible, bound, ...inspection };
  }

  function progress(kept: RunPoint[]): Progress {
    const [snapshot, trace, solution] = [run.snapshot(), run.trace(sent), run.solution()];
    sent += trace.objective.length;
    const end = solution && {
      solution,
      answer: inspected({ ...solution, step: solution.foundAt ?? solution.steps }),
      idle: solution.baselineScored ? inspected({ ...solution.baseline, ...idle }) : undefined,
    };
    return {
      kept,
      latest: inspected(snapshot),
      trace,
      plannedSteps: snapshot.plannedSteps,
      phase: snapshot.phase,
      end,
    };
  }

  const first = progress([]);
  const points = Math.min(HISTORY.points, HISTORY.numbers / first.latest.strategy.length);
  const stride = Math.max(1, Math.ceil(first.plannedSteps / points));

  function stepped(last: number, deadline: number): Progress {
    const kept: RunPoint[] = [];
    for (let before = run.steps; run.advance(); before = run.steps) {
      if (run.steps > before && run.steps % stride === 0) kept.push(inspected(run.snapshot()));
      if (run.steps >= last || performance.now() > deadline) break;
    }
    return progress(kept);
  }

  // Only typed games have long proofs, and another game's point may be too large to copy at each slice.
  let nextReport = game.kind === "formula" ? 0 : Number.POSITIVE_INFINITY;

  function searched(deadline: number): Progress | number {
    do if (!run.advance()) return progress([]);
    while (performance.now() <= deadline);
    const best = performance.now() < nextReport ? undefined : run.best();
    if (!best?.feasible || !(best.phase === "proving" || best.bound)) return run.steps;
    nextReport = performance.now() + REPORT_MILLISECONDS;
    return { ...progress([]), soFar: inspected(best) };
  }

  const [objective = 0, payoff = 0, strategy = 0] = model.scales().map((scale) => NOISE * scale);
  // A typed game may be undefined at 0 and defined where the run starts.
  const response = unlessRefused(() => model.respond(flat(idle.strategy)));
  let order = yield {
    ...first,
    kept: [first.latest],
    idle: response ? inspected({ ...response, ...idle }) : undefined,
    noise: { objective, payoff, strategy },
  };
  for (;;) {
    if (order.stop) run.stop();
    const deadline = performance.now() + order.milliseconds;
    order = yield solver?.method === "search" ? searched(deadline) : stepped(run.steps + order.steps, deadline);
  }
}
