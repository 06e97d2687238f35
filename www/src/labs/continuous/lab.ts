import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { state } from "lit/decorators.js";
import { keyed } from "lit/directives/keyed.js";
import type { Scenario, Solution } from "#wasm";
import { explain } from "../../engine/problem";
import type { RunPoint } from "../../engine/run-jobs";
import { baselineOf, isSearch, Runner, type RunRecord, solutionAt } from "../../engine/runner";
import { grid } from "../../grid/grid";
import { plot } from "../../plot/plot";
import { hidden, locked, withStart } from "../../state/scenario";
import { sentence } from "../../ui/format";
import { type Content, card, failure, resultExport, resultsBox, warning } from "../../ui/parts";
import { attemptActions } from "../exercise";
import { LabView } from "../lab-view";
import { runControls, solverSettings } from "./controls";
import { resultJson, resultRows } from "./export";
import { grade } from "./grade";
import type { Naming, Outcome } from "./outcome";
import { constraintFigure, objectiveFigure } from "./run-figures";
import { advice, cautions, headline, type Wording } from "./sentences";
import { provenance, regretNote, smallPrint } from "./small-print";
import { type StrategyLayout, setStrategy, strategyGrid } from "./strategy";
import "./diagnostics";

/** By store, so that they outlive a visit to another lab: the finished run on show, and Run's best solution. */
const finishedRuns = new WeakMap<object, { key: RunKey; record: RunRecord }>();
const bestRuns = new WeakMap<object, { key: RunKey; solution: Solution }>();

/** What a run depends on, as text. Scores can be compared while the game and the oracle stay the same. */
interface RunKey {
  game: string;
  solver?: string;
  oracle?: string;
}

const sameRun = (a: RunKey, b: RunKey): boolean => a.game === b.game && a.solver === b.solver;

/** A lab whose leader has a continuous strategy. Subclasses give the game's editor, words and pictures. */
export abstract class ContinuousLab<S extends Scenario> extends LabView<S> {
  protected readonly runner = new Runner(this);
  @state() private exercise: "trying" | "checked" | "revealed" = "trying";

  /** Counts presses of Clear, each of which starts the strategy's tables afresh. */
  @state() private cleared = 0;
  private key: RunKey = { game: "" };

  protected abstract words(scenario: S): Wording;
  protected abstract editor(): Content;
  protected abstract strategyLayouts(): StrategyLayout<S>[];
  protected abstract pictures(outcome: Outcome<S>): Content;
  protected abstract strategyLength(): number;
  protected abstract entryName(scenario: S, entry: number): string;
  /** One for each entry of the flat profile. */
  protected abstract variableNames(scenario: S): string[];

  /** The strategy's entries before the user sets any. */
  protected idleStrategy(): number[] {
    return new Array(this.strategyLength()).fill(0);
  }

  /** The game without its labels, so that a rename keeps the run. */
  protected unlabelled({ game }: S): object {
    return { ...game, followerNames: undefined, actionNames: undefined };
  }

  /** Anything that the lab must say above its results. */
  protected preface(): Content {
    return nothing;
  }

  private get isExercise(): boolean {
    return this.scenario.view?.exercise ?? false;
  }

  /** Whether pictures that would give an exercise away must wait. */
  protected get withholdsAnswer(): boolean {
    return this.isExercise && this.exercise !== "revealed";
  }

  protected override willUpdate(changed: PropertyValues<this>): void {
    if (!changed.has("scenario")) return;
    const [before, kept] = [this.key, finishedRuns.get(this.store)];
    const { solver } = this.scenario;
    const oracle = solver?.selectionAware ? "random" : solver?.oracle;
    this.key = { oracle, game: JSON.stringify(this.unlabelled(this.scenario)), solver: JSON.stringify(solver) };
    const record = sameRun(this.key, before)
      ? this.runner.current && this.runner.record
      : !before.game && kept && sameRun(kept.key, this.key) && kept.record;
    if (record) {
      this.runner.adopt(this.scenario, record);
    } else {
      this.exercise = "trying";
      this.runner.reset(this.scenario, "gradient");
    }
  }

  protected override updated(): void {
    const { record, shown, playing, current } = this.runner;
    if (!record || !shown || playing || !current) return;
    const words = this.words(record.scenario as S);
    const said = [headline(words, record, shown), ...cautions(words, record, shown), provenance(record, shown)]
      .join(" ")
      .trim();
    const solution = solutionAt(record, shown);
    if (record.end && !this.isExercise) finishedRuns.set(this.store, { key: this.key, record });
    else finishedRuns.delete(this.store);
    if (solution?.feasible && !isSearch(record) && solution.objective > (this.bestRun?.objective ?? -Infinity))
      bestRuns.set(this.store, { key: this.key, solution });
    if (solution) this.announce(said, solution);
    else if (this.exercise === "trying") this.emit("sp-result", { sentence: said });
  }

  private get bestRun(): Solution | undefined {
    const best = bestRuns.get(this.store);
    return best?.key.game === this.key.game && best.key.oracle === this.key.oracle ? best.solution : undefined;
  }

  protected override render(): TemplateResult {
    const strategy = this.strategyCard();
    return this.isExercise
      ? this.columns([this.editor()], [strategy, this.resultsCard()])
      : this.columns([this.editor(), strategy], this.resultsCard());
  }

