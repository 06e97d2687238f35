import { html, nothing, type TemplateResult } from "lit";
import { state } from "lit/decorators.js";
import type { Method, PaperGame, Plan, Report, StudySettings } from "#wasm";
import type { Figure } from "../../plot/figure";
import { PAPER, PAPER_GAMES, studyExample } from "../../state/paper";
import { at, ends, hidden, isFigure, locked, type Of, sameJson, spaced } from "../../state/scenario";
import type { Store } from "../../state/store";
import { fold } from "../../ui/fold";
import { counted, rounded, sentence } from "../../ui/format";
import { numberField } from "../../ui/number-field";
import { type Content, checkbox, choice, failure, note, resultExport, runButton, warning } from "../../ui/parts";
import { element } from "../../ui/view";
import { gameCard } from "../editor";
import type { FigureParts } from "../figure/standalone";
import { LabView } from "../lab-view";
import { type Optional, outcomePicture, type PlotPicture, plotsOf } from "../pictures";
import type { Results } from "../results";
import { claimsTable } from "./claims";
import { objectiveFigures, timeFigure, violationFigure } from "./figures";
import { newStudy, Pool, rowsOf, type Study } from "./pool";
import { ALL_METHODS, cautions, credit, duration, headline, invitation, METHODS, refusals, seedsCaveat } from "./words";

type StudyScenario = Of<PaperGame>;

function setStudy(draft: StudyScenario, settings: StudySettings): void {
  draft.view = { ...draft.view, study: { ...draft.view?.study, ...settings } };
}

function morePlots(report: Report): Optional<PlotPicture> {
  const named = {
    objective: objectiveFigures(report)[1],
    violation: violationFigure(report),
    time: timeFigure(report),
  };
  return Object.entries(named).map(
    ([name, figure]) => figure && { name, about: figure.title, plot: () => ({ figure }) },
  );
}

/** A study goes on while the user is in another lab. */
const pools = new WeakMap<Store, Pool>();

/** The paper's study: every method on random games, beside the published results. */
@element("sp-benchmark-lab")
export class BenchmarkLab extends LabView<StudyScenario> {
  /** The value of the sweep that the sentence and the table are about, once the user has picked one. */
  @state() private picked?: number;
  private planned?: { scenario: StudyScenario; report: Report };

  /** That of the studies on show. */
  private get pool(): Pool | undefined {
    const pool = pools.get(this.store);
    return pool?.studies.every((study) => this.studies.includes(study)) ? pool : undefined;
  }

  private get game(): PaperGame {
    return this.scenario.game.kind;
  }

  private get settings(): StudySettings {
    return this.scenario.view?.study ?? {};
  }

  /** They take long to come by, so they outlive a visit to another lab and a reload. */
  private get studies(): Study[] {
    return this.store.result("studies") ?? [];
  }

  private studyOf(game: PaperGame): Study | undefined {
    return this.studies.find((study) => study.game === game);
  }

  protected override updated(): void {
    const [{ pool }, results] = [this, this.studyOf(this.game)];
    if (isFigure(this.scenario) && !results) this.start([newStudy(this.game, this.settings)]);
    if (pool && !pool.running && results && pool.studies.includes(results))
      this.announce(this.sentences(results).join(" "), pool, results.report);
  }

  /** The scenario's study before any of it has run. */
  private get blank(): Report {
    const { scenario, game, settings } = this;
    if (this.planned?.scenario !== scenario) this.planned = { scenario, report: newStudy(game, settings).report };
    return this.planned.report;
  }

  protected override whole(): TemplateResult {
    const { plan } = this.blank;
    const design = gameCard(this.store, {
      switches: this.numbers(plan),
      tables: this.methods(plan),
      title: "The study",
    });
    const results = this.studyOf(this.game);
    const report = results?.report ?? this.blank;
    const [main] = objectiveFigures(report);
    const folds: Content = [
      main ? fold("More plots", () => plotsOf(morePlots(report))) : nothing,
      results && report.means.length > 0
        ? fold("What each method claimed and got", () => this.claims(results))
        : nothing,
    ];
    return html`<div class="benchmark">${this.layout({ game: [design], results: this.outcome(results, main), folds })}</div>`;
  }

