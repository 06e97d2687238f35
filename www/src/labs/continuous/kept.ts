// Finished runs, kept with the scenario so that they outlive a visit to another lab and a reload.

import type { Solution, Solver } from "#wasm";
import type { RunRecord } from "../../engine/runner";
import { countValues } from "../../engine/size";
import { sameJson } from "../../state/scenario";
import type { Store } from "../../state/store";
import { isBetter, type Wording } from "./sentences";

/** What a run depends on. Scores can be compared while the game and the oracle stay the same. */
export interface RunKey {
  game?: object;
  solver?: Solver;
  oracle?: string;
}

export const sameRun = (a: RunKey, b: RunKey): boolean =>
  sameJson(a.game, b.game) && sameJson(a.solver ?? {}, b.solver ?? {});

/** In the browser's storage, a run's history is thinned to about this many values. */
const STORED_HISTORY = 8000;

export function keepRun(store: Store, key: RunKey, record: RunRecord | undefined): void {
  if (record === store.extra<{ record: RunRecord }>("result:run")?.record) return;
  const toJSON = (): object => {
    const stride = Math.ceil(countValues(record?.history) / STORED_HISTORY);
    return { key, record: { ...record, history: record?.history.filter((_, k) => k % stride === 0) } };
  };
  store.setExtra("result:run", record && { key, record, toJSON });
}

export function keptRun(store: Store, key: RunKey): RunRecord | undefined {
  const kept = store.extra<{ key: RunKey; record: RunRecord }>("result:run");
  return kept && sameRun(kept.key, key) ? kept.record : undefined;
}

/** The best that the gradient method has found for this game. */
export function bestRun(store: Store, key: RunKey): Solution | undefined {
  const best = store.extra<{ key: RunKey; solution: Solution }>("result:best");
  return best && sameJson(best.key.game, key.game) && best.key.oracle === key.oracle ? best.solution : undefined;
}

export function keepIfBest(store: Store, key: RunKey, solution: Solution, words: Wording): void {
  const best = bestRun(store, key);
  if (solution.feasible && (!best || isBetter(words, solution.objective, best.objective)))
    store.setExtra("result:best", { key, solution });
}
