import { html, nothing, type TemplateResult } from "lit";
import { property } from "lit/decorators.js";
import type { Scenario } from "#wasm";
import { isSearch, solutionAt } from "../../engine/run-record";
import { grid } from "../../grid/grid";
import { stepOnShow } from "../../state/figure";
import { hidden, isExercise, isFigure, labOf, locked, setStrategy } from "../../state/scenario";
import type { Store } from "../../state/store";
import { moveDrafts } from "../../state/work";
import { rounded, withoutNoise } from "../../ui/format";
import { type Content, card } from "../../ui/parts";
import { element, emit } from "../../ui/view";
import { gameCard } from "../editor";
import { Exercise } from "../exercise/exercise";
import { readAnswer } from "../exercise/questions";
import type { ExerciseWords } from "../exercise/words";
import type { FigureParts } from "../figure/standalone";
import { LabView } from "../lab-view";
import { gamePicture, strategyPicture } from "../pictures";
import { constrainedSettings } from "../settings";
import { type OtherSlider, stepSlider } from "../sliders";
import { InsideStep } from "../working/inside";
import { Leader } from "./leader";
import { type ContinuousParts, namingOf, type Scene } from "./parts";
import { folds, results } from "./results";
import { advice, cautions, effect, headline, proof, violation } from "./sentences";
import { provenance } from "./small-print";
import { strategyGrid } from "./strategy";

/** The view of a lab that is made of these parts. */
export const continuousLab =
  <S extends Scenario>(parts: ContinuousParts<S>) =>
  (store: Store): TemplateResult =>
    html`<sp-continuous-lab data-lab=${labOf(store.scenario)} .parts=${parts} .store=${store} .scenario=${store.scenario}></sp-continuous-lab>`;

/** Lays a game's parts out around its run, and around an exercise. */
@element("sp-continuous-lab")
export class ContinuousLab extends LabView<Scenario> {
  @property({ attribute: false }) parts!: ContinuousParts<Scenario>;
  private readonly exercise: Exercise = new Exercise(this, (answer) => {
    this.showsAttempt = !answer;
    if (answer) this.leader.findBest(undefined);
    else if (this.leader.leads) this.leader.runner.reset(this.scenario, "gradient");
  });
  private readonly leader: Leader<Scenario> = new Leader(this, () => {
    this.exercise.hideAnswer();
    this.showsAttempt = false;
    return this.exercise.isMarking;
  });
  private readonly inside = new InsideStep(this);
  /** Whether the run on show was started for an exercise's check, whose grade is what a screen reader should hear. */
  private showsAttempt = false;

  get shownStrategy(): number[] {
    return this.leader.shownStrategy;
  }

  protected override whole(): TemplateResult {
    const { parts, store, scenario, leader, scene } = this;
    const [sliders, isAsked] = [parts.sliders(scenario), isExercise(scenario)];
    const strategy = this.strategyCard();
    const editor = gameCard(store, { sliders, ...parts.editor(store, this.queries) });
    const naming = namingOf(parts, scenario);
    if (this.exercise.withholdsAll) return this.layout({ game: [editor], attempt: strategy });
    return this.layout({
      game: isAsked ? [editor] : [editor, strategy],
      attempt: isAsked ? strategy : undefined,
      results: results(parts, leader, scenario, scene, this.exercise),
      folds: [
        leader.leads ? this.inside.fold(leader.position, naming) : nothing,
        this.sweep.fold(sliders, naming),
        scene && folds(parts, leader, scene),
        isAsked ? nothing : constrainedSettings(store),
      ],
    });
  }

  protected override figureParts(): FigureParts {
    const { parts, store, scenario, leader, scene } = this;
    const [sliders, naming] = [parts.sliders(scenario), namingOf(parts, scenario)];
    const outcomes = scene && parts.outcomes?.(scene);
    return {
      results: results(parts, leader, scenario, scene, this.exercise),
      pictures: [
        gamePicture(() => parts.editor(store, this.queries).tables),
        leader.leads && strategyPicture(() => this.strategyGrids()),
        leader.leads && this.inside.picture(leader.position, naming),
        ...this.sweep.pictures(sliders, naming, outcomes && parts.quantities?.(scene.outcome.scenario, outcomes)),
      ],
      sliders: [...sliders, ...this.entrySliders(), ...(leader.leads ? [this.stepSlider()] : [])],
    };
  }

  private entrySliders(): OtherSlider[] {
    const [{ parts, scenario }, { shownStrategy: strategy, runner }] = [this, this.leader];
    const { entryRange } = parts;
    if (!entryRange) return [];
    return strategy.map((exact, entry) => {
      const value = Number(withoutNoise(exact, runner.record?.noise?.strategy).toPrecision(5));
      const write = (draft: Scenario, next: number): void => setStrategy(draft, strategy.with(entry, next));
      const [label, range] = [parts.entryName(scenario, entry), entryRange(scenario, entry, value)];
      return { label, value, range, part: "strategy", write };
    });
  }

  /** "Inside this step" can open any step. The other pictures have only those that the run kept. */
  private stepSlider(): OtherSlider {
    const [{ scenario }, { record, shown, historyIndex }] = [this, this.leader.runner];
    const [wanted, last = 0] = [stepOnShow(scenario), record?.end ? record.latest.step : record?.plannedSteps];
    if (scenario.view?.figure === "step") return stepSlider(Math.min(wanted ?? 0, last), last);
    return stepSlider(historyIndex === undefined ? last : (shown?.step ?? 0), last, record?.history[1]?.step);
  }

