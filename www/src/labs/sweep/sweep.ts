// "How the answer changes": solves the game along one slider.

import { html, nothing, type ReactiveController, type ReactiveControllerHost } from "lit";
import type { Scenario } from "#wasm";
import { type Answer, Task } from "../../engine/task";
import { type SweepPoint, withValueAt } from "../../engine/tasks";
import type { Figure } from "../../plot/figure";
import { at, canRun, hasNoLeader, hidden, locked, range, spaced } from "../../state/scenario";
import type { Store } from "../../state/store";
import { counted, rounded, sentence } from "../../ui/format";
import { rangeFields, type Slider } from "../../ui/number-field";
import { type Content, choice, failure, note, toggles, warning } from "../../ui/parts";
import type { LeaderNaming, Quantities } from "../naming";
import { type PlotPicture, plotOf } from "../pictures";
import { type GameSlider, isCalled, rangeOf } from "../sliders";
import { quantityFigure, strategyFigure, valueFigure } from "./figures";

const POINTS = 21;
const MOST_OFFERED = 200;

/** The ends first, and then ever finer, so that the plot has its shape early. */
const ORDER = [...new Set([20, 10, 5, 2, 1].flatMap((stride) => range(POINTS).filter((k) => k % stride === 0)))];

interface Swept extends Answer<"sweep"> {
  span: Slider;
  /** In the order of their values. */
  points: SweepPoint[];
  wanted: number;
}

function valuesIn({ from, to, step }: Slider, whole: boolean | undefined): number[] {
  // A range with few stops is solved at just those.
  const atStop = (value: number): number =>
    (to - from) / step < POINTS ? Math.min(to, from + step * Math.round((value - from) / step)) : value;
  const values = spaced(from, to, POINTS)
    .map(atStop)
    .map((value) => (whole ? Math.round(value) : Number(value.toPrecision(12))));
  return [...new Set(ORDER.map((k) => at(values, k)))];
}

export class Sweep implements ReactiveController {
  private readonly task: Task<"sweep">;
  private isOpen?: boolean;
  private quantity?: string;
  /** Whether the last render showed any of it. */
  private isOnShow = false;

  constructor(private readonly host: ReactiveControllerHost & { store: Store; scenario: Scenario }) {
    this.task = new Task(host, "sweep");
    host.addController(this);
  }

  hostUpdated(): void {
    if (!this.isOnShow) this.task.forget();
    this.isOnShow = false;
  }

  /** For a figure. Without a choice of slider, the first is swept. `quantities` are those of the outcome on show. */
  pictures(sliders: GameSlider[], naming: LeaderNaming, quantities?: Quantities): PlotPicture[] {
    const slider = this.chosen(sliders) ?? sliders[0];
    const names = (quantities?.rows ?? []).slice(0, MOST_OFFERED).map(({ name }) => name);
    return slider
      ? [...this.leaders(slider, naming), ...names.map((name) => this.ofQuantity(slider, naming, name))]
      : [];
  }

  /** Where the lab may solve itself. It works only while it is open. */
  fold(sliders: GameSlider[], naming: LeaderNaming): Content {
    const [{ store, scenario }, slider] = [this.host, this.chosen(sliders)];
    if (sliders.length === 0 || !canRun(scenario) || hidden(scenario, "sliders")) return nothing;
    this.isOpen ??= Boolean(slider);
    const toggle = (event: Event): void => {
      this.isOpen = (event.target as HTMLDetailsElement).open;
      this.host.requestUpdate();
    };
    const pick = (label: string): unknown =>
      store.edit((draft) => {
        draft.view = { ...draft.view, sweep: label === slider?.label ? undefined : label };
      });
    const options = sliders.map(({ label }): [string, string] => [label, label]);
    return html`<details class="sweep" ?open=${this.isOpen} @toggle=${toggle}>
      <summary>How the answer changes</summary>
      <div class="stack">
        <div class="row screen-only"><span aria-hidden="true">Solve the game along</span>${toggles("Solve the game along", slider?.label, options, pick)}</div>
        ${this.isOpen && slider ? this.content(slider, naming) : nothing}
      </div>
    </details>`;
  }

  private chosen(sliders: GameSlider[]): GameSlider | undefined {
    return sliders.find(isCalled(this.host.scenario.view?.sweep));
  }

