import type { ReactiveController, ReactiveControllerHost } from "lit";
import type { Scenario, Solution, Solver } from "#wasm";
import { whenChecked } from "../../engine/problem";
import { baselineOf, isSearch, type RunRecord, solutionAt } from "../../engine/run-record";
import { Runner } from "../../engine/runner";
import { countValues } from "../../engine/size";
import { showsRun, stepOnShow } from "../../state/figure";
import { canRun, isExercise, isFigure, isTeachers, sameJson, setStrategy, withStart } from "../../state/scenario";
import type { Store } from "../../state/store";
import { figurePosition, type Position } from "../working/inside";
import type { Outcome } from "./outcome";
import type { ContinuousParts } from "./parts";
import { isBetter, isIdle, type Wording } from "./sentences";

/** What a run depends on. Scores can be compared while the game and the oracle stay the same. */
interface RunKey {
  game?: object;
  solver?: Solver;
  oracle?: string;
  showsRun?: boolean;
}

const sameRun = (a: RunKey, b: RunKey): boolean =>
  sameJson(a.game, b.game) && sameJson(a.solver ?? {}, b.solver ?? {}) && a.showsRun === b.showsRun;

/** In the browser's storage, a run's history is thinned to about this many values. */
const STORED_HISTORY = 8000;

export interface LeaderHost<S extends Scenario> extends ReactiveControllerHost {
  store: Store<S>;
  scenario: S;
  parts: ContinuousParts<S>;
}

/** Keeps a game solved as it is edited, and its finished runs with it. It draws nothing. */
export class Leader<S extends Scenario> implements ReactiveController {
  readonly runner: Runner;
  /** Whether the search on show started by itself. The element's listeners hear only of those that were asked for. */
  unasked = true;
  private key: RunKey = {};
  private followed?: S;
  private zeros: number[] = [];
  /** A strategy that was set by hand before Find best was pressed. Later edits do not go back to it. */
  private outgrown?: number[];

  /** `restarting` is told when an edit ends the run on show. It returns whether the answer is wanted in any case. */
  constructor(
    private readonly host: LeaderHost<S>,
    private readonly restarting: () => boolean = () => true,
  ) {
    this.runner = new Runner(host);
    host.addController(this);
  }

  /** Whether the leader has anything to choose. */
  get leads(): boolean {
    return this.host.parts.strategyLength(this.host.scenario) > 0;
  }

  get paused(): boolean {
    const { current, playing, searching } = this.runner;
    return current && !playing && !searching;
  }

  get showsBestSoFar(): boolean {
    const { current, searching, record } = this.runner;
    return current && searching && Boolean(record?.soFar);
  }

  get idleStrategy(): number[] {
    const { parts, scenario } = this.host;
    const length = parts.strategyLength(scenario);
    if (this.zeros.length !== length) this.zeros = new Array(length).fill(0);
    return parts.idleStrategy?.(scenario) ?? this.zeros;
  }

  /** An old answer's strategy stays on show with it, while it fits the game. */
  get shownStrategy(): number[] {
    const [{ current, searching, shown }, { parts, scenario }] = [this.runner, this.host];
    const fits = current || (searching && shown?.strategy.length === parts.strategyLength(scenario));
    return (fits ? shown?.strategy : undefined) ?? scenario.solver?.start ?? this.idleStrategy;
  }

  get outcome(): Outcome<S> | undefined {
    const { record, shown: now } = this.runner;
    if (!record || !now) return undefined;
    const [idle, solution] = [baselineOf(record, now), solutionAt(record, now)];
    const steps = isSearch(record) ? [] : record.history.filter(({ step }) => step < now.step);
    return {
      scenario: record.scenario as S,
      before: idle ?? record.history[0] ?? now,
      now,
      path: steps.length > 0 ? [...steps, now] : [],
      acting: !isIdle(now.strategy, idle),
      paused: this.paused,
      noChoice: Boolean(solution?.whyInfeasible),
      attained: solution?.attained ?? true,
      best: isSearch(record) && Boolean(solution),
      noise: record.noise,
    };
  }

