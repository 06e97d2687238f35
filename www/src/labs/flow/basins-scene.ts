import { html, nothing, type TemplateResult } from "lit";
import { state } from "lit/decorators.js";
import type { FlowView, Scenario } from "#wasm";
import type { Race, RaceRun } from "../../engine/flow-questions";
import type { Refusal } from "../../engine/problem";
import { plot } from "../../plot/plot";
import { at, ends, hidden, locked, range, sameJson, setFlowView, setStrategy, spaced } from "../../state/scenario";
import { fold } from "../../ui/fold";
import { largest, rounded, roundedAtScale } from "../../ui/format";
import { numberField, type Slider, sliderFor } from "../../ui/number-field";
import { type Content, card, choice, failure, note, resultExport, runButton } from "../../ui/parts";
import { element } from "../../ui/view";
import { gameCard, table } from "../editor";
import type { FigureParts } from "../figure/standalone";
import { LabView } from "../lab-view";
import type { LeaderNaming } from "../naming";
import { followerNames, marksKey } from "../normal-form";
import { gamePicture, type PlotPicture, type Plotted, plotOf } from "../pictures";
import type { Results } from "../results";
import { type GameSlider, type OtherSlider, sliderFields, subsidySliders } from "../sliders";
import { equilibriaWithoutSubsidies } from "../subsidy/equilibria";
import { payoffGrids, type Subsidies, subsidyName } from "../subsidy/grids";
import { basinsFigure, basinsSentence, payoffFigure, RESOLUTION, raceFigure, slopeText } from "./basins";

const SUBSIDIES = 8;
const RACE_STEPS = spaced(0, 600, 61);

/** The scene "Basins": a 2 × 2 game whose subsidies move the boundary between its equilibria. */
const raceCaution = ({ paper, aware }: Race): Content =>
  note(
    [paper, aware].every(({ solution }) => solution.status === "converged")
      ? ""
      : "These are the best strategies that the runs reached, and are not both confirmed as local optima.",
  );

@element("sp-basins-scene")
export class BasinsScene extends LabView<Subsidies> {
  /** The game that the race was asked for. */
  @state() private raced?: Subsidies;

  get shownStrategy(): number[] {
    return this.scenario.solver?.start ?? new Array(SUBSIDIES).fill(0);
  }

  private get entry(): number {
    return this.scenario.view?.flow?.entry ?? 0;
  }

  /** From 0 to the payoffs' spread, past which a subsidy has little left to change. */
  private get reach(): Slider {
    const payoffs = (this.scenario.game.payoffs.flat(2) as (number | string)[]).map(Number).filter(Number.isFinite);
    const to = Number((largest(payoffs, -Infinity) - Math.min(...payoffs)).toPrecision(1)) || 1;
    return sliderFor(this.scenario, "Subsidy", at(this.shownStrategy, this.entry), { from: 0, to, step: to / 200 });
  }

  private setFlow(change: FlowView): Refusal {
    return this.store.edit((draft) => setFlowView(draft, change));
  }

  private setStrategy(start: number[] | undefined): Refusal {
    return this.store.edit((draft) => setStrategy(draft, start));
  }

  private get naming(): LeaderNaming {
    return { objective: "welfare", amount: "subsidy", entry: (k) => subsidyName(this.scenario.game, k) };
  }

  private get subsidy(): OtherSlider {
    const { shownStrategy, entry, reach } = this;
    const write = (draft: Scenario, value: number): void => setStrategy(draft, shownStrategy.with(entry, value));
    return { label: "Subsidy", value: at(shownStrategy, entry), range: reach, part: "strategy", write };
  }

  protected override whole(): TemplateResult {
    const { folds, ...results } = this.results();
    const tables: Content = [this.matrix(), equilibriaWithoutSubsidies(this.queries, this.scenario)];
    return this.layout({
      game: [this.subsidies(), gameCard(this.store, { sliders: this.sliders(), tables })],
      results,
      folds: [folds, this.sweep.fold(this.sliders(), this.naming), this.starts()],
    });
  }

  protected override figureParts(): FigureParts {
    const [{ version, game, solver }, sliders] = [this.scenario, this.sliders()];
    const race = (): Plotted => {
      const unstarted = { version, game, solver: { ...solver, start: undefined } };
      const { value, working, problem } = this.queries.ask("race", unstarted, RACE_STEPS);
      const cautions: Content = [failure(problem?.message), value && raceCaution(value)];
      return { figure: value && raceFigure(value), lagging: working, cautions };
    };
    return {
      results: this.results(),
      pictures: [
        { name: "race", about: "A race of the two gradients", plot: race },
        gamePicture(() => this.matrix()),
        ...this.sweep.pictures(sliders, this.naming),
      ],
      sliders: [this.subsidy, ...sliders],
    };
  }

  private sliders(): GameSlider[] {
    return subsidySliders(this.scenario.game);
  }

  private matrix(): Content {
    const { game } = this.scenario;
    const fixedSize = payoffGrids(game, []).map((model) => ({
      ...model,
      rows: { ...model.rows, add: undefined },
      columns: { ...model.columns, add: undefined },
    }));
    return [fixedSize.map((model) => table(this.store, model)), marksKey(game)];
  }

  private get start(): number[] {
    return this.scenario.view?.flow?.start ?? [0.5, 0.5];
  }