  protected override figureParts(): FigureParts {
    const [study, { pool }] = [this.studyOf(this.game), this];
    const report = study?.report ?? this.blank;
    return {
      results: {
        ...this.outcome(study, objectiveFigures(report)[0]),
        doubt: pool?.running
          ? `Running: ${rounded(pool.done, 7)} of ${counted(pool.jobs, "job")}.`
          : seedsCaveat(report),
      },
      pictures: [...morePlots(report), outcomePicture(() => claimsTable(report, this.shownValue(report)))],
      sliders: [],
      working: !study || pool?.running,
    };
  }

  /** A game that has results comes back with the settings that made them. */
  private showGame(game: PaperGame): void {
    const { view, ...example } = studyExample(game);
    const study = this.studyOf(game)?.settings ?? view?.study;
    this.store.edit((draft) => {
      const title = this.studyOf(game) ? undefined : example.title;
      Object.assign(draft, example, { title, solver: undefined, view: { ...draft.view, study } });
    });
  }

  private numbers({ size, seeds, sweep, steps = 5000 }: Plan): Content {
    const [words, disabled] = [PAPER[this.game], locked(this.scenario, "sliders")];
    const field = (label: string, value: number, settings: (value: number) => StudySettings, off = disabled): Content =>
      numberField(this.store, {
        label,
        value,
        disabled: off,
        write: (draft, typed) => setStudy(draft, settings(typed)),
      });
    const [first, last] = ends(sweep);
    const spread = (from: number, to: number, count: number): StudySettings => {
      if (!Number.isInteger(count) || count < 1 || count > 20) throw new Error("must be a whole number from 1 to 20");
      return { sweep: count === 1 ? [to] : spaced(from, to, count).map((value) => Number(value.toPrecision(12))) };
    };
    const between = (from: number, to: number): StudySettings =>
      spread(from, to, from === to ? 1 : Math.max(2, sweep.length));
    const games = PAPER_GAMES.map((game): [PaperGame, string] => [game, PAPER[game].name]);
    return [
      choice("Game", this.game, games, (game) => this.showGame(game), disabled || locked(this.scenario, "game")),
      field(words.size, size, (size) => ({ size })),
      field("Seeds", seeds.length, (seeds) => ({ seeds })),
      field("First seed", this.settings.firstSeed ?? at(seeds, 0), (firstSeed) => ({ firstSeed })),
      field(`${words.sweep} from`, first, (from) => between(from, Math.max(from, last))),
      field(`${words.sweep} to`, last, (to) => between(Math.min(first, to), to)),
      field("Values in that range", sweep.length, (count) =>
        spread(first, first === last && count > 1 ? first + 1 : last, count),
      ),
      hidden(this.scenario, "settings")
        ? nothing
        : field("Steps for each run", steps, (steps) => ({ steps }), locked(this.scenario, "settings")),
    ];
  }

  private methods({ methods }: Plan): Content {
    const box = (method: Method): TemplateResult => {
      const on = methods.includes(method);
      const toggle = (wanted: boolean): unknown =>
        this.store.edit((draft) =>
          setStudy(draft, {
            methods: ALL_METHODS.filter((each) => (each === method ? wanted : methods.includes(each))),
          }),
        );
      const { name, about } = METHODS[method];
      return html`<div class="method">${checkbox(name, on, toggle, locked(this.scenario, "game") || (on && methods.length === 1))}<small>${about}</small></div>`;
    };
    return html`<fieldset><legend>Methods</legend>${ALL_METHODS.map(box)}</fieldset>`;
  }

  private start(studies: Study[]): void {
    const [{ store }, { opened }, playground] = [this, this.store, (this.getRootNode() as ShadowRoot).host];
    pools.get(store)?.stop();
    const pool: Pool = new Pool(
      studies,
      () => {
        if (store.opened === opened) store.setResult("studies", store.result("studies"));
        // Another example may have been opened since. Undo brings these results back, and they can be resumed.
        if (store.opened !== opened || !playground.isConnected) pool.stop();
        if (playground.shadowRoot?.querySelector("sp-benchmark-lab")) store.redraw();
      },
      !isFigure(this.scenario),
    );
    pools.set(store, pool);
    store.setResult("studies", [
      ...this.studies.filter((old) => studies.every(({ game }) => game !== old.game)),
      ...studies,
    ]);
    store.redraw();
  }

