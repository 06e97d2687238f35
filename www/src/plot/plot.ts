import { html, nothing, type TemplateResult } from "lit";
import { property, query, state } from "lit/decorators.js";
import { classMap } from "lit/directives/class-map.js";
import { styleMap } from "lit/directives/style-map.js";
import type { Axis, Chart, Frame } from "#wasm";
import { PageChart } from "../engine/solver";
import { download, downloadCsv } from "../ui/download";
import { embedItem } from "../ui/embed-item";
import { rounded } from "../ui/format";
import { type MenuItem, menu } from "../ui/menu";
import { type Content, dataTable } from "../ui/parts";
import { isPrinting, Printing } from "../ui/printing";
import { element, View } from "../ui/view";
import { type Figure, toChart } from "./figure";
import { type Palette, palette } from "./palette";

/** `picture` is its name as a figure. */
export const plot = (figure: Figure | undefined, picture: string): Content =>
  figure ? html`<sp-plot .figure=${figure} .picture=${picture}></sp-plot>` : nothing;

/** The one picture that tells a lab's story. Its place is kept while it is being worked out. */
export const mainPlot = (figure: Figure | undefined, picture: string | true = true): Content =>
  figure
    ? html`<sp-plot class="main" .figure=${figure} .picture=${picture}></sp-plot>`
    : html`<div class="main"></div>`;

/** The table shows this much; its CSV has everything. */
const TABLE = { rows: 120, columns: 40 };
const USUAL_HEIGHT = 220;
/** In pixels: how far a finger goes sideways before it drags. Until then it may be scrolling the page. */
const FINGER_SLACK = 8;
/** An arrow key moves the point by this share of an axis. */
const KEY_SHARE = 0.02;
const ARROWS: Record<string, [across: number, up: number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowDown: [0, -1],
  ArrowUp: [0, 1],
};
/** For a file or for paper, where the screen's size means nothing. */
const FIXED = { width: 720, paperWidth: 620, squareWidth: 360, leastHeight: 300, captionHeight: 56, pixelRatio: 2 };

/** A figure on a canvas, with its legend, its table and its exports. */
@element("sp-plot")
export class Plot extends View {
  @property({ attribute: false }) figure!: Figure;
  @property({ attribute: false }) picture!: string | true;
  @state() private asTable = false;
  @query("canvas") private canvas!: HTMLCanvasElement;
  @query(".drawing") private drawing!: HTMLElement;
  @query(".tip") private tip!: HTMLElement;
  /** Where the data area was last drawn, in the chart's own pixels. */
  frame?: Frame;
  /** The room that it was drawn for, and how far the page magnifies it. */
  private size = { width: 0, height: 0, scale: 1 };
  readonly printing = new Printing(this, () => this.performUpdate());
  /** Where a finger came down, until it drags. */
  private touched?: PointerEvent;
  /** Where the arrow keys have led. The point on show may be held back, as by a whole number. */
  private keyed?: number[];
  private listeners?: AbortController;
  private readonly resizes = new ResizeObserver(() => {
    const { clientWidth, clientHeight } = this.drawing ?? {};
    if (clientWidth !== this.size.width || clientHeight !== this.size.height)
      requestAnimationFrame(() => this.requestUpdate());
  });

  override connectedCallback(): void {
    super.connectedCallback();
    this.resizes.observe(this);
    this.listeners = new AbortController();
    const options = { signal: this.listeners.signal };
    // The playground sends the first when the theme changes; a resize also comes with each change of zoom.
    for (const name of ["sp-repaint", "resize"]) window.addEventListener(name, () => this.requestUpdate(), options);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.resizes.disconnect();
    this.listeners?.abort();
  }

  private get palette(): Palette {
    return palette(!isPrinting() && Boolean(this.closest(".app.dark")));
  }

  protected override render(): TemplateResult {
    const { title, layers, note, pick, square, equalScales, x, y, height = USUAL_HEIGHT } = this.figure;
    const length = ({ range: [from, to] = [0, 1] }: Axis): number => Math.abs(to - from);
    const shape = { "--own-height": `${height}px`, "--own-shape": length(x) / length(y) };
    const { inks } = this.palette;
    const key = ({ name, ink, mark, open, opacity }: Figure["layers"][number]): TemplateResult =>
      html`<li><i class="key ${mark} ${open ? "open" : ""}" style=${styleMap({ color: inks[ink], opacity })}></i>${name}</li>`;
    // A lab has a table for the keyboard.
    const takesKeys = Boolean(pick?.from && this.closest(".alone"));
    const named = layers.filter(({ name }) => name);
    return html`<figure class=${square ? "square" : equalScales ? "shaped" : ""}>
      <figcaption><h3>${title}</h3>${menu(`Menu: ${title}`, this.menuItems())}</figcaption>
      <div class="chart" ?hidden=${this.asTable}>
        <div class="drawing" style=${styleMap(shape)}>
          <canvas role="img" aria-label="Plot: ${title}. Its menu shows it as a table.${takesKeys ? " The arrow keys move its point." : ""}" tabindex=${takesKeys ? 0 : nothing} class=${classMap({ pickable: Boolean(pick), draggable: Boolean(pick?.drags) })}
            @pointermove=${this.point} @pointerdown=${this.point} @pointerleave=${this.unpoint} @click=${this.choose} @keydown=${this.press} @blur=${this.unkey}></canvas>
          <div class="tip" hidden></div>
        </div>
        <div class="explanation">
          ${named.length > 0 ? html`<ul class="legend">${named.map(key)}</ul>` : nothing}
          ${note || pick?.hint ? html`<p class="note">${note} ${pick ? html`<span class="screen-only">${pick.hint}</span>` : nothing}</p>` : nothing}
        </div>
      </div>
      ${this.asTable ? this.table() : nothing}
    </figure>`;
  }