  get position(): Position {
    const [{ scenario, parts, store }, { record, shown, current, playing, historyIndex }] = [this.host, this.runner];
    const entries = parts.strategyLength(scenario);
    if (isFigure(scenario)) return figurePosition(store, scenario, entries);
    const taken = record && current && !isSearch(record) ? shown?.step : undefined;
    // An earlier step has been taken already, and leads to the next that was kept.
    const step = (): void =>
      historyIndex === undefined ? this.runner.gradientOf(scenario).step() : this.runner.showHistory(historyIndex + 1);
    return { scenario, taken, playing, step, entries };
  }

  /** The best that the gradient method has found for this game. */
  get bestRun(): Solution | undefined {
    const best = this.host.store.result<{ key: RunKey; solution: Solution }>("best");
    return best && sameJson(best.key.game, this.key.game) && best.key.oracle === this.key.oracle
      ? best.solution
      : undefined;
  }

  wording(scenario: Scenario): Wording {
    return { ...this.host.parts.words(scenario as S), noise: this.runner.record?.noise };
  }

  /** Finds the best strategy, unless the scenario gives one to show. */
  solve(scenario: Scenario, wantsAnswer = false): void {
    const start = scenario.solver?.start;
    const searches = wantsAnswer || !this.leads || (canRun(scenario) && (!start || start === this.outgrown));
    this.unasked = true;
    if (this.leads && showsRun(scenario)) this.runner.reset(scenario, "gradient", "whole");
    else if (searches) this.runner.reset(scenario, "search");
    else this.runner.reset(scenario, "gradient", isFigure(scenario) ? "start" : "steered");
  }

  /** The search also tries `start`, so that it cannot do worse. Its answer replaces a strategy that was set by hand. */
  findBest(start: number[] | undefined): void {
    const { store } = this.host;
    const search = (): void => {
      [this.unasked, this.outgrown, this.key] = [false, store.scenario.solver?.start, this.keyOf(store.scenario)];
      this.runner.reset(withStart(store.scenario, start), "search");
    };
    // A teacher's strategy is where Reset goes back to.
    whenChecked(isTeachers(store.scenario) ? undefined : store.edit((draft) => setStrategy(draft, undefined)), search);
  }

  hostUpdate(): void {
    this.followEdits();
    const [{ scenario }, { record }] = [this.host, this.runner];
    if (!record || !showsRun(scenario)) return;
    const wanted = stepOnShow(scenario) ?? Number.POSITIVE_INFINITY;
    this.runner.historyIndex =
      wanted < record.latest.step ? record.history.findLastIndex(({ step }) => step <= wanted) : undefined;
  }

  private followEdits(): void {
    const [{ scenario, store }, { runner }, before] = [this.host, this, this.key];
    if (scenario === this.followed) return;
    [this.followed, this.key] = [scenario, this.keyOf(scenario)];
    const kept = before.game ? undefined : store.result<{ key: RunKey; record: RunRecord }>("run");
    if (kept && sameRun(kept.key, this.key)) runner.adopt(scenario, kept.record);
    else if (!sameRun(this.key, before) || runner.problem) this.solve(scenario, this.restarting());
    else runner.rename(scenario);
  }

  hostUpdated(): void {
    const [{ store, scenario }, { record: shownRun, shown }, { key, bestRun }] = [this.host, this.runner, this];
    if (!shownRun || !shown || !this.paused) return;
    const [solution, record] = [
      solutionAt(shownRun, shown),
      shownRun.end && !isExercise(scenario) ? shownRun : undefined,
    ];
    const toJSON = (): object => {
      const stride = Math.ceil(countValues(record?.history) / STORED_HISTORY);
      return { key, record: { ...record, history: record?.history.filter((_, k) => k % stride === 0) } };
    };
    if (record !== store.result<{ record: RunRecord }>("run")?.record)
      store.setResult("run", record && { key, record, toJSON }, !(this.unasked && isSearch(shownRun)));
    const beats = (found: Solution): boolean =>
      !bestRun || isBetter(this.wording(scenario), found.objective, bestRun.objective);
    if (solution?.feasible && !isSearch(shownRun) && beats(solution)) store.setResult("best", { key, solution });
  }

  private keyOf(scenario: S): RunKey {
    const { solver, game } = scenario;
    const unlabelled = this.host.parts.unlabelled?.(scenario) ?? {
      ...game,
      followerNames: undefined,
      actionNames: undefined,
    };
    return {
      oracle: solver?.selectionAware ? "random" : solver?.oracle,
      game: unlabelled,
      solver,
      showsRun: showsRun(scenario),
    };
  }
}
