// The run bar, for a run that a `Runner` drives.

import type { Scenario } from "#wasm";
import { isSearch, solutionAt } from "../../engine/run-record";
import type { Runner } from "../../engine/runner";
import { counted, rounded } from "../../ui/format";
import type { Content } from "../../ui/parts";
import { runBar } from "../run-bar";

function progressOf({ record, current, playing, shown, searching, searchSteps, stopping, method }: Runner): string {
  if (searching && stopping) return "scoring…";
  if (searching && current && record?.phase === "proving") return "proving…";
  if (method === "search") return searching && searchSteps > 0 ? `${counted(searchSteps, "step")} searched` : "";
  if (playing && record?.phase === "scoring") return "scoring…";
  const step = `step ${rounded(shown?.step ?? 0, 7)}`;
  const solution = record && shown && !isSearch(record) ? solutionAt(record, shown) : undefined;
  if (!solution || solution.foundAt === solution.steps) return step;
  return solution.foundAt === undefined ? counted(solution.steps, "step") : `${step} of ${rounded(solution.steps, 7)}`;
}

/** `canStop` turns Find best into Stop. It waits for a search to prove slow, so that the button does not flicker. */
export function runControls(runner: Runner, scenario: Scenario, findBest: () => void, canStop: boolean): Content {
  const { playing, method, fullSpeed } = runner;
  const run = method === "gradient" && runner.current ? runner.record : undefined;
  const last = run?.latest.step ? run.history.length : 0;
  return runBar(scenario, {
    playing,
    fullSpeed,
    last,
    position: runner.historyIndex ?? last,
    progress: progressOf(runner),
    reset: () => runner.reset(scenario, "gradient"),
    step: () => runner.gradientOf(scenario).step(),
    play: () => runner.gradientOf(scenario).play(),
    pause: () => runner.pause(),
    seek: (position) => runner.showHistory(position),
    setFullSpeed: (full) => Object.assign(runner, { fullSpeed: full }),
    findBest,
    stop: canStop ? () => runner.stop() : undefined,
  });
}
