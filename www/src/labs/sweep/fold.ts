import { html, nothing, type TemplateResult } from "lit";
import { property, state } from "lit/decorators.js";
import type { Scenario } from "#wasm";
import { Task } from "../../engine/task";
import { type SweepPoint, withValueAt } from "../../engine/tasks";
import { plot } from "../../plot/plot";
import { at, canRun, hasNoLeader, hidden, locked, range, spaced } from "../../state/scenario";
import type { Store } from "../../state/store";
import { counted, rounded, sentence } from "../../ui/format";
import { rangeFields, type Slider, sliderFor } from "../../ui/number-field";
import { type Content, choice, failure, note, toggles, warning } from "../../ui/parts";
import { element, View } from "../../ui/view";
import type { LeaderNaming } from "../naming";
import type { GameSlider } from "../sliders";
import { quantityFigure, sweepFigures } from "./figures";

const POINTS = 21;
const MOST_OFFERED = 200;

/** The ends first, and then ever finer, so that the plot has its shape early. */
const ORDER = [...new Set([20, 10, 5, 2, 1].flatMap((stride) => range(POINTS).filter((k) => k % stride === 0)))];

/** Where the lab may solve itself. */
export function sweepFold(store: Store, sliders: GameSlider[], naming: LeaderNaming): Content {
  const { scenario } = store;
  return sliders.length > 0 && canRun(scenario) && !hidden(scenario, "sliders")
    ? html`<sp-sweep .store=${store} .scenario=${scenario} .sliders=${sliders} .naming=${naming}></sp-sweep>`
    : nothing;
}

/** "How the answer changes": solves the game along one slider, while the fold is open. */
@element("sp-sweep")
export class SweepFold extends View {
  @property({ attribute: false }) store!: Store;
  @property({ attribute: false }) scenario!: Scenario;
  @property({ attribute: false }) sliders!: GameSlider[];
  @property({ attribute: false }) naming!: LeaderNaming;
  @state() private open = false;
  @state() private quantity?: string;
  private readonly task = new Task(this, "sweep");

  private get slider(): GameSlider | undefined {
    return this.sliders.find(({ label }) => label === this.scenario.view?.sweep);
  }

  protected override willUpdate(): void {
    const { slider } = this;
    if (!this.hasUpdated && slider) this.open = true;
    if (!slider || !this.open) this.task.forget();
  }

  protected override render(): TemplateResult {
    const { slider } = this;
    const toggle = (event: Event): void => {
      this.open = (event.target as HTMLDetailsElement).open;
    };
    const pick = (label: string): unknown =>
      this.store.edit((draft) => {
        draft.view = { ...draft.view, sweep: label === slider?.label ? undefined : label };
      });
    const options = this.sliders.map(({ label }): [string, string] => [label, label]);
    return html`<details ?open=${this.open} @toggle=${toggle}>
      <summary>How the answer changes</summary>
      <div class="stack">
        <div class="row screen-only"><span aria-hidden="true">Solve the game along</span>${toggles("Solve the game along", slider?.label, options, pick)}</div>
        ${this.open && slider ? this.plots(slider, sliderFor(this.scenario, slider.label, slider.value, slider.range)) : nothing}
      </div>
    </details>`;
  }

  private plots(slider: GameSlider, span: Slider): Content {
    const [{ version, game, solver, view }, { from, to, step }] = [this.scenario, span];
    const ends: [number, number] = [from, to];
    // A range with few stops is solved at just those.
    const atStop = (value: number): number =>
      (to - from) / step < POINTS ? Math.min(to, from + step * Math.round((value - from) / step)) : value;
    const values = spaced(from, to, POINTS)
      .map(atStop)
      .map((value) => (slider.whole ? Math.round(value) : Number(value.toPrecision(12))));
    const distinct = [...new Set(ORDER.map((k) => at(values, k)))];
    const { items, fresh, working, problem } = this.task.ask(
      {
        version,
        game: withValueAt(game, slider.path, ends[0]),
        solver: { ...solver, start: undefined },
        view: { simultaneous: view?.simultaneous, joint: view?.joint },
      },
      slider.path,
      distinct,
    );
    const points = fresh ? items.toSorted((a, b) => a.at - b.at) : [];
    const progress = `${working ? "Solving: " : points.length < distinct.length ? "Stopped at " : "Solved at "}${points.length} of ${distinct.length} values.`;
    const action = working
      ? html`<button @click=${() => this.task.stop()}>Stop</button>`
      : points.length < distinct.length
        ? html`<button @click=${() => this.task.forget()}>Start again</button>`
        : nothing;
    return [
      locked(this.scenario, "sliders") ? nothing : rangeFields(this.store, slider.label, span),
      failure(problem && sentence(problem.message)),
      html`<div class="plots" aria-busy=${working}>${hasNoLeader(game) ? nothing : sweepFigures(slider, ends, points, this.naming).map((figure) => plot(figure))}${this.anyQuantity(slider, ends, points)}</div>`,
      html`<p class="row"><span class="note">${progress}</span>${action}</p>`,
      caveats(slider.label, points),
    ];
  }

  private anyQuantity(slider: GameSlider, ends: [number, number], points: SweepPoint[]): Content {
    const { scenario, naming } = this;
    const known = points.map(
      ({ at, outcomes }) =>
        outcomes && naming.quantities?.({ ...scenario, game: withValueAt(scenario.game, slider.path, at) }, outcomes),
    );
    const rows = known.flatMap((each) => each?.rows ?? []);
    const names = [...new Set(rows.map(({ name }) => name))];
    // The leader's own have their plots already.
    const name = names.find((each) => each === this.quantity) ?? rows.find(({ leaders }) => !leaders)?.name;
    if (!name) return nothing;
    const options = names.slice(0, MOST_OFFERED).map((each): [string, string] => [each, each]);
    return html`<div class="stack wide">${choice("Plot", name, options, (quantity) => Object.assign(this, { quantity }))}
      ${plot(
        quantityFigure(
          slider,
          ends,
          points.map(({ at }) => at),
          known,
          names,
          name,
        ),
      )}</div>`;
  }
}

function caveats(label: string, points: SweepPoint[]): Content {
  const [gaps, unconfirmed] = [points.filter(({ missing }) => missing), points.filter((point) => point.unconfirmed)];
  const [gap] = gaps;
  return [
    warning(
      gap &&
        `There is no answer at ${counted(gaps.length, "value")}. Where ${label} is ${rounded(gap.at)}, ${gap.missing}.`,
    ),
    note(
      unconfirmed.length > 0
        ? `At ${counted(unconfirmed.length, "value")}, the best strategy found is not confirmed as a peak.`
        : "",
    ),
  ];
}
