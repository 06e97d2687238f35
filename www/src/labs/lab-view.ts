import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { property } from "lit/decorators.js";
import { classMap } from "lit/directives/class-map.js";
import { ref } from "lit/directives/ref.js";
import type { Scenario } from "#wasm";
import { Queries } from "../engine/task";
import { mainPlot } from "../plot/plot";
import { isFigure } from "../state/scenario";
import type { Store } from "../state/store";
import { sentence } from "../ui/format";
import { banner, type Content } from "../ui/parts";
import { Printing } from "../ui/printing";
import { steadyHeight } from "../ui/steady-height";
import { emit, MUTABLE, View } from "../ui/view";
import { type FigureParts, Standalone } from "./figure/standalone";
import { plotOf } from "./pictures";
import type { Results } from "./results";
import { Sweep } from "./sweep/sweep";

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

/** What every lab shares: its layout as a lab and as a figure, and an engine for questions. */
export abstract class LabView<S extends Scenario> extends View {
  @property(MUTABLE) store!: Store<S>;
  /** The store's scenario, passed apart so that a lab that is being replaced never sees its successor's. */
  @property({ attribute: false }) scenario!: S;
  readonly queries = new Queries(this);
  readonly sweep = new Sweep(this);
  readonly printing = new Printing(this);
  private readonly standalone = new Standalone(this);
  private announced?: object;
  private outdated?: { source?: object; graceOver: boolean };

  protected override update(changed: PropertyValues<this>): void {
    if (changed.has("scenario")) this.queries.retry();
    super.update(changed);
  }

  protected abstract whole(): TemplateResult;

  protected abstract figureParts(): FigureParts;

  protected override render(): Content {
    if (!isFigure(this.scenario)) return this.whole();
    const parts = this.figureParts();
    const results: Results = { ...parts.results, alerts: [this.crashNote(), parts.results.alerts] };
    return this.standalone.render({ ...parts, results }, this.isOld(results));
  }

  /** Tells the playground of a result, once for each `answer`. */
  announce(text: string, answer: object, result: object = answer): void {
    if (answer === this.announced) return;
    this.announced = answer;
    // Later, since a render may be under way.
    queueMicrotask(() => emit(this, "sp-result", { sentence: text, result }));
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
    const { sentence, status, fresh, failed, alerts, main, controls, warnings, more } = results;
    const { figure, lagging = false, working, cautions, name, parts, companion } = main?.() ?? {};
    const picture = html`<div class=${classMap({ frame: true, lagging, paired: Boolean(companion) })} aria-busy=${Boolean(lagging || working)} data-parts=${parts ?? nothing}>${mainPlot(figure, name)}</div>`;
    const old = this.isOld(results);
    const instead = failed ? "This answer is from before your last change." : "This is the old answer. Solving…";
    return html`<section class="card results ${old ? "old" : ""}">
      <div class="answer" tabindex="-1" ${ref(steadyHeight)}>
        <h2 class="unseen">What happens</h2>
        <p class="verdict">${sentence ?? (failed ? "There is no answer for this game." : "Solving…")}</p>
        <p class="status">${old && sentence ? instead : status}</p>
      </div>
      <div class="picture stack" aria-busy=${!fresh && !failed}>${alerts}${figure || lagging || working || !(failed || fresh) ? picture : nothing}${controls}${cautions}${warnings}</div>
      <div class="more stack">${companion && html`<div class="companion">${plotOf(companion)}</div>`}${more?.()}</div>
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

  private crashNote(): Content {
    const { crash } = this.queries;
    return crash && banner(sentence(crash.message), "Try again", () => this.queries.retry());
  }
}