  private ask(slider: GameSlider): Swept {
    const { scenario } = this.host;
    const [{ version, game, solver, view }, span] = [scenario, rangeOf(scenario, slider)];
    const values = valuesIn(span, slider.whole);
    this.isOnShow = true;
    const answer = this.task.ask(
      {
        version,
        game: withValueAt(game, slider.path, span.from),
        solver: { ...solver, start: undefined },
        view: { simultaneous: view?.simultaneous, joint: view?.joint },
      },
      slider.path,
      values,
    );
    const points = answer.fresh ? answer.items.toSorted((a, b) => a.at - b.at) : [];
    return { ...answer, span, points, wanted: values.length };
  }

  private picture(
    [name, about]: [string, string],
    slider: GameSlider,
    draw: (ends: [number, number], points: SweepPoint[]) => Figure,
  ): PlotPicture {
    const plot: PlotPicture["plot"] = () => {
      const swept = this.ask(slider);
      const figure = draw([swept.span.from, swept.span.to], swept.points);
      return { figure, working: swept.working, cautions: caveats(slider.label, swept) };
    };
    return { name, about: `Along ${slider.label}: ${about}`, plot };
  }

  private leaders(slider: GameSlider, naming: LeaderNaming): PlotPicture[] {
    if (hasNoLeader(this.host.scenario.game)) return [];
    return [
      this.picture(["sweep", naming.objective], slider, (...swept) => valueFigure(slider, ...swept, naming)),
      this.picture(["sweep-strategy", "the best strategy"], slider, (...swept) =>
        strategyFigure(slider, ...swept, naming),
      ),
    ];
  }

  private quantitiesAt({ path }: GameSlider, naming: LeaderNaming, points: SweepPoint[]): (Quantities | undefined)[] {
    const { scenario } = this.host;
    return points.map(
      ({ at, outcomes }) =>
        outcomes && naming.quantities?.({ ...scenario, game: withValueAt(scenario.game, path, at) }, outcomes),
    );
  }

  private ofQuantity(slider: GameSlider, naming: LeaderNaming, name: string): PlotPicture {
    return this.picture([`sweep of ${name}`, name], slider, (ends, points) =>
      quantityFigure(slider, ends, points, this.quantitiesAt(slider, naming, points), name),
    );
  }

  private content(slider: GameSlider, naming: LeaderNaming): Content {
    const [{ store, scenario }, swept] = [this.host, this.ask(slider)];
    const { span, points, wanted, working } = swept;
    const progress = `${working ? "Solving: " : points.length < wanted ? "Stopped at " : "Solved at "}${points.length} of ${wanted} values.`;
    const action = working
      ? html`<button @click=${() => this.task.stop()}>Stop</button>`
      : points.length < wanted
        ? html`<button @click=${() => this.task.forget()}>Start again</button>`
        : nothing;
    return [
      locked(scenario, "sliders") ? nothing : rangeFields(store, slider.label, span),
      html`<div class="plots" aria-busy=${working}>${this.leaders(slider, naming).map(plotOf)}${this.anyQuantity(slider, naming, points)}</div>`,
      html`<p class="row"><span class="note">${progress}</span>${action}</p>`,
      caveats(slider.label, swept),
    ];
  }

  private anyQuantity(slider: GameSlider, naming: LeaderNaming, points: SweepPoint[]): Content {
    const rows = this.quantitiesAt(slider, naming, points).flatMap((each) => each?.rows ?? []);
    const names = [...new Set(rows.map(({ name }) => name))];
    // The leader's own have their plots already.
    const name = names.find((each) => each === this.quantity) ?? rows.find(({ leaders }) => !leaders)?.name;
    if (!name) return nothing;
    const options = names.slice(0, MOST_OFFERED).map((each): [string, string] => [each, each]);
    const pick = (quantity: string): void => {
      this.quantity = quantity;
      this.host.requestUpdate();
    };
    return html`<div class="stack wide">${choice("Plot", name, options, pick)}${plotOf(this.ofQuantity(slider, naming, name))}</div>`;
  }
}

function caveats(label: string, { points, problem }: Swept): Content {
  const [gaps, unconfirmed] = [points.filter(({ missing }) => missing), points.filter((point) => point.unconfirmed)];
  const [gap] = gaps;
  return [
    failure(problem && sentence(problem.message)),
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