  /** The keyboard's way to do what a click on the picture does. */
  private starts(): Content {
    const { scenario, start } = this;
    const startFields = followerNames(scenario.game).map((name, i) =>
      numberField(this.store, {
        label: `${name} starts at`,
        value: at(start, i),
        isChance: true,
        write: (draft, chance) => setFlowView(draft, { start: start.with(i, chance) }),
      }),
    );
    return hidden(scenario, "game")
      ? nothing
      : fold("The path’s start", () => html`<div class="row">${startFields}</div>`);
  }

  private subsidies(): Content {
    const { scenario, entry, shownStrategy } = this;
    if (hidden(scenario, "strategy")) return nothing;
    const disabled = locked(scenario, "strategy");
    const names = range(SUBSIDIES).map((k) => subsidyName(scenario.game, k));
    const others = range(SUBSIDIES).filter((k) => k !== entry && at(shownStrategy, k) > 0);
    return card(
      "Drag a subsidy",
      [
        choice("Paid to", entry, [...names.entries()], (picked) => this.setFlow({ entry: picked }), disabled),
        html`<div class="numbers">${sliderFields(this.store, [this.subsidy])}</div>`,
        others.length > 0
          ? html`<p class="note">Also paid: ${others.map((k) => `${rounded(shownStrategy[k], 2)} to ${names[k]}`).join("; ")}.</p>`
          : nothing,
      ],
      html`<span class="tools"><button class="quiet" ?disabled=${disabled} @click=${() => this.setStrategy(undefined)}>Clear</button></span>`,
    );
  }

  private results(): Results & { folds?: Content } {
    const { value, inputs, fresh, failed, problem } = this.queries.ask(
      "basinsScene",
      this.scenario,
      this.shownStrategy,
      RESOLUTION,
      this.entry,
      spaced(Math.max(0, this.reach.from), Math.max(0, this.reach.to), 61),
      this.start,
    );
    const common: Results = { fresh, failed, alerts: failure(problem?.message) };
    if (!value || !inputs) return common;
    const [scenario, strategy, , entry, values] = inputs;
    const { game } = scenario as Subsidies;
    const { basins, path, curve } = value;
    const sentence = basinsSentence(game, basins);
    const pick = (across: number, up: number): unknown =>
      this.setFlow({ start: [across, up].map((chance) => Number(chance.toFixed(2))) });
    const map = basinsFigure(game, basins, path, pick);
    const { reached: _, ...summary } = basins;
    if (fresh) this.announce(sentence, value, { ...summary, ...curve });
    const [truly, seen] = [curve.trueSlope, curve.paperSlope].map((slope) => slopeText(curve, slope, ends(values)[1]));
    const payoff: PlotPicture = {
      name: "payoff",
      about: "The expected payoff, and its two slopes",
      plot: () => ({ figure: payoffFigure(subsidyName(game, entry), values, at(strategy, entry), curve) }),
    };
    return {
      ...common,
      source: value,
      sentence,
      status: `Each unit of this subsidy adds ${truly} to welfare. The paper’s gradient, blind to the moving border, says ${seen}.`,
      main: () => ({ figure: map }),
      more: () => (hidden(this.scenario, "run") ? nothing : this.race()),
      pictures: [payoff],
      numbers: () => ({
        payoff: basins.expected,
        subsidy: strategy[entry],
        slope: curve.trueSlope,
        paper_slope: curve.paperSlope,
      }),
      folds: [
        fold("More plots", () => plotOf(payoff)),
        fold("About this answer", () => [
          html`<p>The paper’s slope sees only how each equilibrium moves. The true slope also counts the starts that change sides.</p>`,
          resultExport(scenario.title, map.table, () => ({ strategy, ...summary, ...curve })),
        ]),
      ],
    };
  }

  private race(): Content {
    const { scenario } = this;
    const current = sameJson(this.raced?.game, scenario.game) ? this.raced : undefined;
    const {
      value: latest,
      fresh,
      failed,
      problem,
    } = this.queries.askIf(Boolean(current), "race", current ?? scenario, RACE_STEPS);
    const kept = this.store.result<{ game: object; race: Race }>("race");
    if (latest && fresh && latest !== kept?.race) this.store.setResult("race", { game: scenario.game, race: latest });
    const value = fresh ? latest : sameJson(kept?.game, scenario.game) && kept?.race;
    const begin = (): void => {
      this.raced = scenario;
    };
    const outcome = ({ solution: { objective, constraints } }: RaceRun): string =>
      `${rounded(objective)}, paying ${roundedAtScale((constraints[0] ?? 0) + scenario.game.budget, scenario.game.budget, 2)}`;
    return [
      html`<p class="row controls">${runButton("Race the two gradients", begin, locked(scenario, "run"))}
        <span class="note">${current && !fresh && !failed ? "Running…" : `Each gets ${RACE_STEPS.at(-1)} steps, from no subsidies.`}</span></p>`,
      failure(problem?.message),
      value
        ? html`<p class="race" role="status">The paper’s gradient reaches a welfare of ${outcome(value.paper)}. The selection-aware one reaches ${outcome(value.aware)}.
            <button class="link" ?disabled=${locked(scenario, "strategy")} @click=${() => this.setStrategy(value.aware.solution.strategy)}>Show its subsidies</button></p>
            ${raceCaution(value)}
            ${plot(raceFigure(value), "race")}`
        : nothing,
    ];
  }
}
