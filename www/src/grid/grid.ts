import { html, nothing, type TemplateResult } from "lit";
import { property, state } from "lit/decorators.js";
import { classMap } from "lit/directives/class-map.js";
import type { Scenario } from "#wasm";
import { explain, type Refusal, whenChecked } from "../engine/problem";
import type { Field, Shown } from "../state/drafts";
import { range } from "../state/scenario";
import type { Store } from "../state/store";
import { moveDrafts } from "../state/work";
import type { Content } from "../ui/parts";
import { isPrinting, Printing } from "../ui/printing";
import { type Report, reportBar } from "../ui/reading";
import { element, fieldOf, uniqueId, View } from "../ui/view";
import { type } from "./edits";
import { bestIn, boxClasses, valueCell } from "./marks";
import { type CellMarks, type GridModel, type Place, partsOf, shortText } from "./model";
import { leavesBox, moveFrom, tabFrom } from "./navigation";
import { isBlock, paste } from "./paste";
import { sheets } from "./sheets";
import { gridMenu, gridPagers, WINDOW } from "./tools";

export function grid<S extends Scenario>(
  store: Store<S>,
  model: GridModel<S>,
  readOnly: boolean,
  heading?: Content,
): TemplateResult {
  return html`<sp-grid .store=${store} .model=${model} .readOnly=${readOnly || !model.set} .heading=${heading}></sp-grid>`;
}

const keyOf = ({ row, column, part }: Place): string => `${row},${column},${part}`;

/** A spreadsheet-like editor. A refused entry stays in its cell with the reason, and the scenario keeps the last good one. */
@element("sp-grid")
export class Grid extends View {
  @property({ attribute: false }) store!: Store;
  @property({ attribute: false }) model!: GridModel;
  @property({ attribute: false }) readOnly = false;
  @property({ attribute: false }) heading?: Content;
  /** The cell that has, or last had, the focus. */
  @state() active?: Place;
  /** The first row and column on show. */
  @state() corner = { row: 0, column: 0 };
  @state() private blockRefusal?: string;
  /** On the last paste. It is shown while the scenario is the one that the paste left. */
  @state() private pasted?: { report: Report; scenario: Scenario };
  /** How many changes wait while a large game is being checked. */
  @state() private unchecked = 0;
  /** The box with the focus: whether it has been typed in, Escape was pressed last, and a key has only just led to it. */
  private editing?: { key: string; typed: boolean; escaped: boolean; reachedByKey?: boolean };
  readonly printing = new Printing(this, () => this.performUpdate());
  private readonly whyId = uniqueId();

  /** Applies a change to the grid's shape or to many cells. */
  change(edit: (draft: Scenario) => void, failed: string): void {
    this.awaitChange(this.store.edit(edit), failed);
  }

  /** Drafts move up or along with their cells. */
  removeLine(direction: "row" | "column", index: number): void {
    const moved = (key: string): string | undefined => {
      const [row = 0, column = 0, part = 0] = key.slice(this.keyStart.length).split(",").map(Number);
      const place = { row, column, part };
      if (!key.startsWith(this.keyStart) || !(place[direction] >= index)) return key;
      return place[direction]-- === index ? undefined : this.keyStart + keyOf(place);
    };
    const refusal = this.store.edit((draft, { drafts }) => {
      this.model[`${direction}s`].remove?.(draft, index);
      moveDrafts(drafts, moved);
    });
    this.awaitChange(refusal, "Nothing was removed");
  }

  private awaitChange(refusal: Refusal, failed: string): void {
    this.unchecked++;
    whenChecked(refusal, (problem) => {
      this.unchecked--;
      this.blockRefusal = problem && `${failed}: ${explain(problem)}.`;
    });
  }

  /** Of its drafts' keys. */
  private get keyStart(): string {
    const { label, slice } = this.model;
    return `${label}${slice?.some(Boolean) ? ` [${slice}]` : ""}:`;
  }

  private field(place: Place): Field {
    const { model } = this;
    return {
      key: this.keyStart + keyOf(place),
      label: `${model.label}, ${this.nameOf(place)},`,
      value: this.textAt(place),
      write: (draft, text) => type(model, draft, place, text),
    };
  }

  private shown(place: Place): Shown {
    return this.store.drafts.shown(this.field(place));
  }

  protected override willUpdate(): void {
    const [rows, columns] = [this.model.rows.names.length, this.model.columns.names.length];
    const gone = (place: Place): boolean =>
      place.row >= rows || place.column >= columns || (place.part > 0 && !this.model.parts);
    if (this.active && gone(this.active)) this.active = undefined;
    this.corner = {
      row: Math.max(0, Math.min(this.corner.row, rows - WINDOW.rows)),
      column: Math.max(0, Math.min(this.corner.column, columns - WINDOW.columns)),
    };
    if (this.pasted?.scenario !== this.store.scenario) this.pasted = undefined;
  }