  protected override updated(): void {
    const { leader } = this;
    const { record, shown } = leader.runner;
    if (!record || !shown || this.exercise.withholdsAll) return;
    const words = leader.wording(record.scenario);
    // The gap changes too often to be read aloud.
    if (leader.showsBestSoFar)
      emit(this, "sp-result", { sentence: `The best so far: ${headline(words, record, shown)}` });
    if (!leader.paused) return;
    const solution = solutionAt(record, shown);
    const said = [
      headline(words, record, shown),
      solution && leader.leads ? proof(words, solution) : "",
      ...cautions(words, record, shown),
      leader.leads ? provenance(record, shown) : "",
    ]
      .filter(Boolean)
      .join(" ");
    const isNews = solution && !(leader.unasked && isSearch(record));
    if (isNews) this.announce(said, solution);
    // A result is announced only once, but a slider can come back to it.
    if (!this.showsAttempt && !(isNews && isExercise(this.scenario))) emit(this, "sp-result", { sentence: said });
  }

  private get scene(): Scene<Scenario> | undefined {
    const [{ store, scenario, queries, exercise }, { outcome }] = [this, this.leader];
    const isFixed =
      exercise.isMarking || locked(scenario, "strategy") || hidden(scenario, "strategy") || hidden(scenario, "run");
    const { position } = this.leader;
    const step = position.taken === undefined || isFigure(scenario) ? undefined : this.inside.ask(position);
    const pick = (strategy: number[]): unknown => store.edit((draft) => setStrategy(draft, strategy), "strategy");
    return (
      outcome && {
        store,
        queries,
        outcome,
        withholdsAnswer: exercise.withholdsAnswer,
        settling: step?.fresh && step.value?.number === outcome.now.step + 1 ? step.value.path : undefined,
        pick: isFixed ? undefined : pick,
      }
    );
  }

  private get isStrategyLocked(): boolean {
    return locked(this.scenario, "strategy") && !isExercise(this.scenario);
  }

  private strategyGrids(): Content {
    const { scenario, store, parts, leader } = this;
    const layouts = parts.strategyLayouts(store);
    const grids = layouts.map((layout) => {
      const model = strategyGrid(layout, leader.shownStrategy, leader.runner.record?.noise?.strategy);
      if (isExercise(scenario))
        model.read = (text, row) => {
          const typed = readAnswer(text);
          return parts.asAllowed?.(scenario, row, typed) ?? typed;
        };
      const heading = layouts.length > 1 || isFigure(scenario) ? layout.label : undefined;
      return html`<div class="matrix">${grid(store, model, this.isStrategyLocked, heading)}</div>`;
    });
    return html`<div class="matrices">${grids}</div>`;
  }

  private strategyCard(): Content {
    const [{ scenario, store, parts, leader, exercise }, isAsked] = [this, isExercise(this.scenario)];
    if (!isAsked && (!leader.leads || hidden(scenario, "strategy"))) return nothing;
    const [readOnly, layouts] = [this.isStrategyLocked, parts.strategyLayouts(store)];
    const clear = (): void => {
      store.edit((draft, { drafts }) => {
        setStrategy(draft, undefined);
        moveDrafts(drafts, (key) => (layouts.some(({ label }) => key.startsWith(label)) ? undefined : key));
      });
      leader.solve(store.scenario, exercise.isMarking);
    };
    const tools = html`<button class="quiet" ?disabled=${readOnly} @click=${clear}>Clear</button>`;
    const { incentives, terms = "", sides = { leader: "leader", followers: "followers" } } = parts.words(scenario);
    const task = exercise.withholdsAnswer
      ? `Type the ${incentives}.`
      : "This is the solver’s answer. Yours is kept until you type here.";
    const fields: Content = [
      readOnly
        ? nothing
        : html`<p class="note hint">${terms} ${isAsked ? task : `Type your own to see the ${sides.followers} respond.`}</p>`,
      this.strategyGrids(),
    ];
    return isAsked
      ? exercise.card({ words: this.exerciseWords(), fields, tools })
      : card(
          `The ${sides.leader}’s ${incentives}`,
          [fields, this.advice()],
          html`<span class="tools">${tools}</span>`,
          "strategy",
        );
  }

  private exerciseWords(): ExerciseWords {
    const [words, idle] = [this.leader.wording(this.scenario), this.leader.idleStrategy];
    const kept = words.budget === undefined ? "" : `It is within the budget of ${rounded(words.budget)}.`;
    return {
      effect: (strategy, earns, scale) =>
        `${effect(words, strategy, earns, scale.idle)} ${violation(words, earns) || kept}`.trim(),
      entry: (k, value) =>
        value === idle[k] && idle.length > 3 ? "" : `${this.parts.entryName(this.scenario, k)} = ${rounded(value, 6)}`,
    };
  }

  private advice(): Content {
    const [{ record, shown }, words] = [this.leader.runner, this.parts.words(this.scenario)];
    if (!record || !shown || words.budget === undefined) return nothing;
    const { value, fresh } = this.queries.askIf(
      this.leader.paused && shown.settled,
      "advise",
      record.scenario,
      shown.strategy,
      shown.profile,
    );
    const text = fresh && advice(words, value, (entry) => this.parts.entryName(record.scenario, entry));
    return html`<p class="advice">${text || nothing}</p>`;
  }
}
