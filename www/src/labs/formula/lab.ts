import { html, nothing } from "lit";
import type { Player, Variable } from "#wasm";
import { barFigure } from "../../plot/figures";
import { plot } from "../../plot/plot";
import { at, hidden, locked, sameJson } from "../../state/scenario";
import { listed, rounded } from "../../ui/format";
import type { Content } from "../../ui/parts";
import { element } from "../../ui/view";
import { ContinuousLab } from "../continuous/lab";
import type { Outcome } from "../continuous/outcome";
import { profileSeries } from "../continuous/outcome";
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
      doing: (strategy) =>
        names.length > 3
          ? "This strategy"
          : `Setting ${listed(names.map((name, k) => `${name} = ${rounded(strategy[k])}`))}`,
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
      html`<sp-players class="stack" .store=${this.store} .scenario=${this.scenario}></sp-players>`,
      this.gameLocked
        ? nothing
        : [
            this.unusedParameters(),
            html`<p class="note">Use + − × ÷ ^, exp, ln, log, sqrt, sigmoid and abs. Type a new name to make it a slider.</p>`,
          ],
    ]);
  }

  /** The stylesheet shows this while the players' editor has an error. */
  protected override preface(): Content {
    return html`<p class="warning unfinished">The formulas have an error. These results are for the last game that made sense.</p>`;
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
    return buttons.length > 0 ? html`<p class="row">${buttons}</p>` : nothing;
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

  protected pictures(outcome: Outcome<FormulaScenario>): Content {
    const { scenario } = outcome;
    if (!sameJson(this.gameOnly?.game, scenario.game))
      this.gameOnly = { version: scenario.version, game: scenario.game };
    const gameOnly = this.gameOnly ?? scenario;
    const choices = barFigure(
      "The followers’ choices",
      "Variable",
      this.variableNames(scenario),
      { label: "Value" },
      profileSeries(outcome),
    );
    return [
      this.landscape(gameOnly, outcome),
      this.responses(gameOnly, outcome),
      plot(choices),
      html`<p class="note wide">Best responses are the best found from several starts. They are not proved global.</p>`,
    ];
  }

  private landscape(gameOnly: FormulaScenario, { now }: Outcome<FormulaScenario>): Content {
    const { variables } = gameOnly.game.leader;
    const resolution = RESOLUTIONS[variables.length];
    if (!resolution || this.withholdsAnswer) return nothing;
    const { value, fresh, failed } = this.queries.ask("landscape", gameOnly, resolution);
    if (!value || (value.y ? 2 : 1) !== variables.length) return nothing;
    const start = (clicked: number[]): void => {
      const strategy = variables.map((variable, k) => within(variable, Number(at(clicked, k).toPrecision(3))));
      this.store.edit((draft) => setStrategy(draft, strategy));
    };
    const { history = [], end } = this.runner.record ?? {};
    const path = now === end?.answer ? history : history.filter(({ step }) => step <= now.step);
    const fixed =
      locked(this.scenario, "strategy") || hidden(this.scenario, "strategy") || hidden(this.scenario, "run");
    const drawn = landscapeFigure(variablesOf([gameOnly.game.leader]), value, path, now, fixed ? undefined : start);
    return html`<div class=${fresh ? "" : "stale"} aria-busy=${!fresh && !failed}>${plot(drawn)}</div>`;
  }

  private responses(gameOnly: FormulaScenario, { now }: Outcome<FormulaScenario>): Content {
    const { followers } = gameOnly.game;
    if (followers.length !== 2 || variablesOf(followers).length !== 2) return nothing;
    const { value, failed } = this.queries.ask("responseCurves", gameOnly, now.strategy);
    const owners = followers.map(({ name }, k) => playerName(name, k + 1));
    return plot(failed ? undefined : value && responseFigure(variablesOf(followers), owners, value, now));
  }
}