  protected override render(): TemplateResult {
    const { model, corner } = this;
    const rows = range(Math.min(WINDOW.rows, model.rows.names.length)).map((k) => k + corner.row);
    const columns = range(Math.min(WINDOW.columns, model.columns.names.length)).map((k) => k + corner.column);
    const drafted = [-1, ...rows]
      .flatMap((row) => [-1, ...columns].flatMap((column) => partsOf(model).map((part) => ({ row, column, part }))))
      .map((place) => ({ place, ...this.shown(place) }));
    const reasons = drafted.flatMap(({ place, problem }) =>
      problem ? [`${this.nameOf(place)}: ${problem.reason}.`] : [],
    );
    const messages = this.blockRefusal ? [this.blockRefusal, ...reasons] : reasons;
    return html`<div class="grid-head">${this.heading ? html`<h3>${this.heading}</h3>` : nothing}${gridMenu(this)}</div>
      <div class="scroll">
        <table class=${classMap({ grid: true, pairs: Boolean(model.parts), long: rows.length > 5 || columns.length > 5, small: Boolean(model.parts) && rows.length * columns.length <= 4 })} aria-label=${model.label}>
          <thead>
            ${model.columns.title ? html`<tr><td></td><td class="axis second" colspan=${columns.length}>${model.columns.title}</td></tr>` : nothing}
            <tr>
              <td class="axis first">${model.rows.title}</td>
              ${columns.map((column) => html`<th scope="col">${this.header({ row: -1, column, part: 0 })}</th>`)}
            </tr>
          </thead>
          <tbody>
            ${rows.map((row) => html`<tr><th scope="row">${this.header({ row, column: -1, part: 0 })}</th>${columns.map((column) => valueCell(model, row, column, (place, marks) => this.box(place, marks)))}</tr>`)}
          </tbody>
        </table>
      </div>
      ${messages.length > 0 ? html`<div id=${this.whyId} class="failure" role="alert">${messages.map((message) => html`<p>${message}</p>`)}</div>` : nothing}
      ${reportBar(this.pasted?.report, this.dismissReport)}
      ${gridPagers(this)}${isPrinting() ? sheets(model) : nothing}
      ${this.unchecked > 0 || drafted.some(({ waiting }) => waiting) ? html`<p class="note" aria-busy="true">Checking the change…</p>` : nothing}`;
  }

  private readonly dismissReport = (): void => {
    this.pasted = undefined;
  };

  /** Values are written here and not bound, so that a redraw never overwrites what is being typed. */
  protected override updated(): void {
    const { boxes } = this;
    const tabStop =
      boxes.find((box) => this.active && keyOf(box.place) === keyOf(this.active)) ??
      boxes.find(({ place }) => place.row >= 0 && place.column >= 0);
    for (const box of boxes) {
      box.tabIndex = box === tabStop ? 0 : -1;
      const key = keyOf(box.place);
      const focused = this.editing?.key === key;
      const text = this.typedAt(box.place) ?? this.textAt(box.place, !focused);
      if (box.value === text || (focused && this.editing?.typed)) continue;
      box.value = text;
      if (focused) box.select();
    }
  }

  private get boxes(): (HTMLInputElement & { place: Place })[] {
    return [...this.querySelectorAll<HTMLInputElement & { place: Place }>("table input")];
  }

  /** Text that is in a cell but not in the scenario. */
  private typedAt(place: Place): string | undefined {
    const { text, isDraft, waiting } = this.shown(place);
    return isDraft || waiting ? text : undefined;
  }

  private textAt({ row, column, part }: Place, short = false): string {
    if (row < 0) return this.model.columns.names[column] ?? "";
    if (column < 0) return this.model.rows.names[row] ?? "";
    return short ? shortText(this.model, { row, column, part }) : String(this.model.get(row, column, part) ?? "");
  }

  private nameOf({ row, column, part }: Place): string {
    const { rows, columns, parts } = this.model;
    if (row < 0 || column < 0) return row < 0 ? `Name of column ${column + 1}` : `Name of row ${row + 1}`;
    return `${parts ? `${parts[part]} at ` : ""}${rows.names[row]}, ${columns.names[column]}`;
  }

  private header(place: Place): Content {
    const [axis, index] = place.row < 0 ? [this.model.columns, place.column] : [this.model.rows, place.row];
    const editable = axis.rename && !this.readOnly && index >= (axis.fixed ?? 0);
    return editable ? this.box(place, {}) : html`<span class="name">${this.textAt(place)}</span>`;
  }

