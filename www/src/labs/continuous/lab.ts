import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { state } from "lit/decorators.js";
import { keyed } from "lit/directives/keyed.js";
import type { Oracle, Scenario } from "#wasm";
import { explain } from "../../engine/problem";
import type { RunPoint } from "../../engine/run-jobs";
import { baselineOf, isSearch, Runner, type RunRecord, solutionAt } from "../../engine/runner";
import { grid } from "../../grid/grid";
import { mainPlot, plot } from "../../plot/plot";
import { hidden, locked, withStart } from "../../state/scenario";
import { fold } from "../../ui/fold";
import { rounded, sentence } from "../../ui/format";
import { type Content, card, failure, note, resultExport, warning } from "../../ui/parts";
import { Exercise } from "../exercise/exercise";
import type { ExerciseWords } from "../exercise/words";
import { LabView, type Results } from "../lab-view";
import { constrainedSettings } from "../settings";
import { runControls } from "./controls";
import { bias, otherFollowers, sensitivity } from "./diagnostics";
import { resultJson, resultRows } from "./export";
import { bestRun, keepIfBest, keepRun, keptRun, type RunKey, sameRun } from "./kept";
import type { Naming, Outcome, OutcomeFigure } from "./outcome";
import { constraintFigure, objectiveFigure } from "./run-figures";
import { advice, cautions, effect, headline, isIdle, proof, status, violation, type Wording } from "./sentences";
import { provenance, smallPrint } from "./small-print";
import { type StrategyLayout, setStrategy, strategyGrid } from "./strategy";

/** A lab whose leader has a continuous strategy. Subclasses give the game's editor, words and pictures. */
export abstract class ContinuousLab<S extends Scenario> extends LabView<S> {
  protected readonly runner = new Runner(this);
  protected readonly exercise = new Exercise(this, (answer) => {
    this.showsAttempt = !answer;
    if (answer) this.findBest(undefined);
    else this.runner.reset(this.scenario, "gradient");
  });
  /** Whether the run on show was started for an exercise's check, whose grade is what a screen reader should hear. */
  private showsAttempt = false;

  /** Counts presses of Clear, each of which starts the strategy's tables afresh. */
  @state() private cleared = 0;
  @state() private otherOracle: Oracle = "random";
  private zeros: number[] = [];
  private key: RunKey = {};
  /** Whether the search on show started by itself. The element's listeners hear only of those that were asked for. */
  private unasked = false;
  /** A strategy that was set by hand before Find best was pressed. Later edits do not go back to it. */
  private outgrown?: number[];

  protected abstract words(scenario: S): Wording;
  protected abstract editor(): Content;
  protected abstract strategyLayouts(): StrategyLayout<S>[];
  /** The one picture that tells the lab's story. Absent while it is being worked out. */
  protected abstract mainFigure(outcome: Outcome<S>): OutcomeFigure | undefined;
  protected abstract morePlots(outcome: Outcome<S>): Content;
  protected abstract strategyLength(): number;
  protected abstract entryName(scenario: S, entry: number): string;
  /** One for each entry of the flat profile. */
  protected abstract variableNames(scenario: S): string[];

  /** The strategy's entries before the user sets any. */
  protected idleStrategy(): number[] {
    if (this.zeros.length !== this.strategyLength()) this.zeros = new Array(this.strategyLength()).fill(0);
    return this.zeros;
  }

  /** The game without its labels, so that a rename keeps the run. */
  protected unlabelled({ game }: S): object {
    return { ...game, followerNames: undefined, actionNames: undefined };
  }

  /** Lets a lab add to the line under the sentence. */
  protected statusLine(usual: string, _outcome: Outcome<S>): Content {
    return usual;
  }

  /** Lets a lab add to what follows the picture. */
  protected below(_outcome: Outcome<S>): Content {
    return nothing;
  }

  /** What an entry of the strategy is, for the plot against a slider. */
  protected readonly amount: string = "amount";

  /** Whether the main picture is still being worked out. */
  protected pictureBusy(_outcome: Outcome<S>): boolean {
    return false;
  }

  protected override willUpdate(changed: PropertyValues<this>): void {
    if (!changed.has("scenario")) return;
    const [before, { solver }] = [this.key, this.scenario];
    const oracle = solver?.selectionAware ? "random" : solver?.oracle;
    this.key = { oracle, game: this.unlabelled(this.scenario), solver };
    const record = sameRun(this.key, before)
      ? this.runner.current && this.runner.record
      : !before.game && keptRun(this.store, this.key);
    if (record) {
      this.runner.adopt(this.scenario, record);
    } else {
      this.exercise.hideAnswer();
      this.showsAttempt = false;
      this.solve(this.scenario);
    }
  }

  /** Whether the leader has anything to choose. */
  private get leads(): boolean {
    return this.strategyLength() > 0;
  }

