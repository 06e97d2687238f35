// One of a lab's pictures, standing alone with its sliders and its caption.

import { html, nothing, type TemplateResult } from "lit";
import { classMap } from "lit/directives/class-map.js";
import { ref } from "lit/directives/ref.js";
import { styleMap } from "lit/directives/style-map.js";
import type { Scenario } from "#wasm";
import { curvesOf, isDrawn, withCurves } from "../../plot/curves";
import type { Figure } from "../../plot/figure";
import { mainPlot } from "../../plot/plot";
import { hasSite, linkTo } from "../../state/address";
import { figureHeight, inItsLab } from "../../state/figure";
import { sameJson } from "../../state/scenario";
import type { Store } from "../../state/store";
import { listed } from "../../ui/format";
import { type Content, failure } from "../../ui/parts";
import { isPrinting } from "../../ui/printing";
import { steadyHeight } from "../../ui/steady-height";
import { emit, type FigureOffer, type View } from "../../ui/view";
import { type Optional, offered, type PlotPicture, type Plotted, type TablePicture } from "../pictures";
import type { Results } from "../results";
import { type AnySlider, isCalled, keyOf, sliderFields } from "../sliders";
import { caption, type Numbers, namesText } from "./caption";

/** All that a lab can show as a figure. */
export interface FigureParts {
  results: Results;
  /** Besides those of the results. */
  pictures: Optional<PlotPicture | TablePicture>;
  sliders: AnySlider[];
  /** Whether the results are still growing. */
  working?: boolean;
}

const quoted = (names: string[]): string => listed(names.map((name) => `“${name}”`));

const unknown = (noun: string, name: string | undefined, known: string[]): string | undefined =>
  name === undefined
    ? undefined
    : `This figure has no ${noun} called “${name}”. ${known.length > 0 ? `It has ${quoted(known)}.` : "It has none."}`;

export class Standalone {
  /** In a lecture, how many curves have appeared. */
  private appeared = 1;
  private told?: FigureOffer;

  constructor(private readonly host: View & { store: Store; scenario: Scenario }) {}

  /** `isOld` says that the results are of an earlier game, and have been for some time. */
  render({ results, pictures, sliders, working }: FigureParts, isOld: boolean): TemplateResult {
    const { store, scenario } = this.host;
    const { figure: wanted, sliders: picked = [], curves: chosen = [], caption: text } = scenario.view ?? {};
    const all = offered([...(results.pictures ?? []), ...pictures]);
    const picture = all.find(({ name }) => name === wanted);
    const table = picture && "table" in picture ? picture : undefined;
    const plotted: Plotted =
      wanted === true ? (results.main?.() ?? {}) : picture && "plot" in picture ? picture.plot() : {};
    const curves = plotted.figure ? curvesOf(plotted.figure) : [];
    const isBusy = (!results.fresh && !results.failed) || Boolean(working || plotted.lagging || plotted.working);
    const numbers: Numbers = {
      ...results.numbers?.(),
      ...Object.fromEntries(sliders.flatMap((slider) => (keyOf(slider) ? [[keyOf(slider), slider.value]] : []))),
    };
    const said = text && results.sentence ? caption(text, results.sentence, numbers) : undefined;
    // What a lab has depends on its answer, and a slider may change that. So only the author's own game is judged.
    const isJudged = !isBusy && !results.failed && !this.isChanged;
    const mistakes = [
      unknown(
        "picture",
        typeof wanted === "string" && !picture ? wanted : undefined,
        all.map(({ name }) => name),
      ),
      unknown(
        "slider",
        picked.find((name) => !sliders.some(isCalled(name))),
        sliders.map(({ label }) => label),
      ),
      unknown("curve", plotted.figure || table ? chosen.find((name) => !curves.includes(name)) : undefined, curves),
      said?.mistake,
    ].filter((mistake): mistake is string => isJudged && mistake !== undefined);
    if (!isBusy)
      this.tell({
        pictures: all.map(({ name, about }) => [name, about]),
        sliders: sliders.map(({ label }) => label),
        curves,
        names: namesText(numbers),
        mistakes,
      });
    const order = chosen.length > 0 ? chosen.filter((name) => curves.includes(name)) : curves;
    const turns = order.filter((name) => plotted.figure && isDrawn(plotted.figure, name));
    const classes = { alone: true, tabled: Boolean(table), old: isOld, lagging: Boolean(plotted.lagging) };
    const shownSliders = [...new Set(picked.flatMap((name) => sliders.find(isCalled(name)) ?? []))];
    return html`<div class=${classMap(classes)} data-picture=${wanted} style=${styleMap({ "--figure-height": `${figureHeight(scenario)}px` })} aria-busy=${isBusy}>
      ${table ? html`<div class="table stack" role="group" aria-label=${table.about} tabindex="0">${table.table()}</div>` : this.drawn(plotted.figure, order, turns, isBusy)}
      <p class="verdict unseen">${results.sentence}</p>
      ${results.alerts}${mistakes.map(failure)}${plotted.cautions}${results.warnings}
      <div class="numbers">${sliderFields(store, shownSliders)}</div>
      <div class="foot" ${ref(steadyHeight)}>
        <p class="caption">${said?.words}${results.doubt ? html` <span class="note doubt">${results.doubt}</span>` : nothing}</p>
        <p class="row screen-only">${this.lectureButtons(turns)}${this.resetButton()}${this.labLink()}</p>
      </div>
    </div>`;
  }

