import { html, nothing } from "lit";
import type { Player, Variable } from "#wasm";
import type { Answer } from "../../engine/queries";
import type { Figure } from "../../plot/figure";
import { barFigure } from "../../plot/figures";
import { plot } from "../../plot/plot";
import { at, hidden, locked, sameJson } from "../../state/scenario";
import { listed, rounded, withoutNoise } from "../../ui/format";
import { type Content, pending } from "../../ui/parts";
import { element } from "../../ui/view";
import { ContinuousLab } from "../continuous/lab";
import { type Outcome, profileSeries } from "../continuous/outcome";
import type { Wording } from "../continuous/sentences";
import { type StrategyLayout, setStrategy } from "../continuous/strategy";
import { parameterSliders } from "../sliders";
import { type FormulaScenario, namesIn, playerName } from "./draft";
import { landscapeFigure, responseFigure } from "./figures";
import "./players";

/** Points along each axis of the landscape, by its number of axes. */
const RESOLUTIONS: Record<number, number> = { 1: 121, 2: 41 };

const variablesOf = (players: Player[]): string[] =>
  players.flatMap(({ variables }) => variables.map(({ name }) => name));

const within = ({ min = -Infinity, max = Infinity }: Variable, value: number): number =>
  Math.min(max, Math.max(min, value));

@element("sp-formula-lab")
export class FormulaLab extends ContinuousLab<FormulaScenario> {
  /** The game alone, as one object for as long as it is unchanged, so that a new start does not redraw the landscape. */
  private gameOnly?: FormulaScenario;

  protected words({ game: { leader } }: FormulaScenario): Wording {
    const names = variablesOf([leader]);
    return {
      objective: "the leader’s payoff",
      incentives: "choices",
      idle:
        names.length > 3
          ? "Before the leader moves"
          : `At ${listed(leader.variables.map((variable) => `${variable.name} = ${rounded(within(variable, 0))}`))}`,
      constraint: leader.constraints?.length ? "Tightest constraint" : undefined,
      responses: "Best responses are the best found from several starts. They are not proved global.",
      doing: (strategy, _, noise) =>
        names.length > 3
          ? "This strategy"
          : `Setting ${listed(names.map((name, k) => `${name} = ${rounded(withoutNoise(at(strategy, k), noise))}`))}`,
    };
  }

  protected strategyLength(): number {
    return this.scenario.game.leader.variables.length;
  }

  protected override idleStrategy(): number[] {
    return this.scenario.game.leader.variables.map((variable) => within(variable, 0));
  }

  protected entryName({ game }: FormulaScenario, entry: number): string {
    return at(game.leader.variables, entry).name;
  }

  protected variableNames({ game }: FormulaScenario): string[] {
    return variablesOf(game.followers);
  }

  protected editor(): Content {
    return this.gameCard(parameterSliders(this.store), [
      html`<sp-players .store=${this.store} .scenario=${this.scenario}></sp-players>`,
      this.gameLocked
        ? nothing
        : [
            this.unusedParameters(),
            html`<p class="note hint screen-only">Use + − × ÷ ^, exp, ln, log, sqrt, sigmoid and abs. Type a new name to make it a slider.</p>`,
          ],
    ]);
  }

  /** The stylesheet shows the second in place of the first while the players' editor has an error. */
  protected override statusLine(usual: string): Content {
    return html`<span class="usual">${usual}</span><span class="unfinished">This answer is from before the formula’s error.</span>`;
  }

  private unusedParameters(): Content {
    const { parameters = {}, leader, followers } = this.scenario.game;
    const words = namesIn(
      [leader, ...followers].flatMap(({ maximize, constraints = [] }) => [maximize, ...constraints]),
    );
    const buttons = Object.keys(parameters)
      .filter((name) => !words.has(name))
      .map(
        (name) =>
          html`<button @click=${() => this.store.edit((draft) => delete draft.game.parameters?.[name])}>Remove unused ${name}</button>`,
      );
    return buttons.length > 0 ? html`<p class="row structure">${buttons}</p>` : nothing;
  }

  protected strategyLayouts(): StrategyLayout<FormulaScenario>[] {
    return [
      {
        label: "The leader’s variables",
        rows: { names: variablesOf([this.scenario.game.leader]) },
        columns: { names: ["Value"] },
        entry: (row) => row,
      },
    ];
  }

  /** Whether the leader's payoff can be drawn over its variables. In an exercise, that would give the answer away. */
  private hasLandscape({ game }: FormulaScenario): boolean {
    return game.leader.variables.length in RESOLUTIONS && !this.withholdsAnswer;
  }

  private gameOf({ version, game }: FormulaScenario): FormulaScenario {
    if (!this.gameOnly || !sameJson(this.gameOnly.game, game)) this.gameOnly = { version, game };
    return this.gameOnly;
  }

  private landscape(scenario: FormulaScenario): Answer<"landscape"> | undefined {
    const resolution = this.hasLandscape(scenario) && RESOLUTIONS[scenario.game.leader.variables.length];
    return resolution ? this.queries.ask("landscape", this.gameOf(scenario), resolution) : undefined;
  }

  protected override pictureBusy({ scenario }: Outcome<FormulaScenario>): boolean {
    const { fresh = true, failed } = this.landscape(scenario) ?? {};
    return !fresh && !failed;
  }

  protected mainFigure(outcome: Outcome<FormulaScenario>): Figure | undefined {
    const { variables } = outcome.scenario.game.leader;
    const { value, failed = false } = this.landscape(outcome.scenario) ?? { failed: true };
    if (failed) return this.choices(outcome);
    if (!value || (value.y ? 2 : 1) !== variables.length) return undefined;
    const start = (clicked: number[]): void => {
      const strategy = variables.map((variable, k) => within(variable, Number(at(clicked, k).toPrecision(3))));
      this.store.edit((draft) => setStrategy(draft, strategy));
    };
    const fixed =
      locked(this.scenario, "strategy") || hidden(this.scenario, "strategy") || hidden(this.scenario, "run");
    return landscapeFigure(variablesOf([outcome.scenario.game.leader]), value, outcome, fixed ? undefined : start);
  }

  protected morePlots(outcome: Outcome<FormulaScenario>): Content {
    const { failed = false } = this.landscape(outcome.scenario) ?? { failed: true };
    return [this.responses(outcome), failed ? nothing : plot(this.choices(outcome))];
  }

  private choices(outcome: Outcome<FormulaScenario>): Figure {
    const names = this.variableNames(outcome.scenario);
    return barFigure("The followers’ choices", "Variable", names, { label: "Value" }, profileSeries(outcome));
  }

  private responses({ scenario, now }: Outcome<FormulaScenario>): Content {
    const { followers } = scenario.game;
    if (followers.length !== 2 || variablesOf(followers).length !== 2) return nothing;
    const answer = this.queries.ask("responseCurves", this.gameOf(scenario), now.strategy);
    const owners = followers.map(({ name }, k) => playerName(name, k + 1));
    return answer.failed
      ? nothing
      : pending(answer, plot(answer.value && responseFigure(variablesOf(followers), owners, answer.value, now)));
  }
}
