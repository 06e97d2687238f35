// The job that opens one step of a gradient run. A run is repeatable, so it is taken again up to that step.

import type { KktSystem, Scenario, Sensitivity, Working } from "#wasm";
import { flat } from "./flat";
import { unlessRefused } from "./problem";
import { holding, PageModel, PageStep, Run, withFreed } from "./solver";

export interface OpenedStep extends Working {
  /** Counted from 1. */
  number: number;
  /** Each is absent where it is undefined or too large to draw. */
  system?: KktSystem;
  sensitivity?: Sensitivity;
  /** The multipliers up to here. */
  history: [step: number, multipliers: number[]][];
}

/** The most entries of a matrix that is drawn. */
const MOST_ENTRIES = 100_000;
const HISTORY_POINTS = 200;

/** The step that follows the first `taken`, or else the run's last. A run of no steps gives nothing. */
export const openStep = (scenario: Scenario, taken: number): Generator<OpenedStep | undefined, void> =>
  holding(new Run({ ...scenario, solver: { ...scenario.solver, method: "gradient" } }), function* (run) {
    const before = Math.min(taken, run.snapshot().plannedSteps - 1);
    const history: OpenedStep["history"] = [];
    while (run.steps < before) {
      if (run.steps % Math.ceil(before / HISTORY_POINTS) === 0)
        history.push([run.steps, run.snapshot().multipliers ?? []]);
      run.step();
      yield;
    }
    const working = PageStep.explain(run);
    if (!working) return;
    history.push([before, working.multipliers], [before + 1, working.nextMultipliers]);
    const [strategy, profile] = [flat(working.strategy), flat(working.path.at(-1) ?? [])];
    const isSmall = profile.length * Math.max(profile.length, strategy.length) <= MOST_ENTRIES;
    yield withFreed(new PageModel(scenario), (model) => ({
      ...working,
      number: before + 1,
      history,
      system: (isSmall && unlessRefused(() => model.kkt(strategy, profile))) || undefined,
      sensitivity: (isSmall && unlessRefused(() => model.sensitivity(strategy, profile))) || undefined,
    }));
  });
