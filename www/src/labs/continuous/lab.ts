import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { state } from "lit/decorators.js";
import type { Oracle, Scenario } from "#wasm";
import type { Moment } from "../../engine/run-jobs";
import { Runner, type RunRecord } from "../../engine/runner";
import { grid } from "../../grid/grid";
import type { GridModel } from "../../grid/model";
import { heatFigure } from "../../plot/figures";
import { plot } from "../../plot/plot";
import { hidden, locked, range } from "../../state/scenario";
import type { Row } from "../../ui/download";
import { figure, largest, sentenceCase } from "../../ui/format";
import { type Content, card, choice, failure, resultExport, warning } from "../../ui/parts";
import { attemptActions } from "../exercise";
import { LabView } from "../lab-view";
import { grade } from "./attempt";
import { biasNote } from "./bias";
import { ORACLES, runControls, solverSettings } from "./controls";
import { constraintFigure, objectiveFigure } from "./run-figures";
import { breach, cautions, headline, sampling, smallPrint, type Words } from "./story";

/** The followers before the leader acts and at the point on show, with the scenario that both belong to. */
export interface Scene<S> {
  scenario: S;
  before: Moment;
  now: Moment;
  /** Whether the run is still, so that slower questions are worth asking. */
  resting: boolean;
}

/** A grid over the leader's strategy: which entry, if any, each cell holds. */
export type StrategyLayout<S> = Pick<GridModel<S>, "label" | "rows" | "columns" | "parts"> & {
  entry(row: number, column: number, part: number): number | undefined;
};

/** dx/dπ is drawn up to this many entries. */
const MOST_SENSITIVITIES = 100_000;

/** A lab whose leader has a continuous strategy. Subclasses give the game's editor, words and pictures. */
export abstract class ContinuousLab<S extends Scenario> extends LabView<S> {
  protected readonly runner = new Runner(this, (record) => this.announceEnd(record));
  @state() private opened = new Set<string>();
  @state() private rival: Oracle = "random";
  @state() private exercise: "trying" | "checked" | "revealed" = "trying";

  private solved = "";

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

  private get asking(): boolean {
    return this.scenario.view?.exercise ?? false;
  }

  /** Whether pictures that would give an exercise away must wait. */
  protected get withholdsAnswer(): boolean {
    return this.asking && this.exercise !== "revealed";
  }

  protected override willUpdate(changed: PropertyValues<this>): void {
    if (!changed.has("scenario")) return;
    const solved = JSON.stringify([this.scenario.game, this.scenario.solver]);
    if (solved === this.solved) return;
    this.solved = solved;
    this.exercise = "trying";
    this.runner.reset(this.scenario, "gradient");
  }

  protected override render(): TemplateResult {
    const strategy = this.strategyCard();
    return this.asking
      ? this.columns([this.editor()], [strategy, this.resultsCard()])
      : this.columns([this.editor(), strategy], this.resultsCard());
  }

  /** Makes `strategy` the one on show, and the start of the next run. */
  protected setStrategy(draft: S, strategy: number[] | undefined): void {
    draft.solver = { ...draft.solver, start: strategy };
  }

