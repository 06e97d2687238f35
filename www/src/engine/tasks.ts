// Long jobs.

import type { Finding, PaperGame, Prospects, Scenario, Solver, StudySettings } from "#wasm";
import { Crash } from "./crash";
import { flat } from "./flat";
import { explain, toProblem, unlessRefused } from "./problem";
import { compareSelection, holding, PageModel, PagePeaks, PageStudy, Run, withFreed } from "./solver";
import { type TypedOutcomes, typedOutcomes } from "./typed-outcomes";

type Yields<Item, End = void> = Generator<Item | undefined, End>;

/** Enough for a standard error of under a hundredth of the payoffs' spread. */
export const MEASURING_STARTS = 4096;

/** From starts that no search or run has seen. */
export const measure = (model: PageModel, { solver }: Scenario, mix: number[], starts = MEASURING_STARTS): Prospects =>
  model.prospects(flat(mix), starts, ((solver?.seed ?? 1) + 1) >>> 0);

/** The leader's prospects at every mix of two or three plans whose chances are multiples of 1 / `parts`. */
export interface MixLattice {
  parts: number;
  /** By the third plan's chance, and within that by the first's. `null` is a mix under which no one settles. */
  points: { mix: number[]; prospects: Prospects | null }[][];
}

/** One lattice for each pass, so that a rough picture comes first. */
export function mixLattices(
  scenario: Scenario,
  plans: number,
  passes: { parts: number; starts: number }[],
): Yields<MixLattice> {
  return holding(new PageModel(scenario), function* (model) {
    for (const { parts, starts } of passes) {
      const points: MixLattice["points"] = [];
      for (let third = 0; third <= (plans === 3 ? parts : 0); third++) {
        const row: MixLattice["points"][number] = [];
        for (let first = 0; first + third <= parts; first++) {
          const mix = [first, parts - first - third, third].slice(0, plans).map((share) => share / parts);
          row.push({ mix, prospects: unlessRefused(() => measure(model, scenario, mix, starts)) });
          yield;
        }
        points.push(row);
      }
      yield { parts, points };
    }
  });
}

function peaks(scenario: Scenario): Yields<never, number[][]> {
  return holding(new PagePeaks(scenario), function* (search) {
    for (;;) {
      const mixes = search.advance();
      if (mixes) return mixes;
      yield;
    }
  });
}

/** The best mixes found for an optimistic, a pessimistic and a stochastic leader. */
export function* bestMixes(scenario: Scenario): Yields<number[][]> {
  yield yield* peaks(scenario);
}

/** Where each of several runs stands after one number of steps. */
export interface ClimbFrame {
  step: number;
  strategies: number[][];
}

/** A longer run has several steps to a frame. */
export const MOST_FRAMES = 200;

/** Gradient runs in step with each other, one for each change to the scenario's solver. */
export function* climb(scenario: Scenario, steps: number, solvers: Solver[]): Yields<ClimbFrame> {
  const runs: Run[] = [];
  try {
    for (const solver of solvers)
      runs.push(new Run({ ...scenario, solver: { ...scenario.solver, ...solver, steps, method: "gradient" } }));
    for (let step = 0; ; step = Math.min(steps, step + Math.ceil(steps / MOST_FRAMES))) {
      for (const run of runs) while (run.steps < step && run.advance()) yield;
      yield { step, strategies: runs.map((run) => run.snapshot().strategy) };
      if (step === steps) return;
    }
  } finally {
    for (const run of runs) run.free();
  }
}

/** The best strategy at one value of a slider. */
export interface SweepPoint {
  at: number;
  objective?: number;
  /** Absent where it is too large to keep. */
  strategy?: number[];
  outcomes?: TypedOutcomes;
  /** Whether it may be short of a peak. */
  unconfirmed?: boolean;
  /** Why there is none. */
  missing?: string;
}

const MOST_SWEPT_ENTRIES = 200_000;

/** `data` with `value` at `path`. Only what lies on the way is copied. */
export const withValueAt = <T>(data: T, [key, ...rest]: string[], value: number): T =>
  (key === undefined ? value : { ...data, [key]: withValueAt(Reflect.get(data as object, key), rest, value) }) as T;

/** `path` leads from the game to the slider's number. */
export function* sweep(scenario: Scenario, path: string[], values: number[]): Yields<SweepPoint> {
  for (const at of values) {
    try {
      const { strategy = [], ...found } = yield* bestOf({ ...scenario, game: withValueAt(scenario.game, path, at) });
      yield { at, ...found, strategy: strategy.length > MOST_SWEPT_ENTRIES ? undefined : strategy };
    } catch (thrown) {
      if (thrown instanceof Crash) throw thrown;
      yield { at, missing: explain(toProblem(thrown)) };
    }
  }
}

type Best = Omit<SweepPoint, "at">;

function* bestOf(scenario: Scenario): Yields<never, Best> {
  const { game } = scenario;
  if (game.kind === "selection" && game.rationality === undefined) {
    const { actions, choice } = compareSelection(scenario);
    const strategy = actions.map((_, plan) => Number(plan === choice.stochastic));
    return { strategy, objective: actions[choice.stochastic]?.expected };
  }
  if (game.kind === "selection" || game.kind === "commitment") {
    const [, , strategy = []] = yield* peaks(scenario);
    return {
      strategy,
      objective: withFreed(new PageModel(scenario), (model) => measure(model, scenario, strategy)).expected,
    };
  }
  return yield* holding(new Run({ ...scenario, solver: { ...scenario.solver, method: "search" } }), function* (run) {
    while (run.advance()) yield;
    const solution = run.solution();
    if (solution?.proved && !solution.feasible) return { missing: "no strategy keeps to the constraints" };
    if (!solution?.feasible) return { missing: "no strategy was found that keeps to the constraints" };
    if (solution.unsettled > 0) return { missing: "the followers did not settle" };
    if (solution.status === "unbounded")
      return { missing: solution.proved ? "there is no best strategy" : "there seems to be no best strategy" };
    const { strategy, objective, status } = solution;
    const outcomes = game.kind === "formula" ? typedOutcomes(scenario, solution) : undefined;
    return { strategy, objective, outcomes, unconfirmed: status !== "converged" };
  });
}

/** A study pauses about this often. */
const STUDY_MILLISECONDS = 10;

/** One piece of a study. */
export function finding(game: PaperGame, settings: StudySettings, job: number): Yields<Finding> {
  return holding(new PageStudy(game, settings), function* (study) {
    for (let found: Finding | undefined; !found; ) {
      found = study.work(job, STUDY_MILLISECONDS);
      yield found;
    }
  });
}