  /** Finds the best strategy, unless the scenario gives one to show. */
  private solve(scenario: Scenario): void {
    this.unasked = true;
    const start = scenario.solver?.start;
    const searches = this.exercise.isMarking || !this.leads || (this.canRun && (!start || start === this.outgrown));
    this.runner.reset(scenario, searches ? "search" : "gradient");
  }

  /** The search also tries `start`, so that it cannot do worse. */
  private findBest(start: number[] | undefined): void {
    this.unasked = false;
    this.outgrown = this.scenario.solver?.start;
    this.runner.reset(withStart(this.scenario, start), "search");
  }

  private wording(scenario: Scenario): Wording {
    return { ...this.words(scenario as S), noise: this.runner.record?.noise };
  }

  protected override updated(): void {
    const { record, shown } = this.runner;
    if (!record || !shown) return;
    const words = this.wording(record.scenario);
    // The gap changes too often to be read aloud.
    if (this.showsBestSoFar) this.emit("sp-result", { sentence: `The best so far: ${headline(words, record, shown)}` });
    if (!this.paused) return;
    const solution = solutionAt(record, shown);
    const said = [
      headline(words, record, shown),
      solution && this.leads ? proof(words, solution) : "",
      ...cautions(words, record, shown),
      this.leads ? provenance(record, shown) : "",
    ]
      .filter(Boolean)
      .join(" ");
    keepRun(this.store, this.key, record.end && !this.isExercise ? record : undefined);
    if (solution && !isSearch(record)) keepIfBest(this.store, this.key, solution, words);
    if (solution && !(this.unasked && isSearch(record))) this.announce(said, solution);
    else if (!this.showsAttempt) this.emit("sp-result", { sentence: said });
  }

  protected override render(): TemplateResult {
    const { record, shown } = this.runner;
    const outcome = record && shown && this.outcome(record, shown);
    const strategy = this.strategyCard();
    return this.layout({
      game: this.isExercise ? [this.editor()] : [this.editor(), strategy],
      attempt: this.isExercise ? strategy : undefined,
      results: this.results(outcome),
      folds: [
        this.leads
          ? this.sweepFold({
              objective: this.words(this.scenario).objective,
              amount: this.amount,
              entry: (k) => this.entryName(this.scenario, k),
            })
          : nothing,
        record && outcome && this.folds(record, outcome),
        this.isExercise ? nothing : constrainedSettings(this.store),
      ],
    });
  }

  /** An old answer's strategy stays on show with it, while it fits the game. */
  get shownStrategy(): number[] {
    const { current, searching, shown } = this.runner;
    const fits = current || (searching && shown?.strategy.length === this.strategyLength());
    return (fits ? shown?.strategy : undefined) ?? this.scenario.solver?.start ?? this.idleStrategy();
  }

  private strategyCard(): Content {
    const { scenario, store, isExercise } = this;
    if (!this.leads || (hidden(scenario, "strategy") && !isExercise)) return nothing;
    const readOnly = locked(scenario, "strategy") && !isExercise;
    const strategy = this.shownStrategy;
    const layouts = this.strategyLayouts();
    const grids = layouts.map((layout) => {
      const model = strategyGrid(layout, strategy, this.runner.record?.noise?.strategy);
      return html`<div class="matrix">${grid(store, model, readOnly, layouts.length > 1 ? layout.label : undefined)}</div>`;
    });
    const clear = (): void => {
      this.cleared++;
      store.edit((draft) => setStrategy(draft, undefined));
      this.solve(store.scenario);
    };
    const tools = html`<button class="quiet" ?disabled=${readOnly} @click=${clear}>Clear</button>`;
    const { incentives, terms = "" } = this.words(scenario);
    const revealed = isExercise && !this.exercise.withholdsAnswer;
    const task = revealed
      ? "This is the solver’s answer. Yours is kept until you type here."
      : `Type the ${incentives}.`;
    const fields: Content = [
      readOnly
        ? nothing
        : html`<p class="note hint">${terms} ${isExercise ? task : "Type your own to see the followers respond."}</p>`,
      html`<div class="matrices">${keyed(this.cleared, grids)}</div>`,
    ];
    return isExercise
      ? this.exercise.card({ words: this.exerciseWords(), fields, tools })
      : card(
          `The leader’s ${incentives}`,
          [fields, this.advice()],
          html`<span class="tools">${tools}</span>`,
          "strategy",
        );
  }

  private exerciseWords(): ExerciseWords {
    const [words, idle] = [this.wording(this.scenario), this.idleStrategy()];
    const kept = words.budget === undefined ? "" : `It is within the budget of ${rounded(words.budget)}.`;
    return {
      effect: (strategy, earns, scale) =>
        `${effect(words, strategy, earns, scale.idle)} ${violation(words, earns) || kept}`.trim(),
      entry: (k, value) =>
        value === idle[k] && idle.length > 3 ? "" : `${this.entryName(this.scenario, k)} = ${rounded(value, 6)}`,
    };
  }

