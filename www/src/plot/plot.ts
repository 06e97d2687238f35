import { html, nothing, type TemplateResult } from "lit";
import { property, query, state } from "lit/decorators.js";
import { styleMap } from "lit/directives/style-map.js";
import type { Chart, Frame } from "#wasm";
import { PageChart } from "../engine/solver";
import { download, downloadCsv } from "../ui/download";
import { rounded } from "../ui/format";
import { type Content, dataTable } from "../ui/parts";
import { element, View } from "../ui/view";
import { type Figure, toChart } from "./figure";
import { type Palette, palette } from "./palette";

export const plot = (figure: Figure | undefined, wide = false): Content =>
  figure ? html`<sp-plot class=${wide ? "wide" : ""} .figure=${figure}></sp-plot>` : nothing;

/** The table shows this much; its CSV has everything. */
const TABLE = { rows: 120, columns: 40 };
const EXPORT = { width: 720, captionHeight: 56, pixelRatio: 2 };

/** A figure on a canvas, with its legend, its table and its exports. */
@element("sp-plot")
export class Plot extends View {
  @property({ attribute: false }) figure!: Figure;
  @state() private asTable = false;
  @query("canvas") private canvas!: HTMLCanvasElement;
  @query(".tip") private tip!: HTMLElement;
  /** Where the data area was last drawn. */
  frame?: Frame;
  private width = 0;
  private readonly resizes = new ResizeObserver(
    () => this.clientWidth !== this.width && requestAnimationFrame(this.redraw),
  );
  private readonly redraw = (): void => this.requestUpdate();

  override connectedCallback(): void {
    super.connectedCallback();
    this.resizes.observe(this);
    // The playground sends this when the theme changes; a resize also comes with each change of zoom.
    for (const name of ["sp-repaint", "resize"]) window.addEventListener(name, this.redraw);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.resizes.disconnect();
    for (const name of ["sp-repaint", "resize"]) window.removeEventListener(name, this.redraw);
  }

  private get palette(): Palette {
    return palette(Boolean(this.closest(".app.dark")));
  }

  protected override render(): TemplateResult {
    const { title, layers, note, pick } = this.figure;
    const { inks } = this.palette;
    const key = ({ name, ink, mark, open, opacity }: Figure["layers"][number]): TemplateResult =>
      html`<li><i class="key ${mark} ${open ? "open" : ""}" style=${styleMap({ color: inks[ink], opacity })}></i>${name}</li>`;
    const named = layers.filter(({ name }) => name);
    const save = (format: string, action: () => void): TemplateResult =>
      html`<button class="quiet export" aria-label="Save as ${format}: ${title}" @click=${action}>${format}</button>`;
    return html`<figure>
      <figcaption>
        <h3>${title}</h3>
        <span class="tools">
          <button class="quiet" aria-pressed=${this.asTable} aria-label="Table: ${title}" @click=${this.toggleTable}>Table</button>
          ${this.asTable ? save("CSV", () => downloadCsv(title, this.figure.table())) : [save("PNG", this.savePng), save("SVG", this.saveSvg)]}
        </span>
      </figcaption>
      <div class="drawing" ?hidden=${this.asTable}>
        <canvas role="img" aria-label="Plot: ${title}. The Table button gives its numbers." class=${pick ? "pickable" : ""}
          @pointermove=${this.point} @pointerdown=${this.point} @pointerleave=${this.unpoint} @click=${this.choose}></canvas>
        <div class="tip" hidden></div>
        ${named.length > 0 ? html`<ul class="legend">${named.map(key)}</ul>` : nothing}
        ${note ? html`<p class="note">${note}</p>` : nothing}
      </div>
      ${this.asTable ? this.table() : nothing}
    </figure>`;
  }

  protected override updated(): void {
    this.width = this.clientWidth;
    if (this.asTable || this.width < 60) return;
    const chart = toChart(this.figure, this.width, this.palette);
    this.canvas.style.height = `${chart.height}px`;
    this.frame = PageChart.draw(this.canvas, chart, devicePixelRatio);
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

  /** The data's coordinates under the pointer, if it is over the data. */
  private locate({ offsetX, offsetY }: MouseEvent): [number, number] | undefined {
    if (!this.frame) return undefined;
    const { left, right, top, bottom, x, y } = this.frame;
    const [across, up] = [(offsetX - left) / (right - left), (bottom - offsetY) / (bottom - top)];
    const value = (share: number, [from, to]: [number, number], log?: boolean): number =>
      log ? 10 ** (from + share * (to - from)) : from + share * (to - from);
    return [across, up].every((share) => share >= 0 && share <= 1)
      ? [value(across, x, this.figure.x.log), value(up, y, this.figure.y.log)]
      : undefined;
  }

  private point(event: PointerEvent): void {
    const place = this.locate(event);
    const text = place && this.figure.tooltip(...place);
    this.tip.hidden = !text;
    this.tip.textContent = text ?? "";
    const beside = event.offsetX < this.width / 2 ? event.offsetX + 14 : event.offsetX - 14 - this.tip.offsetWidth;
    this.tip.style.translate = `${Math.max(0, Math.min(beside, this.width - this.tip.offsetWidth))}px ${Math.max(0, event.offsetY - this.tip.offsetHeight - 8)}px`;
  }

  private unpoint(): void {
    this.tip.hidden = true;
  }

  private choose(event: MouseEvent): void {
    const place = this.locate(event);
    if (place) this.figure.pick?.(...place);
  }

  /** Always on white, for documents and slides. */
  private forExport(): Chart {
    const chart = toChart(this.figure, EXPORT.width, palette(false));
    return { ...chart, caption: this.figure.title, height: Math.max(chart.height, 340) + EXPORT.captionHeight };
  }

  private readonly savePng = (): void => {
    const canvas = document.createElement("canvas");
    PageChart.draw(canvas, this.forExport(), EXPORT.pixelRatio);
    canvas.toBlob((image) => image && download(this.figure.title, "png", image));
  };

  private readonly saveSvg = (): void => download(this.figure.title, "svg", PageChart.svg(this.forExport()));
}
