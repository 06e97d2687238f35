import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { property } from "lit/decorators.js";
import type { Scenario } from "#wasm";
import { Queries } from "../engine/queries";
import { grid } from "../grid/grid";
import type { GridModel } from "../grid/model";
import { hidden, locked } from "../state/scenario";
import type { Store } from "../state/store";
import { sentence } from "../ui/format";
import { banner, type Content, card } from "../ui/parts";
import { View } from "../ui/view";

/** What every lab shares: its scenario, a worker for questions, and the teacher's choices of what to hide or lock. */
export abstract class LabView<S extends Scenario> extends View {
  @property({ attribute: false }) store!: Store<S>;
  /** The store's scenario, passed apart so that each edit redraws the lab. */
  @property({ attribute: false }) scenario!: S;
  protected readonly queries = new Queries(this);
  private announced?: object;

  protected get gameLocked(): boolean {
    return locked(this.scenario, "game");
  }

  protected override update(changed: PropertyValues<this>): void {
    if (changed.has("scenario")) this.queries.retry();
    super.update(changed);
  }

  /** Tells the playground of a result, once for each `answer`. */
  protected announce(text: string, answer: object, result: object = answer): void {
    if (answer === this.announced) return;
    this.announced = answer;
    // Later, since a render may be under way.
    queueMicrotask(() => this.emit("sp-result", { sentence: text, result }));
  }

  /** The game on the left, unless there is nothing to show there, and what happens on the right. */
  protected columns(game: Content[], results: Content): TemplateResult {
    const parts = game.filter((part) => part !== nothing);
    return html`<div class="columns ${parts.length > 0 ? "" : "single"} ${this.scenario.view?.exercise ? "exercise" : ""}">
      ${parts.length > 0 ? html`<div class="column">${parts}</div>` : nothing}
      <div class="column">${this.crashNote()}${results}</div>
    </div>`;
  }

  /** The card with the game's sliders and tables. */
  protected gameCard(sliders: Content, tables: Content, title = "The game"): Content {
    const [noSliders, noTables] = [hidden(this.scenario, "sliders"), hidden(this.scenario, "game")];
    if (noSliders && noTables) return nothing;
    return card(
      title,
      [noSliders ? nothing : html`<div class="numbers">${sliders}</div>`, noTables ? nothing : tables],
      this.undoButtons(),
    );
  }

  /** One of the game's tables, under a heading. */
  protected table(model: GridModel<S>, heading: Content = model.label): TemplateResult {
    return html`<div class="matrix"><h3>${heading}</h3>${grid(this.store, model, this.gameLocked)}</div>`;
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
