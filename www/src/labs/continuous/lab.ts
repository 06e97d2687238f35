import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { state } from "lit/decorators.js";
import { keyed } from "lit/directives/keyed.js";
import type { Scenario, Solution } from "#wasm";
import type { Moment } from "../../engine/run-jobs";
import { idleBeside, isSearch, Runner, type RunRecord, solutionAt } from "../../engine/runner";
import { grid } from "../../grid/grid";
import { plot } from "../../plot/plot";
import { hidden, locked, withStart } from "../../state/scenario";
import { sentenceCase } from "../../ui/format";
import { type Content, card, failure, resultExport, warning } from "../../ui/parts";
import { attemptActions } from "../exercise";
import { LabView } from "../lab-view";
import { grade } from "./attempt";
import { runControls, solverSettings } from "./controls";
import { provenance, regretNote, smallPrint } from "./small-print";
import "./insights";
import { resultJson, resultRows } from "./export";
import { constraintFigure, objectiveFigure } from "./run-figures";
import type { Naming, Scene } from "./scene";
import { advice, cautions, headline, type Words } from "./story";
import { type StrategyLayout, setStrategy, strategyGrid } from "./strategy";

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

  protected abstract words(scenario: S): Words;
  protected abstract editor(): Content;
  protected abstract strategyLayouts(): StrategyLayout<S>[];
  protected abstract pictures(scene: Scene<S>): Content;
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

  private get asking(): boolean {
    return this.scenario.view?.exercise ?? false;
  }

  /** Whether pictures that would give an exercise away must wait. */
  protected get withholdsAnswer(): boolean {
    return this.asking && this.exercise !== "revealed";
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
    if (record.end && !this.asking) finishedRuns.set(this.store, { key: this.key, record });
    else finishedRuns.delete(this.store);
    if (solution?.feasible && !isSearch(record) && solution.objective > (this.bestRun?.objective ?? -Infinity))
      bestRuns.set(this.store, { key: this.key, solution });
    if (solution) this.announce(said, solution);
    else if (this.exercise === "trying") this.tell("sp-say", said);
  }

  private get bestRun(): Solution | undefined {
    const best = bestRuns.get(this.store);
    return best?.key.game === this.key.game && best.key.oracle === this.key.oracle ? best.solution : undefined;
  }

  protected override render(): TemplateResult {
    const strategy = this.strategyCard();
    return this.asking
      ? this.columns([this.editor()], [strategy, this.resultsCard()])
      : this.columns([this.editor(), strategy], this.resultsCard());
  }

  get shownStrategy(): number[] {
    const { current, shown } = this.runner;
    return (current ? shown?.strategy : undefined) ?? this.scenario.solver?.start ?? this.idleStrategy();
  }

  private strategyCard(): Content {
    const { scenario, store, asking } = this;
    if (hidden(scenario, "strategy") && !asking) return nothing;
    const readOnly = locked(scenario, "strategy") && !asking;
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
      : html`<p class="note">${asking ? `Type the ${incentives}, then check them.` : "Type your own to see the followers respond. Run goes on from there."}</p>`;
    return card(
      asking ? "Your attempt" : `The leader’s ${incentives}`,
      [hint, html`<div class="matrices">${keyed(this.cleared, grids)}</div>`, asking ? this.attempt() : this.advice()],
      tools,
    );
  }

  private get resting(): boolean {
    return this.runner.current && !this.runner.playing;
  }

  private advice(): Content {
    const { record, shown } = this.runner;
    if (!record || !shown || this.words(this.scenario).budget === undefined) return nothing;
    const { value, fresh } =
      this.resting && shown.settled
        ? this.queries.ask("advise", record.scenario, shown.strategy, shown.profile)
        : this.queries.last("advise");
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
      const { sentence, ...result } = mark;
      this.announce(sentence, verdict.value, { strategy, ...result });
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
    const { runner, asking } = this;
    const { record, shown, problem } = runner;
    const trouble =
      problem &&
      `${sentenceCase(problem.field.startsWith("game") ? problem.reason : problem.message)}.${record && !runner.current ? " The results below are from before this." : ""}`;
    return card("What happens", [
      asking ? nothing : runControls(runner, this.scenario, () => this.bestRun?.strategy),
      this.preface(),
      failure(trouble),
      record && shown
        ? html`<div class="stack ${problem ? "stale" : ""}" aria-busy=${!runner.current && !problem}>${this.results(record, shown)}</div>`
        : nothing,
      asking ? nothing : solverSettings(this.store),
    ]);
  }

  private results(record: RunRecord, shown: Moment): Content {
    const scenario = record.scenario as S;
    const words = this.words(scenario);
    const before = idleBeside(record, shown) ?? record.history[0] ?? shown;
    const scene = { scenario, before, now: shown, resting: this.resting };
    const naming: Naming = {
      words,
      entry: (k) => this.entryName(scenario, k),
      variables: () => this.variableNames(scenario),
    };
    const notes = cautions(words, record, shown);
    const moving = this.runner.playing;
    const manual = this.asking || hidden(this.scenario, "run");
    return [
      html`<div class="story">
        <p class="verdict">${headline(words, record, shown)}</p>
        ${moving ? nothing : notes.map(warning)}
        <p class="note">${moving ? notes.join(" ") : manual && !record.end ? regretNote(shown) : smallPrint(words, record, shown, this.bestRun)}</p>
      </div>`,
      html`<div class="plots">
        ${manual ? nothing : [plot(objectiveFigure(words, record, shown)), plot(constraintFigure(words, record, shown))]} ${this.pictures(scene)}
      </div>`,
      this.asking
        ? nothing
        : html`<sp-insights class="stack" .scene=${scene} .naming=${naming} .queries=${this.queries}></sp-insights>`,
      resultExport(
        scenario.title ?? "",
        () => resultRows(naming, record, shown),
        () => resultJson(record, shown),
      ),
    ];
  }
}