  private box(place: Place, marks: CellMarks): TemplateResult {
    const [refused, isBest] = [Boolean(this.shown(place).problem), bestIn(this.model, place, marks).includes(true)];
    const meaning = [marks.equilibrium ? "Equilibrium" : isBest ? "Best response" : "", marks.tag?.meaning]
      .filter(Boolean)
      .join(". ");
    // The hidden text gives the box the width of its content.
    return html`<span class=${boxClasses(this.model, place, marks)}><span aria-hidden="true">${this.typedAt(place) ?? this.textAt(place, true)}</span><input
      type="text" size="1" autocomplete="off" spellcheck="false" .place=${place} ?readonly=${this.readOnly} title=${meaning || nothing}
      aria-label=${this.nameOf(place)} aria-invalid=${refused} aria-describedby=${refused ? this.whyId : nothing}
      @focus=${(event: Event) => this.enter(fieldOf(event), place)} @blur=${(event: Event) => this.leave(fieldOf(event), place)}
      @input=${this.typed} @mousedown=${(event: Event) => this.keepSelected(event, place)} @keydown=${(event: KeyboardEvent) => this.press(event, place)} @paste=${(event: ClipboardEvent) => this.paste(event, place)} /></span>`;
  }

  private enter(box: HTMLInputElement, place: Place, reachedByKey = false): void {
    this.active = place;
    this.editing = { key: keyOf(place), typed: false, escaped: false, reachedByKey };
    box.value = this.typedAt(place) ?? this.textAt(place);
    box.select();
  }

  /** The first click on a box selects its text, even where Enter has already moved the focus there. */
  private keepSelected(event: Event, place: Place): void {
    if (!this.editing?.reachedByKey || this.editing.key !== keyOf(place)) return;
    event.preventDefault();
    fieldOf(event).select();
    this.editing.reachedByKey = false;
  }

  private typed(): void {
    if (this.editing) Object.assign(this.editing, { typed: true, escaped: false, reachedByKey: false });
  }

  private leave(box: HTMLInputElement, place: Place): void {
    this.commit(box, place);
    this.editing = undefined;
    this.requestUpdate();
  }

  private commit(box: HTMLInputElement, place: Place): void {
    if (!this.editing?.typed) return;
    this.editing.typed = false;
    this.blockRefusal = undefined;
    this.store.drafts.enter(this.field(place), box.value);
  }

  private press(event: KeyboardEvent, place: Place): void {
    const { key, shiftKey } = event;
    const box = fieldOf(event);
    if (!this.editing || event.isComposing) return;
    if (event.ctrlKey || event.metaKey || event.altKey) {
      // While a cell is being typed in, undo belongs to its text.
      if (this.editing.typed) event.stopPropagation();
    } else if (key === "Escape") {
      if (this.shown(place).isDraft) this.store.drafts.discard(this.field(place).key);
      Object.assign(this.editing, { typed: false, escaped: true });
      this.requestUpdate();
    } else if (key === "F2") {
      box.setSelectionRange(box.value.length, box.value.length);
    } else if (key === "Tab") {
      // After Escape, Tab leaves the grid at once.
      const next = this.editing.escaped || this.readOnly ? undefined : tabFrom(this.model, place, shiftKey ? -1 : 1);
      if (next) this.go(event, place, next);
    } else if (key === "Enter" || (key.startsWith("Arrow") && !shiftKey && leavesBox(box, key))) {
      this.go(event, place, moveFrom(this.model, place, key, shiftKey) ?? place);
    }
  }

  private go(event: KeyboardEvent, from: Place, to: Place): void {
    event.preventDefault();
    this.commit(fieldOf(event), from);
    const within = (first: number, wanted: number, size: number): number =>
      wanted < 0 ? first : Math.min(wanted, Math.max(first, wanted - size + 1));
    this.corner = {
      row: within(this.corner.row, to.row, WINDOW.rows),
      column: within(this.corner.column, to.column, WINDOW.columns),
    };
    this.performUpdate();
    const box = this.boxes.find(({ place }) => keyOf(place) === keyOf(to));
    if (!box) return;
    box.focus();
    // When the window has scrolled, the same box now stands for another cell and gets no focus event.
    this.enter(box, to, true);
  }

  private paste(event: ClipboardEvent, place: Place): void {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (this.readOnly || !isBlock(this.model, text)) return;
    event.preventDefault();
    if (this.editing) this.editing.typed = false;
    const { store, model } = this;
    const began = (refusal: Refusal): void => {
      this.dismissReport();
      this.awaitChange(refusal, "Nothing was pasted");
    };
    const tell = (report: Report): void => {
      this.pasted = { report, scenario: store.scenario };
    };
    paste({ store, model, place, text, began, tell });
  }
}