  private startWhole(): void {
    this.store.edit((draft) => {
      draft.title = undefined;
      delete draft.view?.study;
    });
    this.start(PAPER_GAMES.map((game) => newStudy(game, {})));
  }

  private controls(): Content {
    const { scenario, pool } = this;
    if (hidden(scenario, "run")) return nothing;
    const off = locked(scenario, "run");
    // The whole study changes the game and every setting.
    const fixed = (["game", "sliders", "settings"] as const).some(
      (part) => locked(scenario, part) || hidden(scenario, part),
    );
    const toggle = (): void => (pool?.running ? pool.stop() : this.start([newStudy(this.game, this.settings)]));
    const unfinished = pool?.running ? [] : this.studies.filter(({ findings, jobs }) => findings.length < jobs);
    const left = pool?.running ? pool.secondsLeft : undefined;
    return html`<div class="controls">
      <div class="row">
        ${runButton(pool?.running ? "Stop" : "Run", toggle, off)}
        ${unfinished.length > 0 ? html`<button title="Keeps the jobs that are done" ?disabled=${off} @click=${() => this.start(unfinished)}>Resume</button>` : nothing}
        ${
          fixed
            ? nothing
            : html`<button title="All three games, with the paper’s sizes, seeds and sweeps. Results show as they arrive."
              ?disabled=${off || pool?.running} @click=${this.startWhole}>Run the whole study</button>`
        }
      </div>
      ${
        pool
          ? html`<div class="scrubber">
            <progress aria-label="Jobs done" max=${pool.jobs} value=${pool.done}></progress>
            <span class="progress">${rounded(pool.done, 7)} of ${counted(pool.jobs, "job")}${left === undefined ? "" : `, about ${duration(left)} left`}</span>
          </div>`
          : nothing
      }
    </div>`;
  }

  private shownValue({ plan, means }: Report): number {
    const reached = plan.sweep.filter((value) => means.some((each) => each.value === value));
    return reached.find((value) => value === this.picked) ?? reached.at(-1) ?? at(plan.sweep, 0);
  }

  /** The result, and then what to bear in mind. */
  private sentences(results: Study): string[] {
    const { report, jobs, findings } = results;
    const done = findings.length;
    const stopped = done < jobs && !(this.pool?.running && this.pool.studies.includes(results));
    const edited = !sameJson(report.plan, this.blank.plan);
    return [
      headline(report, this.shownValue(report)),
      ...(stopped
        ? [
            `Stopped after ${rounded(done, 7)} of ${counted(jobs, "job")}, so the means are incomplete and may be over different seeds.`,
          ]
        : []),
      ...(edited ? ["These results are from before the settings changed. Press Run for new ones."] : []),
      ...cautions(report),
    ];
  }

  private outcome(results: Study | undefined, figure: Figure | undefined): Results {
    const report = results?.report ?? this.blank;
    const [verdict, ...notes] = results ? this.sentences(results) : [invitation(report)];
    const studied = this.studies.map(({ game }): [PaperGame, string] => [game, PAPER[game].name]);
    const problem = this.pool?.problem;
    return {
      fresh: true,
      sentence: verdict,
      status:
        !results && figure
          ? html`These are the published results. <span class="screen-only">Press Run to compute your own.</span>`
          : nothing,
      alerts: [
        failure(problem && sentence(problem.message)),
        results && studied.length > 1
          ? choice("Results for", this.game, studied, (game) => this.showGame(game))
          : nothing,
      ],
      main: () => ({ figure, working: this.pool?.running }),
      controls: this.controls(),
      warnings: notes.map(warning),
      more: () => [
        refusals(this.blank).map(note),
        note(credit(report, results !== undefined && results.findings.length === results.jobs)),
      ],
    };
  }

  private claims(study: Study): Content {
    const [{ report }, rows] = [study, () => rowsOf(study)];
    const value = this.shownValue(report);
    const values = report.plan.sweep.map((each): [number, string] => [each, rounded(each, 6)]);
    const pick = (picked: number): void => {
      this.picked = picked;
    };
    const title = `${PAPER[this.game].name} study`;
    return [
      choice(PAPER[this.game].sweep, value, values, pick),
      claimsTable(report, value),
      html`<p class="note">Means over the seeds. A claim is the value at the equilibrium that the method counted on. Search counts on none.</p>`,
      resultExport(title, rows, () => ({ ...report, rows: rows() })),
    ];
  }
}