  private menuItems(): MenuItem[] {
    const { title, table } = this.figure;
    const saving = [
      { name: "Save as PNG", act: () => this.savePng() },
      { name: "Save as SVG", act: () => download(title, "svg", PageChart.svg(this.forExport())) },
      { name: "Save as CSV", act: () => downloadCsv(title, table()) },
    ];
    return [
      { name: this.asTable ? "Show as a plot" : "Show as a table", act: () => this.toggleTable() },
      ...(this.closest(".no-export") ? [] : saving),
      ...embedItem(this, this.picture),
    ];
  }

  protected override updated(): void {
    if (isPrinting()) {
      PageChart.draw(
        this.canvas,
        this.fixedChart(this.figure.square ? FIXED.squareWidth : FIXED.paperWidth),
        FIXED.pixelRatio,
      );
      return;
    }
    const { clientWidth: width, clientHeight: height } = this.drawing;
    const scale = Number(getComputedStyle(this).getPropertyValue("--plot-scale")) || 1;
    this.size = { width, height, scale };
    if (Math.min(width, height) < 60) return;
    const chart = toChart(this.figure, width / scale, height / scale, this.palette);
    this.frame = PageChart.draw(this.canvas, chart, devicePixelRatio * scale);
  }

  private toggleTable(): void {
    this.asTable = !this.asTable;
  }

  private table(): Content {
    const [header = [], ...rows] = this.figure.table();
    const stride = Math.ceil(rows.length / TABLE.rows);
    const shown = [header, ...rows.filter((_, k) => k % stride === 0 || k === rows.length - 1)].map((row) =>
      row.slice(0, TABLE.columns),
    );
    const partial = stride > 1 || header.length > TABLE.columns;
    return [
      dataTable(this.figure.title, shown),
      partial
        ? html`<p class="note">Part of ${rounded(rows.length, 7)} rows by ${header.length} columns. The CSV has them all.</p>`
        : nothing,
    ];
  }

  /** The data's coordinates under the pointer, if it is over the data. A drag that leaves the data stays at its edge. */
  private locate({ offsetX, offsetY }: MouseEvent, isDrag = false): [number, number] | undefined {
    if (!this.frame) return undefined;
    const { left, right, top, bottom, x, y } = this.frame;
    const { scale } = this.size;
    const shares = [(offsetX / scale - left) / (right - left), (bottom - offsetY / scale) / (bottom - top)];
    const [across = 0, up = 0] = isDrag ? shares.map((share) => Math.min(1, Math.max(0, share))) : shares;
    const value = (share: number, [from, to]: [number, number], log?: boolean): number =>
      log ? 10 ** (from + share * (to - from)) : from + share * (to - from);
    return [across, up].every((share) => share >= 0 && share <= 1)
      ? [value(across, x, this.figure.x.log), value(up, y, this.figure.y.log)]
      : undefined;
  }

  private point(event: PointerEvent): void {
    if (event.type === "pointerdown" && this.figure.pick?.drags && this.locate(event))
      this.canvas.setPointerCapture(event.pointerId);
    if (event.type === "pointerdown") this.touched = event.pointerType === "touch" ? event : undefined;
    const gone = (along: "screenX" | "screenY"): number => Math.abs(event[along] - (this.touched ?? event)[along]);
    if (gone("screenX") > Math.max(FINGER_SLACK, gone("screenY"))) this.touched = undefined;
    const isHeld = this.canvas.hasPointerCapture(event.pointerId) && event.type === "pointermove" && !this.touched;
    const dragging = isHeld && Boolean(this.figure.pick?.drags);
    const place = this.locate(event, dragging);
    if (place && dragging) this.figure.pick?.at(...place);
    const text = place && !dragging ? this.figure.tooltip(...place) : undefined;
    this.tip.hidden = !text;
    this.tip.textContent = text ?? "";
    const { width } = this.size;
    const beside = event.offsetX < width / 2 ? event.offsetX + 14 : event.offsetX - 14 - this.tip.offsetWidth;
    this.tip.style.translate = `${Math.max(0, Math.min(beside, width - this.tip.offsetWidth))}px ${Math.max(0, event.offsetY - this.tip.offsetHeight - 8)}px`;
  }

  private unpoint(): void {
    this.tip.hidden = true;
  }

  private press(event: KeyboardEvent): void {
    const [{ frame }, { pick }, way] = [this, this.figure, ARROWS[event.key]];
    if (!frame || !pick || !way || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    const [x = 0, y = 0] = [frame.x, frame.y].map(([from, to], k) => {
      const moved = ((this.keyed ?? pick.from)?.[k] ?? from) + KEY_SHARE * (to - from) * (way[k] ?? 0);
      return Math.min(Math.max(from, to), Math.max(Math.min(from, to), moved));
    });
    this.keyed = [x, y];
    pick.at(x, y);
  }

  private unkey(): void {
    this.keyed = undefined;
  }

  private choose(event: MouseEvent): void {
    this.unkey();
    const place = this.locate(event);
    if (place) this.figure.pick?.at(...place);
  }

  /** Always on white, for documents, slides and paper. */
  private fixedChart(width: number): Chart {
    const height = this.figure.square ? width - 20 : Math.max(this.figure.height ?? 0, FIXED.leastHeight);
    return toChart(this.figure, width, height, palette(false));
  }

  private forExport(): Chart {
    const chart = this.fixedChart(FIXED.width);
    return { ...chart, caption: this.figure.title, height: chart.height + FIXED.captionHeight };
  }

  private savePng(): void {
    const canvas = document.createElement("canvas");
    PageChart.draw(canvas, this.forExport(), FIXED.pixelRatio);
    canvas.toBlob((image) => image && download(this.figure.title, "png", image));
  }
}