  get shownStrategy(): number[] {
    const { current, shown } = this.runner;
    return (current ? shown?.strategy : undefined) ?? this.scenario.solver?.start ?? this.idleStrategy();
  }

  private strategyCard(): Content {
    const { scenario, store, isExercise } = this;
    if (hidden(scenario, "strategy") && !isExercise) return nothing;
    const readOnly = locked(scenario, "strategy") && !isExercise;
    const strategy = this.shownStrategy;
    const layouts = this.strategyLayouts();
    const grids = layouts.map(
      (layout) =>
        html`<div class="matrix">${layouts.length > 1 ? html`<h3>${layout.label}</h3>` : nothing}${grid(store, strategyGrid(layout, strategy), readOnly)}</div>`,
    );
    const clear = (): void => {
      this.cleared++;
      store.edit((draft) => setStrategy(draft, undefined));
      this.runner.reset(store.scenario, "gradient");
    };
    const tools = html`<span class="tools"><button class="quiet" ?disabled=${readOnly} @click=${clear}>Clear</button></span>`;
    const { incentives } = this.words(scenario);
    const hint = readOnly
      ? nothing
      : html`<p class="note">${isExercise ? `Type the ${incentives}, then check them.` : "Type your own to see the followers respond. Run goes on from there."}</p>`;
    return card(
      isExercise ? "Your attempt" : `The leader’s ${incentives}`,
      [
        hint,
        html`<div class="matrices">${keyed(this.cleared, grids)}</div>`,
        isExercise ? this.attempt() : this.advice(),
      ],
      tools,
    );
  }

  private get paused(): boolean {
    return this.runner.current && !this.runner.playing;
  }

  private advice(): Content {
    const { record, shown } = this.runner;
    if (!record || !shown || this.words(this.scenario).budget === undefined) return nothing;
    const { value, fresh } = this.queries.askIf(
      this.paused && shown.settled,
      "advise",
      record.scenario,
      shown.strategy,
      shown.profile,
    );
    const text =
      fresh && advice(this.words(this.scenario), value, (entry) => this.entryName(record.scenario as S, entry));
    return html`<p class="advice">${text || nothing}</p>`;
  }

  private attempt(): Content {
    const strategy = this.scenario.solver?.start ?? this.idleStrategy();
    const verdict = this.exercise === "checked" ? this.queries.ask("scoreAttempt", this.scenario, strategy) : undefined;
    const mark =
      verdict?.fresh &&
      verdict.value &&
      grade(this.words(this.scenario), strategy, verdict.value.attempt, verdict.value.best);
    if (mark && verdict.value) {
      const { sentence: said, ...result } = mark;
      this.announce(said, verdict.value, { strategy, ...result });
    }
    const check = (): void => {
      this.exercise = "checked";
      this.runner.reset(this.scenario, "gradient");
    };
    const reveal = (): void => {
      this.exercise = "revealed";
      this.runner.reset(withStart(this.scenario, undefined), "search");
      this.runner.play();
    };
    return [
      verdict?.failed
        ? failure(verdict.problem?.message)
        : verdict
          ? html`<p class="verdict grade">${mark ? mark.sentence : "Scoring…"}</p>`
          : nothing,
      this.exercise === "revealed"
        ? html`<p class="note">This is the solver’s answer. Check my answer brings yours back.</p>`
        : nothing,
      attemptActions(this.scenario, check, reveal),
    ];
  }

  private resultsCard(): TemplateResult {
    const { runner, isExercise } = this;
    const { record, shown, problem } = runner;
    const trouble =
      problem &&
      `${sentence(explain(problem))}${record && !runner.current ? " The results below are from before this." : ""}`;
    return card("What happens", [
      isExercise ? nothing : runControls(runner, this.scenario, () => this.bestRun?.strategy),
      this.preface(),
      failure(trouble),
      record && shown
        ? resultsBox("stack", { fresh: runner.current, failed: Boolean(problem) }, this.results(record, shown))
        : nothing,
      isExercise ? nothing : solverSettings(this.store),
    ]);
  }

  private results(record: RunRecord, shown: RunPoint): Content {
    const scenario = record.scenario as S;
    const words = this.words(scenario);
    const before = baselineOf(record, shown) ?? record.history[0] ?? shown;
    const outcome = { scenario, before, now: shown, paused: this.paused };
    const naming: Naming = {
      words,
      entry: (k) => this.entryName(scenario, k),
      variables: () => this.variableNames(scenario),
    };
    const notes = cautions(words, record, shown);
    const moving = this.runner.playing;
    const noRun = this.isExercise || hidden(this.scenario, "run");
    return [
      html`<div class="story">
        <p class="verdict">${headline(words, record, shown)}</p>
        ${moving ? nothing : notes.map(warning)}
        <p class="note">${moving ? notes.join(" ") : noRun && !record.end ? regretNote(shown) : smallPrint(words, record, shown, this.bestRun)}</p>
      </div>`,
      html`<div class="plots">
        ${noRun ? nothing : [plot(objectiveFigure(words, record, shown)), plot(constraintFigure(words, record, shown))]} ${this.pictures(outcome)}
      </div>`,
      this.isExercise
        ? nothing
        : html`<sp-diagnostics class="stack" .outcome=${outcome} .naming=${naming} .queries=${this.queries}></sp-diagnostics>`,
      resultExport(
        scenario.title,
        () => resultRows(naming, record, shown),
        () => resultJson(record, shown),
      ),
    ];
  }
}
