import { html, nothing, type TemplateResult } from "lit";
import type { Continuum } from "#wasm";
import type { Problem } from "../../engine/problem";
import { mainPlot, plot } from "../../plot/plot";
import { namedExample } from "../../state/examples";
import { at, hidden, locked, sameJson, setFlowView } from "../../state/scenario";
import { whenChecked } from "../../state/store";
import { fold } from "../../ui/fold";
import { formulaField } from "../../ui/formula-field";
import { numberField } from "../../ui/number-field";
import { type Content, card, dataTable, failure, note, resultExport, warning } from "../../ui/parts";
import { element } from "../../ui/view";
import { setStrategy } from "../continuous/strategy";
import type { FormulaScenario } from "../formula/draft";
import { leaderVariables } from "../formula/players-of";
import { LabView } from "../lab-view";
import { continuumSentence, densityFigure, flowSentence, gradientRows, spanOf, velocityFigure } from "./continuum";
import "../formula/players";

const FORMULAS = [
  { key: "density", label: "Density of x", usual: "1" },
  { key: "from", label: "x runs from", usual: "0" },
  { key: "to", label: "up to", usual: "π" },
  { key: "payoff", label: "Leader’s payoff", usual: "x^2" },
] as const;

/** A formula that was typed but refused. */
interface Draft {
  text: string;
  problem: Problem;
  replaces: string;
  beforeTyping: string;
}

/** The scene "A continuum": equilibria that form a line, spread along it by a typed density. */
@element("sp-continuum-scene")
export class ContinuumScene extends LabView<FormulaScenario> {
  /** Half a formula may be valid and reach the scenario, so Discard goes back to what its box held when it got the focus. */
  private beforeTyping = "";

  private get strategy(): number[] {
    const [low, high] = spanOf(leaderVariables(this.scenario.game));
    return this.scenario.solver?.start ?? [(low + high) / 2];
  }

  protected override render(): TemplateResult {
    const { scenario, strategy } = this;
    const { value, inputs, fresh, failed, problem } = this.queries.ask("continuum", scenario, strategy);
    const [min, max] = spanOf(leaderVariables(scenario.game));
    const drag = numberField({
      label: "π",
      value: at(strategy, 0),
      slider: { min, max, step: (max - min) / 140 },
      disabled: locked(scenario, "strategy"),
      commit: (next) => this.store.edit((draft) => setStrategy(draft, [next]), "π"),
    });
    const formulas = FORMULAS.map((formula) => this.formula(formula, problem));
    const inFormula = problem?.field.startsWith("view.flow.") && !hidden(scenario, "game");
    if (value && fresh) this.announce(`${continuumSentence(value)} ${flowSentence(value)}`, value);
    const isExample = sameJson(scenario.game, namedExample("continuum").game);
    const span = inputs && spanOf(leaderVariables((inputs[0] as FormulaScenario).game));
    const slider = hidden(scenario, "strategy")
      ? nothing
      : card("Drag the leader’s choice", html`<div class="numbers">${drag}</div>`);
    const game = this.gameCard(nothing, [
      html`<p>${isExample ? "Two followers share a job of size π. Any split is an equilibrium, so the density says which splits happen." : "The density says how often the first follower ends up at each x."}</p>`,
      html`<div class="player">${formulas}</div>`,
      html`<details><summary>The followers’ game</summary><sp-players .store=${this.store} .scenario=${scenario}></sp-players></details>`,
    ]);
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
    const stored = this.scenario.view?.flow?.[key] ?? usual;
    const earlier = this.store.extra<Draft>(`draft:${key}`);
    // Undo may have put another formula there.
    const draft = earlier?.replaces === stored ? earlier : undefined;
    const change = (text: string): void =>
      whenChecked(
        this.store.edit((edited) => setFlowView(edited, { [key]: text }), key),
        (problem) => {
          const next: Draft | undefined = problem && {
            text,
            problem,
            replaces: stored,
            beforeTyping: this.beforeTyping,
          };
          this.store.setExtra(`draft:${key}`, next);
          this.requestUpdate();
        },
      );
    const focus = (): void => {
      this.beforeTyping = draft?.beforeTyping ?? stored;
    };
    const problem = draft?.problem ?? (trouble?.field === `view.flow.${key}` ? trouble : undefined);
    const field = { label, text: draft?.text ?? stored, problem, disabled: this.gameLocked, change, focus };
    return html`<span class="note">${label}</span>${formulaField({ ...field, discard: draft && (() => change(draft.beforeTyping)) })}`;
  }
}