  private get paused(): boolean {
    const { current, playing, searching } = this.runner;
    return current && !playing && !searching;
  }

  private get showsBestSoFar(): boolean {
    const { current, searching, record } = this.runner;
    return current && searching && Boolean(record?.soFar);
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

  private outcome(record: RunRecord, now: RunPoint): Outcome<S> {
    const idle = baselineOf(record, now);
    const steps = isSearch(record) ? [] : record.history.filter(({ step }) => step < now.step);
    return {
      scenario: record.scenario as S,
      before: idle ?? record.history[0] ?? now,
      now,
      path: steps.length > 0 ? [...steps, now] : [],
      acting: !isIdle(now.strategy, idle),
      paused: this.paused,
      noChoice: Boolean(solutionAt(record, now)?.whyInfeasible),
      best: isSearch(record) && Boolean(solutionAt(record, now)),
    };
  }

  private results(outcome: Outcome<S> | undefined): Results {
    const { runner, scenario } = this;
    const { record, problem, searching } = runner;
    const findBest = (): void => this.findBest(bestRun(this.store, this.key)?.strategy ?? scenario.solver?.start);
    const common: Results = {
      fresh: (runner.current && !searching) || this.showsBestSoFar,
      failed: Boolean(problem),
      alerts: failure(problem && sentence(explain(problem))),
      controls:
        this.isExercise || !this.leads
          ? nothing
          : runControls(runner, scenario, findBest, searching && runner.searchSteps > 0),
    };
    if (!record || !outcome) return { ...common, picture: problem ? nothing : mainPlot(undefined) };
    const [words, { now }] = [this.wording(record.scenario), outcome];
    const figure = this.mainFigure(outcome);
    const picture = mainPlot(this.exercise.withClass(figure, ({ point }) => point && figure?.placesOf(point)));
    // A slow first search shows where it starts from.
    if (isSearch(record) && !record.end && !record.soFar) return { ...common, picture };
    const lagging = this.pictureBusy(outcome);
    const solution = solutionAt(record, now);
    const several = solution && Math.max(solution.distinct, solution.baseline.distinct) > 1;
    const watching = !isSearch(record) && !this.isExercise && !hidden(scenario, "run");
    return {
      ...common,
      source: record,
      sentence: headline(words, record, now),
      status: this.statusLine(status(words, record, now, this.atStart(words)), outcome),
      picture: html`<div class="frame ${lagging ? "lagging" : ""}" aria-busy=${lagging || searching}>${picture}</div>`,
      warnings: runner.playing ? nothing : cautions(words, record, now).map(warning),
      more: [
        this.below(outcome),
        note(
          several && !watching && this.leads
            ? "Where random starts reach several equilibria, the picture marks one of them."
            : "",
        ),
        watching ? bias(this.queries, outcome, Boolean(this.closest(".embed")), false) : nothing,
      ],
    };
  }

  private atStart({ incentives }: Wording): string {
    if (!this.canRun) return "";
    return this.scenario.solver?.start
      ? `These ${incentives} were set by hand. Run goes on from them.`
      : "Run follows the gradient from here.";
  }

  private folds(record: RunRecord, outcome: Outcome<S>): Content {
    const { scenario, now, noChoice } = outcome;
    const words = this.wording(scenario);
    const naming: Naming = {
      words,
      entry: (k) => this.entryName(scenario, k),
      variables: () => this.variableNames(scenario),
    };
    const traces = (): Content =>
      this.isExercise || !this.leads || hidden(this.scenario, "run")
        ? nothing
        : [plot(objectiveFigure(words, record, now)), plot(constraintFigure(words, record, now))];
    const pickOracle = (oracle: Oracle): void => {
      this.otherOracle = oracle;
    };
    const diagnostics = (): Content => [
      isSearch(record) || hidden(this.scenario, "run")
        ? bias(this.queries, outcome, Boolean(this.closest(".embed")), true)
        : nothing,
      fold("What if the followers choose differently?", () =>
        otherFollowers(this.queries, outcome, words, this.otherOracle, pickOracle),
      ),
      fold("How the equilibrium moves with the strategy", () => sensitivity(this.queries, outcome, naming)),
    ];
    return [
      noChoice
        ? nothing
        : fold("More plots", () => html`<div class="plots">${traces()}${this.morePlots(outcome)}</div>`),
      fold("About this answer", () => [
        html`<p class="small-print">${smallPrint(words, record, now, bestRun(this.store, this.key))}</p>`,
        this.isExercise || !this.leads || noChoice ? nothing : diagnostics(),
        resultExport(
          scenario.title,
          () => resultRows(naming, record, now),
          () => resultJson(record, now),
        ),
      ]),
    ];
  }
}
