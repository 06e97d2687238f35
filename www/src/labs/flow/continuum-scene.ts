import { html, nothing, type TemplateResult } from "lit";
import type { Continuum } from "#wasm";
import type { Problem } from "../../engine/problem";
import type { Field } from "../../state/drafts";
import { namedExample } from "../../state/examples";
import { at, hidden, isFigure, sameJson, setFlowView, setStrategy } from "../../state/scenario";
import { fold } from "../../ui/fold";
import { formulaField } from "../../ui/formula-field";
import { type Content, card, dataTable, failure, note, resultExport, warning } from "../../ui/parts";
import { element } from "../../ui/view";
import { gameCard } from "../editor";
import type { FigureParts } from "../figure/standalone";
import { playersEditor } from "../formula/players";
import { type FormulaScenario, leaderVariables } from "../formula/players-of";
import { LabView } from "../lab-view";
import { gamePicture, outcomePicture, type PlotPicture, plotOf } from "../pictures";
import type { Results } from "../results";
import { type OtherSlider, sliderFields } from "../sliders";
import { continuumSentence, densityFigure, flowSentence, gradientRows, spanOf, velocityFigure } from "./continuum";

const FORMULAS = [
  { key: "density", label: "Density of x", usual: "1" },
  { key: "from", label: "x runs from", usual: "0" },
  { key: "to", label: "up to", usual: "π" },
  { key: "payoff", label: "Leader’s payoff", usual: "x^2" },
] as const;

const velocityPicture = (value: Continuum): PlotPicture => ({
  name: "velocity",
  about: "How fast each equilibrium moves",
  plot: () => ({ figure: velocityFigure(value) }),
});

const gradientsTable = (value: Continuum): Content => dataTable("The gradients side by side", gradientRows(value));

/** The scene "A continuum": equilibria that form a line, spread along it by a typed density. */
@element("sp-continuum-scene")
export class ContinuumScene extends LabView<FormulaScenario> {
  private get strategy(): number[] {
    const [low, high] = spanOf(leaderVariables(this.scenario.game));
    return this.scenario.solver?.start ?? [(low + high) / 2];
  }

  private get slider(): OtherSlider {
    const [from, to] = spanOf(leaderVariables(this.scenario.game));
    const range = { from, to, step: (to - from) / 140 };
    const write: OtherSlider["write"] = (draft, next) => setStrategy(draft, [next]);
    return { label: "π", value: at(this.strategy, 0), range, part: "strategy", write };
  }

  protected override whole(): TemplateResult {
    const { scenario, store } = this;
    const { value, problem } = this.queries.ask("continuum", scenario, this.strategy);
    const isExample = sameJson(scenario.game, namedExample("continuum").game);
    const slider = hidden(scenario, "strategy")
      ? nothing
      : card("Drag the leader’s choice", html`<div class="numbers">${sliderFields(store, [this.slider])}</div>`);
    const game = gameCard(store, {
      tables: [
        html`<p>${isExample ? "Two followers share a job of size π. Any split is an equilibrium, so the density says which splits happen." : "The density says how often the first follower ends up at each x."}</p>`,
        html`<div class="player">${FORMULAS.map((formula) => this.formula(formula, problem))}</div>`,
        html`<details><summary>The followers’ game</summary>${playersEditor(store)}</details>`,
      ],
    });
    return this.layout({ game: [slider, game], results: this.results(), folds: value && this.folds(value) });
  }

  protected override figureParts(): FigureParts {
    return {
      results: this.results(),
      pictures: [gamePicture(() => playersEditor(this.store))],
      sliders: [this.slider],
    };
  }

  private results(): Results {
    const { scenario, strategy } = this;
    const { value, inputs, fresh, failed, problem } = this.queries.ask("continuum", scenario, strategy);
    const inFormula = problem?.field.startsWith("view.flow.") && !hidden(scenario, "game") && !isFigure(scenario);
    const common: Results = { fresh, failed, alerts: failure(inFormula ? undefined : problem?.message) };
    if (!value || !inputs) return common;
    if (fresh) this.announce(`${continuumSentence(value)} ${flowSentence(value)}`, value);
    const span = spanOf(leaderVariables((inputs[0] as FormulaScenario).game));
    return {
      ...common,
      source: value,
      sentence: continuumSentence(value),
      status: flowSentence(value),
      main: () => ({ figure: densityFigure(value, span) }),
      warnings: warning(
        value.singularShare === 0
          ? "This game has no continuum here: each equilibrium that the followers reach stands alone."
          : "",
      ),
      pictures: [velocityPicture(value), outcomePicture(() => gradientsTable(value))],
      numbers: () => ({ π: inputs[1][0], slope: value.exact, paper_slope: value.kkt?.gradient }),
    };
  }

  private folds(value: Continuum): Content {
    return [
      fold("More plots", () => plotOf(velocityPicture(value))),
      fold("About this answer", () => [
        gradientsTable(value),
        note(
          "The paper’s gradient is the KKT solution. The last two rows ignore the typed density. They use what the followers really reach from random starts.",
        ),
        resultExport(
          this.scenario.title,
          () => gradientRows(value),
          () => value,
        ),
      ]),
    ];
  }

  private formula({ key, label, usual }: (typeof FORMULAS)[number], trouble: Problem | undefined): TemplateResult {
    const field: Field<FormulaScenario> = {
      key: `view.flow.${key}`,
      label,
      value: this.scenario.view?.flow?.[key] ?? usual,
      write: (draft, text) => setFlowView(draft, { [key]: text }),
    };
    return html`<span class="note">${label}</span>${formulaField(this.store, field, { trouble: trouble?.field === field.key ? trouble : undefined })}`;
  }
}
