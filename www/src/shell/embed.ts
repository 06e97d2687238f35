import { html, nothing, type TemplateResult } from "lit";
import { query, state } from "lit/decorators.js";
import type { Scenario, View as ScenarioView } from "#wasm";
import { isLarge } from "../engine/size";
import { SENTENCE } from "../labs/figure/caption";
import { labFor } from "../labs/labs";
import { hasSite, siteFile } from "../state/address";
import { relabelled } from "../state/examples";
import { MOST_SLIDERS } from "../state/figure";
import { Store } from "../state/store";
import { workOn } from "../state/work";
import { withLink } from "../ui/link";
import { type Content, checkbox, choice, failure, note, textField } from "../ui/parts";
import { element, type FigureOffer, keepInside, View } from "../ui/view";
import { downloadPage, escapeHtml } from "./files";
import { frameFor, localWarning } from "./links";
import "../ui/copy-box";

/** In pixels: the column that a frame is made for. */
const WIDTH = 680;
/** A game may have hundreds of sliders or curves. */
const MOST_OFFERED = 40;

/** What belongs to a whole lab is left out. */
function asFigure(scenario: Scenario, figure: string | true): Scenario {
  const { embed, prompt, share, hide, questions, vary, curves, ...view } = scenario.view ?? {};
  return { ...relabelled(scenario), view: { ...view, figure, curves: figure === view.figure ? curves : undefined } };
}

/** Makes a figure of the game on show. The preview has a store of its own, so nothing here changes the user's work. */
@element("sp-embed")
export class EmbedDialog extends View {
  /** Set while the dialog is open. */
  @state() private store?: Store;
  @state() private offer?: FigureOffer;
  @state() private refusal?: string;
  @state() private height = 0;
  @query("dialog") private dialog!: HTMLDialogElement;
  private readonly resizes = new ResizeObserver(([preview]) => {
    this.height = Math.ceil(preview?.contentRect.height ?? 0);
  });

  async open(scenario: Scenario, picture: string | true): Promise<void> {
    const redraw = (): void => this.requestUpdate();
    const tell = (refusal: string): unknown => Object.assign(this, { refusal });
    const owner = { changed: redraw, redraw, tell, resultsChanged: () => undefined, follow: this.follow };
    this.store = new Store(workOn(asFigure(scenario, picture)), { results: {} }, owner);
    [this.offer, this.refusal] = [undefined, undefined];
    await this.updateComplete;
    this.dialog.showModal();
    this.resizes.observe(this.querySelector(".figure-preview") as Element);
  }

  private follow(draft: Scenario, before: Scenario): void {
    labFor(draft).follow?.(draft, before);
  }

  protected override render(): TemplateResult {
    const closed = (): void => {
      this.store = undefined;
      this.resizes.disconnect();
    };
    return html`<dialog class="embedding" aria-label="Embed this figure" @close=${closed}>
      <div class="card-head"><h2>Embed this figure</h2><button @click=${() => this.dialog.close()}>Close</button></div>
      ${this.store ? this.content(this.store) : nothing}
    </dialog>`;
  }

  private content(store: Store): TemplateResult {
    const take = (event: CustomEvent<FigureOffer>): void => {
      keepInside(event);
      this.offer = event.detail;
    };
    return html`<div class="share">
      <div class="stack">${this.offer ? this.form(store, this.offer) : note("Solving…")}${failure(this.refusal)}</div>
      <div class="stack">
        <div class="figure-preview" role="group" aria-label="Preview" @sp-figure=${take} @sp-result=${keepInside}>${labFor(store.scenario).view(store)}</div>
        ${note("Readers start from these numbers, so you can slide or drag it first. A lecture always starts at its first curve.")}
        ${this.offer?.mistakes.length ? failure("This figure cannot be embedded until its error is mended.") : this.ways(store.scenario)}
      </div>
    </div>`;
  }

  private form(store: Store, { pictures, sliders, curves, names }: FigureOffer): Content {
    const { figure, sliders: slid = [], curves: chosen = [], lecture, caption, group } = store.scenario.view ?? {};
    const set = (change: ScenarioView): void => {
      this.refusal = undefined;
      store.editOrTell((draft) => Object.assign(draft, { view: { ...draft.view, ...change } }));
    };
    const ticked = (list: string[], name: string, on: boolean): string[] =>
      on ? [...list, name] : list.filter((each) => each !== name);
    const sliderBox = (name: string): Content =>
      checkbox(
        name,
        slid.includes(name),
        (on) => set({ sliders: ticked(slid, name, on) }),
        !slid.includes(name) && slid.length >= MOST_SLIDERS,
      );
    const shown = chosen.length > 0 ? chosen : curves;
    const curveRow = (name: string): TemplateResult => {
      const place = shown.indexOf(name);
      const earlier = (): void => set({ curves: shown.toSpliced(place, 1).toSpliced(place - 1, 0, name) });
      return html`<div class="curve">
        ${checkbox(name, place >= 0, (on) => set({ curves: ticked(shown, name, on) }), place >= 0 && shown.length === 1)}
        ${lecture && place > 0 ? html`<button class="quiet" aria-label="Earlier: ${name}" @click=${earlier}>Earlier</button>` : nothing}
      </div>`;
    };
    // A lecture's curves are listed in the order in which they appear.
    const listedCurves = [...new Set(lecture ? [...shown, ...curves] : [...curves, ...shown])].slice(0, MOST_OFFERED);
    const pick = (name: string): void => set({ figure: name || true, curves: undefined, step: undefined });
    return [
      choice("Picture", figure === true ? "" : String(figure), [["", "The main picture"], ...pictures], pick),
      sliders.length > 0
        ? html`<fieldset class="boxes"><legend>Sliders</legend>${[...new Set([...sliders.slice(0, MOST_OFFERED), ...sliders.slice(-1), ...slid])].map(sliderBox)}</fieldset>`
        : nothing,
      listedCurves.length > 1
        ? html`<fieldset><legend>Curves</legend>${listedCurves.map(curveRow)}</fieldset>
          ${checkbox("One at a time, as in a lecture", lecture ?? false, (on) => set({ lecture: on }))}`
        : nothing,
      textField("Caption", caption ?? "", (text) => set({ caption: text || undefined }), 500),
      note(
        html`Write <button class="link" @click=${() => set({ caption: `${caption ?? ""} {${SENTENCE}}`.trim() })}>{${SENTENCE}}</button> for the lab’s own sentence.${names && ` A formula in braces follows the numbers, and may use ${names}.`}`,
      ),
      textField("Group", group ?? "", (text) => set({ group: text.trim() || undefined })),
      note("Figures on one page that have the same group move together."),
    ];
  }

  private ways(scenario: Scenario): Content {
    const snippets = (link: string): Content => {
      const script = `<script src="${escapeHtml(siteFile("stackelberg-playground.js"))}" defer></script>`;
      const own = `<stackelberg-playground link="${escapeHtml(new URL(link).hash.slice(1))}"></stackelberg-playground>`;
      const frame = frameFor(scenario, link, this.height, `max-width:${WIDTH}px`);
      return [
        html`<sp-copy label="Frame, for a course page" .text=${frame}></sp-copy>`,
        html`<sp-copy label="Element, for a page that may run scripts" .text=${script + own}></sp-copy>`,
        localWarning(),
      ];
    };
    return [
      hasSite() && !isLarge(scenario) ? withLink(scenario, snippets) : nothing,
      html`<p class="row"><button class="primary" @click=${() => downloadPage(scenario)}>Download as a page</button><span class="note">One file that needs no network. Give its frame a height of ${this.height}.</span></p>`,
    ];
  }
}