  private announceEnd(record: RunRecord): void {
    if (!record.end) return;
    const words = this.words(record.scenario as S);
    const sentence = [headline(words, record, record.end.after), ...cautions(words, record, record.end.after)].join(
      " ",
    );
    this.announce(sentence, record.end.solution);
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
    const top = largest(strategy.map(Math.abs));
    const grids = this.strategyLayouts().map(({ entry, ...layout }) => {
      const get = (row: number, column: number, part: number): number | undefined =>
        strategy[entry(row, column, part) ?? -1];
      const set: GridModel<S>["set"] = (draft, row, column, part, value) => {
        // The first write to a draft takes over what is on show; later ones, as in a paste, add to it.
        if (!started.has(draft)) this.setStrategy(draft, [...strategy]);
        started.add(draft);
        const at = entry(row, column, part);
        if (at !== undefined) draft.solver?.start?.splice(at, 1, Number(value));
      };
      const shade = (row: number, column: number): number =>
        largest(range(layout.parts ? 2 : 1).map((part) => Math.abs(get(row, column, part) ?? 0))) / (top || 1);
      const model: GridModel<S> = {
        ...layout,
        get,
        set,
        negligible: 5e-4 * top,
        marks: (row, column) => ({ shade: shade(row, column) }),
      };
      return html`<div class="matrix">${grid(store, model, readOnly)}</div>`;
    });
    const clear = (): void => {
      store.edit((draft) => this.setStrategy(draft, undefined));
      this.runner.reset(store.scenario, "gradient");
    };
    const tools = html`<span class="tools"><button class="quiet" ?disabled=${readOnly} @click=${clear}>Clear</button></span>`;
    const { incentives } = this.words(scenario);
    const hint = readOnly
      ? nothing
      : html`<p class="note">${asking ? `Type the ${incentives}, then check them.` : "Type your own to see the followers respond. Run goes on from there."}</p>`;
    return card(
      asking ? "Your attempt" : `The leader’s ${incentives}`,
      [hint, html`<div class="matrices">${grids}</div>`, asking ? this.attempt() : this.advice()],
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
    const worth =
      value?.rate === undefined
        ? "it costs nothing extra"
        : `each unit there adds ${figure(value.rate, 2)} to ${this.words(this.scenario).objective}`;
    const text =
      fresh && value
        ? `The next unit of money helps most as ${this.entryName(record.scenario as S, value.entry)}: ${worth}.`
        : "No small extra payment helps from here.";
    return html`<p class="advice">${fresh ? text : nothing}</p>`;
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
      this.runner.reset({ ...this.scenario, solver: { ...this.scenario.solver, start: undefined } }, "search");
      this.runner.play();
    };
    return [
      verdict?.problem
        ? failure(verdict.problem.message)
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
      asking ? nothing : runControls(runner, this.scenario),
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
    const before = (shown === record.end?.after ? record.end.before : record.idle) ?? record.history[0] ?? shown;
    const scene = { scenario, before, now: shown, resting: this.resting };
    const notes = cautions(words, record, shown);
    const moving = this.runner.playing;
    const manual = this.asking || hidden(this.scenario, "run");
    return [
      html`<div class="story">
        <p class="verdict">${headline(words, record, shown)}</p>
        ${moving ? nothing : notes.map(warning)}
        <p class="note">${moving ? notes.join(" ") : manual && !record.end ? `Largest regret: ${figure(shown.regret, 1)}.` : smallPrint(words, record, shown)}</p>
      </div>`,
      html`<div class="plots">
        ${manual ? nothing : [plot(objectiveFigure(words, record, shown)), plot(constraintFigure(words, record, shown))]} ${this.pictures(scene)}
      </div>`,
      this.asking ? nothing : [this.bias(scene), this.otherAssumption(scene), this.sensitivity(scene)],
      resultExport(
        scenario.title ?? "",
        () => this.resultRows(record, shown),
        () => (shown === record.end?.after ? record.end.solution : shown),
      ),
    ];
  }

  private bias({ scenario, now, resting }: Scene<S>): Content {
    const { value, fresh } = resting
      ? this.queries.ask("checkConditions", scenario, now.strategy)
      : this.queries.last("checkConditions");
    return html`<div class="bias">${value && fresh ? biasNote(scenario, now.strategy, value, Boolean(this.closest(".embed"))) : nothing}</div>`;
  }

  /** A section that is only worked out while it is open. */
  private folded(title: string, content: () => Content): TemplateResult {
    const toggle = (event: Event): void => {
      const others = [...this.opened].filter((each) => each !== title);
      this.opened = new Set((event.target as HTMLDetailsElement).open ? [...others, title] : others);
    };
    return html`<details @toggle=${toggle}><summary>${title}</summary>${this.opened.has(title) ? html`<div class="stack">${content()}</div>` : nothing}</details>`;
  }

  private otherAssumption({ scenario, now, resting }: Scene<S>): Content {
    return this.folded("What if the followers choose differently?", () => {
      const { value, fresh, problem } = resting
        ? this.queries.ask("scoreUnder", scenario, now.strategy, this.rival)
        : this.queries.last("scoreUnder");
      const words = this.words(scenario);
      const pick = (oracle: Oracle): void => {
        this.rival = oracle;
      };
      return [
        choice(
          "Score this strategy as if they",
          this.rival,
          ORACLES.slice(1).map(([oracle, name]): [Oracle, string] => [oracle, name.toLowerCase()]),
          pick,
        ),
        failure(problem?.message),
        value && fresh
          ? html`<p>Then ${words.objective} is <strong>${figure(value.objective)}</strong>. ${sampling(value)} ${breach(words, value)}</p>`
          : nothing,
        warning(fresh && value?.unsettled ? "The followers did not always settle." : ""),
      ];
    });
  }

  private sensitivity({ scenario, now, resting }: Scene<S>): Content {
    if (now.strategy.length * now.profile.flat().length > MOST_SENSITIVITIES) return nothing;
    return this.folded("How the equilibrium moves with the strategy", () => {
      if (!resting || !now.settled) return html`<p class="note">This needs a paused run, at an equilibrium.</p>`;
      const { value, fresh, problem } = this.queries.ask("sensitivity", scenario, now.strategy, now.profile);
      if (!value || !fresh) return failure(problem?.message);
      const entries = {
        label: "Entry of the strategy",
        names: now.strategy.map((_, k) => this.entryName(scenario, k)),
      };
      const variables = { label: "Follower’s variable", names: this.variableNames(scenario) };
      const heat = heatFigure("dx/dπ", entries, variables, (entry, variable) => value.rows[variable]?.[entry] ?? 0);
      return [
        plot({ ...heat, height: 280 }),
        warning(value.singular ? "The KKT matrix is singular here, so these are least-squares values." : ""),
      ];
    });
  }

  private resultRows({ scenario, end }: RunRecord, shown: Moment): Row[] {
    const solution = shown === end?.after ? end.solution : undefined;
    const { objective, constraints, feasible, regret } = solution ?? shown;
    const profile = shown.profile.flat();
    return [
      ["Quantity", "Name", "Value"],
      ["status", "", solution?.status ?? `step ${shown.step}`],
      ["feasible", "", feasible ? "yes" : "no"],
      ["objective", this.words(scenario as S).objective, objective],
      ["standard error", "", solution?.objectiveError ?? null],
      ["regret", "", regret],
      ...constraints.map((value, k) => ["constraint", k + 1, value]),
      ...shown.strategy.map((value, k) => ["strategy", this.entryName(scenario as S, k), value]),
      ...this.variableNames(scenario as S).map((name, k) => ["equilibrium", name, profile[k] ?? null]),
    ];
  }
}

const started = new WeakSet<Scenario>();
