import { html, nothing, type TemplateResult } from "lit";
import type { Continuum } from "#wasm";
import type { Problem } from "../../engine/problem";
import { mainPlot, plot } from "../../plot/plot";
import type { Field } from "../../state/drafts";
import { namedExample } from "../../state/examples";
import { at, hidden, locked, sameJson, setFlowView, setStrategy } from "../../state/scenario";
import { fold } from "../../ui/fold";
import { formulaField } from "../../ui/formula-field";
import { numberField, sliderFor } from "../../ui/number-field";
import { type Content, card, dataTable, failure, note, resultExport, warning } from "../../ui/parts";
import { element } from "../../ui/view";
import { gameCard } from "../editor";
import { playersEditor } from "../formula/players";
import { type FormulaScenario, leaderVariables } from "../formula/players-of";
import { LabView } from "../lab-view";
import { continuumSentence, densityFigure, flowSentence, gradientRows, spanOf, velocityFigure } from "./continuum";

const FORMULAS = [
  { key: "density", label: "Density of x", usual: "1" },
  { key: "from", label: "x runs from", usual: "0" },
  { key: "to", label: "up to", usual: "π" },
  { key: "payoff", label: "Leader’s payoff", usual: "x^2" },
] as const;

/** The scene "A continuum": equilibria that form a line, spread along it by a typed density. */
@element("sp-continuum-scene")
export class ContinuumScene extends LabView<FormulaScenario> {
  private get strategy(): number[] {
    const [low, high] = spanOf(leaderVariables(this.scenario.game));
    return this.scenario.solver?.start ?? [(low + high) / 2];
  }

  protected override render(): TemplateResult {
    const { scenario, strategy } = this;
    const { value, inputs, fresh, failed, problem } = this.queries.ask("continuum", scenario, strategy);
    const [min, max] = spanOf(leaderVariables(scenario.game));
    const drag = numberField(this.store, {
      label: "π",
      value: at(strategy, 0),
      slider: sliderFor(scenario, "π", at(strategy, 0), { from: min, to: max, step: (max - min) / 140 }),
      disabled: locked(scenario, "strategy"),
      write: (draft, next) => setStrategy(draft, [next]),
    });
    const formulas = FORMULAS.map((formula) => this.formula(formula, problem));
    const inFormula = problem?.field.startsWith("view.flow.") && !hidden(scenario, "game");
    if (value && fresh) this.announce(`${continuumSentence(value)} ${flowSentence(value)}`, value);
    const isExample = sameJson(scenario.game, namedExample("continuum").game);
    const span = inputs && spanOf(leaderVariables((inputs[0] as FormulaScenario).game));
    const slider = hidden(scenario, "strategy")
      ? nothing
      : card("Drag the leader’s choice", html`<div class="numbers">${drag}</div>`);
    const game = gameCard(this.store, {
      tables: [
        html`<p>${isExample ? "Two followers share a job of size π. Any split is an equilibrium, so the density says which splits happen." : "The density says how often the first follower ends up at each x."}</p>`,
        html`<div class="player">${formulas}</div>`,
        html`<details><summary>The followers’ game</summary>${playersEditor(this.store)}</details>`,
      ],
    });
    return this.layout({
      game: [slider, game],
      results: {
        fresh,
        failed,
        source: value,
        sentence: value && continuumSentence(value),
        status: value && flowSentence(value),
        alerts: failure(inFormula ? undefined : problem?.message),
        picture: failed && !value ? nothing : mainPlot(value && span && densityFigure(value, span)),
        warnings: warning(
          value?.singularShare === 0
            ? "This game has no continuum here: each equilibrium that the followers reach stands alone."
            : "",
        ),
      },
      folds: value && this.folds(value),
    });
  }

  private folds(value: Continuum): Content {
    return [
      fold("More plots", () => plot(velocityFigure(value))),
      fold("About this answer", () => [
        dataTable("The gradients side by side", gradientRows(value)),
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
