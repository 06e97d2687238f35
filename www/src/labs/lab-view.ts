import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { property } from "lit/decorators.js";
import { classMap } from "lit/directives/class-map.js";
import { ref } from "lit/directives/ref.js";
import type { Scenario } from "#wasm";
import { Queries } from "../engine/queries";
import { grid } from "../grid/grid";
import type { GridModel } from "../grid/model";
import { hidden, locked } from "../state/scenario";
import { type Store, whenChecked } from "../state/store";
import { sentence } from "../ui/format";
import { banner, type Content, card } from "../ui/parts";
import { steadyHeight } from "../ui/steady-height";
import { View } from "../ui/view";
import { type GameSlider, sliderFields } from "./sliders";
import type { SweepNaming } from "./sweep/figures";
import "./sweep/fold";

/** What happens in a lab, in the order shown. */
export interface Results {
  /** The answer, in one sentence. */
  sentence?: string;
  /** A short line on how far it can be trusted. */
  status?: Content;
  /** What the sentence was made from. A new one restarts the wait before it is marked as old. */
  source?: object;
  /** Whether it is for the scenario on show, and if not, whether no such answer is coming. */
  fresh: boolean;
  failed?: boolean;
  /** Failures, which come before the picture. */
  alerts?: Content;
  picture?: Content;
  controls?: Content;
  warnings?: Content;
  /** On a phone this comes after the game. */
  more?: Content;
}

interface Layout {
  /** The cards on the left. */
  game: Content[];
  results?: Results;
  /** A student's attempt, between the game and the results. */
  attempt?: Content;
  folds?: Content;
}

/** An answer that is replaced within this time is never marked as old, so that a dragged slider does not flicker. */
const GRACE_MILLISECONDS = 250;

/** What every lab shares: its layout, a worker for questions, and the teacher's choices of what to hide or lock. */
export abstract class LabView<S extends Scenario> extends View {
  @property({ attribute: false }) store!: Store<S>;
  /** The store's scenario, passed apart so that each edit redraws the lab. */
  @property({ attribute: false }) scenario!: S;
  protected readonly queries = new Queries(this);
  private announced?: object;
  private outdated?: { source?: object; graceOver: boolean };

  protected get gameLocked(): boolean {
    return locked(this.scenario, "game");
  }

  protected get isExercise(): boolean {
    return this.scenario.view?.exercise ?? false;
  }

  /** A teacher who takes Run away wants the students to look for the answer. */
  protected get canRun(): boolean {
    return !this.isExercise && !hidden(this.scenario, "run") && !locked(this.scenario, "run");
  }

  protected override update(changed: PropertyValues<this>): void {
    if (changed.has("scenario")) this.queries.retry();
    super.update(changed);
  }

  /** An edit that has no field of its own to show a refusal in. */
  protected editOrTell(change: (draft: S) => void, tell: (reason: string) => string): void {
    whenChecked(this.store.edit(change), (problem) => problem && this.emit("sp-notice", tell(problem.reason)));
  }

  /** Tells the playground of a result, once for each `answer`. */
  announce(text: string, answer: object, result: object = answer): void {
    if (answer === this.announced) return;
    this.announced = answer;
    // Later, since a render may be under way.
    queueMicrotask(() => this.emit("sp-result", { sentence: text, result }));
  }

  /** The answer comes first in the document, and so for the keyboard, unless the student is to find it. */
  protected layout({ game, results, attempt, folds }: Layout): TemplateResult {
    const cards = game.filter((part) => part !== nothing);
    const left = cards.length > 0 ? html`<div class="column game" tabindex="-1">${cards}</div>` : nothing;
    const right = html`<div class="column outcome">${this.crashNote()}${attempt}${results && this.resultsCard(results)}</div>`;
    return html`<div class=${classMap({ columns: true, single: left === nothing, exercise: Boolean(attempt) })}>
        ${attempt ? [left, right] : [right, left]}
      </div>
      <div class="folds">${folds}</div>`;
  }

  private resultsCard(results: Results): TemplateResult {
    const { sentence, status, fresh, failed, alerts, picture, controls, warnings, more } = results;
    const old = this.isOld(results);
    const instead = failed ? "This answer is from before your last change." : "This is the old answer. Solving…";
    return html`<section class="card results ${old ? "old" : ""}">
      <div class="answer" tabindex="-1" ${ref(steadyHeight)}>
        <h2 class="unseen">What happens</h2>
        <p class="verdict">${sentence ?? (failed ? "There is no answer for this game." : "Solving…")}</p>
        <p class="status">${old && sentence ? instead : status}</p>
      </div>
      <div class="picture stack" aria-busy=${!fresh && !failed}>${alerts}${picture}${controls}${warnings}</div>
      <div class="more stack">${more}</div>
    </section>`;
  }

  private isOld({ fresh, failed, source }: Results): boolean {
    if (fresh) this.outdated = undefined;
    else if (!this.outdated || this.outdated.source !== source) {
      const outdated = { source, graceOver: false };
      this.outdated = outdated;
      setTimeout(() => {
        outdated.graceOver = true;
        if (this.outdated === outdated) this.requestUpdate();
      }, GRACE_MILLISECONDS);
    }
    return !fresh && Boolean(failed || this.outdated?.graceOver);
  }

  /** The game's numbers that have sliders. */
  protected sliders(): GameSlider[] {
    return [];
  }

  /** The fold that plots the best strategy against a slider, where the lab may solve itself. */
  protected sweepFold(naming: SweepNaming): Content {
    const [{ scenario }, sliders] = [this, this.sliders()];
    return sliders.length > 0 && this.canRun && !hidden(scenario, "sliders")
      ? html`<sp-sweep .store=${this.store} .scenario=${scenario} .sliders=${sliders} .naming=${naming}></sp-sweep>`
      : nothing;
  }

  /** The card with the game's sliders, any switches that go with them, and its tables. */
  protected gameCard(switches: Content, tables: Content, title = "The game"): Content {
    const [noSliders, noTables] = [hidden(this.scenario, "sliders"), hidden(this.scenario, "game")];
    if (noSliders && noTables) return nothing;
    return card(
      title,
      [
        noSliders ? nothing : html`<div class="numbers">${sliderFields(this.store, this.sliders())}${switches}</div>`,
        noTables ? nothing : tables,
      ],
      this.undoButtons(),
    );
  }

  /** One of the game's tables, under a heading. */
  protected table(model: GridModel<S>, heading: Content = model.label, below: Content = nothing): TemplateResult {
    return html`<div class="matrix">${grid(this.store, model, this.gameLocked, heading)}${below}</div>`;
  }

  private crashNote(): Content {
    const { crash } = this.queries;
    return crash && banner(sentence(crash.message), "Try again", () => this.queries.retry());
  }

  private undoButtons(): TemplateResult {
    const { store } = this;
    return html`<span class="tools">
      <button class="quiet" title="Ctrl+Z" ?disabled=${!store.canUndo} @click=${() => store.undo()}>Undo</button>
      <button class="quiet" title="Ctrl+Shift+Z" ?disabled=${!store.canRedo} @click=${() => store.redo()}>Redo</button>
    </span>`;
  }
}