  private get isChanged(): boolean {
    const { scenario, store } = this.host;
    return !sameJson(scenario, store.opened.authored ?? scenario);
  }

  private get isLecture(): boolean {
    return Boolean(this.host.scenario.view?.lecture) && !isPrinting();
  }

  /** In a lecture, only curves that can be seen take `turns`. */
  private drawn(figure: Figure | undefined, order: string[], turns: string[], isBusy: boolean): Content {
    if (!figure)
      return html`<p class="main note">${isBusy ? "Solving…" : "There is nothing to draw for this game."}</p>`;
    const coming = this.isLecture ? turns.slice(this.appeared) : [];
    const shown = order.filter((name) => !coming.includes(name));
    return mainPlot(withCurves(figure, shown, coming), this.host.scenario.view?.figure || true);
  }

  /** The buttons are never disabled, since the one with the focus would lose it. */
  private lectureButtons(order: string[]): Content {
    if (!this.isLecture || order.length < 2) return nothing;
    const count = Math.min(this.appeared, order.length);
    const go = (by: number) => (): void => {
      this.appeared = Math.max(1, Math.min(order.length, count + by));
      this.host.requestUpdate();
    };
    return html`<span class="row lecture" role="group" aria-label="The curves, one at a time">
      <button aria-disabled=${count === 1} @click=${go(-1)}>Back</button>
      <button class="primary" aria-disabled=${count === order.length} @click=${go(1)}>Next</button>
      <span class="note" role="status">${count} of ${order.length}<span class="unseen">: ${order[count - 1]}</span></span>
    </span>`;
  }

  private resetButton(): Content {
    const { store } = this.host;
    const { authored } = store.opened;
    const reset = (): unknown =>
      store.edit((draft, work) => {
        Object.assign(draft, { title: undefined, solver: undefined }, authored);
        work.drafts = {};
      });
    const isDue = this.isChanged || Object.keys(store.drafts.all).length > 0;
    return authored && html`<button class="quiet reset" aria-disabled=${!isDue} @click=${reset}>Reset</button>`;
  }

  /** Without a site to link to, or with a game too large for a link, the playground makes the lab's page itself. */
  private labLink(): Content {
    const { host } = this;
    const scenario = inItsLab(host.scenario);
    const linked = hasSite() ? linkTo(scenario) : undefined;
    return linked && "link" in linked
      ? html`<a class="to-lab" href=${linked.link} target="_blank">Open in the lab</a>`
      : html`<button class="link to-lab" @click=${() => emit(host, "sp-lab", scenario)}>Open in the lab</button>`;
  }

  private tell(offer: FigureOffer): void {
    if (sameJson(offer, this.told)) return;
    this.told = offer;
    // Later, since a render is under way.
    queueMicrotask(() => emit(this.host, "sp-figure", offer));
  }
}
