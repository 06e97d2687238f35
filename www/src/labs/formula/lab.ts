import { html, nothing } from "lit";
import type { Player, Variable } from "#wasm";
import { explain } from "../../engine/problem";
import type { Answer } from "../../engine/queries";
import { barEnds, barFigure } from "../../plot/figures";
import { plot } from "../../plot/plot";
import { at, hidden, locked, steady } from "../../state/scenario";
import { listed, rounded, withoutNoise } from "../../ui/format";
import { type Content, checkbox, pending, warning } from "../../ui/parts";
import { element } from "../../ui/view";
import { ContinuousLab } from "../continuous/lab";
import { type Outcome, type OutcomeFigure, profileSeries } from "../continuous/outcome";
import type { Wording } from "../continuous/sentences";
import { type StrategyLayout, setStrategy } from "../continuous/strategy";
import { type GameSlider, parameterSliders } from "../sliders";
import { type FormulaScenario, namesIn, playerName, playersOf } from "./draft";
import { landscapeFigure, responseFigure } from "./figures";
import { bothOutcomes, choicesAt, isPlanar, reactionFigure, simultaneousCautions } from "./simultaneous";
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
  private readonly steadyGame = steady<FormulaScenario>();
  protected override readonly amount = "value";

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

  protected override sliders(): GameSlider[] {
    return parameterSliders(this.scenario.game);
  }

  protected editor(): Content {
    const compare = (on: boolean): unknown =>
      this.store.edit((draft) => {
        draft.view = { ...draft.view, simultaneous: on };
      });
    const { view } = this.scenario;
    const moves = checkbox(
      "Compare with everyone moving at once",
      view?.simultaneous ?? false,
      compare,
      locked(this.scenario, "sliders"),
    );
    return this.gameCard(this.isExercise ? nothing : moves, [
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
  protected override statusLine(usual: string, { scenario }: Outcome<FormulaScenario>): Content {
    const nash = this.simultaneous(scenario)?.value;
    const atOnce = nash?.converged
      ? ` Moving at once, the leader gets ${rounded(withoutNoise(at(nash.payoffs, 0), this.runner.record?.noise?.objective))}.`
      : "";
    return html`<span class="usual">${usual}${atOnce}</span><span class="unfinished">This answer is from before the formula’s error.</span>`;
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
    return game.leader.variables.length in RESOLUTIONS && !this.exercise.withholdsAnswer;
  }

  private gameOf({ version, game }: FormulaScenario): FormulaScenario {
    return this.steadyGame({ version, game });
  }

  /** Its value is absent while it is for a game of another shape. */
  private simultaneous(scenario: FormulaScenario): Answer<"simultaneous"> | undefined {
    if (!this.scenario.view?.simultaneous || this.exercise.withholdsAnswer) return undefined;
    const answer = this.queries.ask("simultaneous", this.gameOf(scenario));
    const shape = playersOf(scenario.game).map(({ variables }) => variables.length);
    const fits = String(answer.value?.profile.map(({ length }) => length)) === String(shape);
    return fits && !answer.failed ? answer : { ...answer, value: undefined };
  }

  protected override below(outcome: Outcome<FormulaScenario>): Content {
    const answer = this.simultaneous(outcome.scenario);
    if (answer?.problem) return warning(`The players cannot move at once: ${explain(answer.problem)}.`);
    return (
      answer &&
      pending(answer, answer.value && [bothOutcomes(outcome, answer.value), simultaneousCautions(answer.value)])
    );
  }

  /** Absent where they are not wanted or cannot be drawn. */
  private reactions({ scenario, now, paused }: Outcome<FormulaScenario>): Answer<"reactionCurves"> | undefined {
    const nash = isPlanar(scenario.game) ? this.simultaneous(scenario) : undefined;
    if (!nash || nash.failed) return undefined;
    const points = [nash.value?.profile.flat() ?? [], choicesAt(now)];
    const answer = this.queries.askIf(nash.fresh && paused, "reactionCurves", this.gameOf(scenario), points);
    // During a run, the curves of its start stay.
    return answer.failed
      ? undefined
      : { ...answer, fresh: answer.fresh || (nash.fresh && !paused && Boolean(answer.value)) };
  }

  private landscape(scenario: FormulaScenario): Answer<"landscape"> | undefined {
    const resolution = this.hasLandscape(scenario) && RESOLUTIONS[scenario.game.leader.variables.length];
    return resolution ? this.queries.ask("landscape", this.gameOf(scenario), resolution) : undefined;
  }

  protected override pictureBusy(outcome: Outcome<FormulaScenario>): boolean {
    const { fresh = true, failed } = this.reactions(outcome) ?? this.landscape(outcome.scenario) ?? {};
    return !fresh && !failed;
  }

  /** What a click on a picture does, where the user may set the strategy. */
  private startAt({ game: { leader } }: FormulaScenario): ((clicked: number[]) => void) | undefined {
    if (locked(this.scenario, "strategy") || hidden(this.scenario, "strategy") || hidden(this.scenario, "run"))
      return undefined;
    return (clicked) => {
      const strategy = leader.variables.map((variable, k) => within(variable, Number(at(clicked, k).toPrecision(3))));
      this.store.edit((draft) => setStrategy(draft, strategy));
    };
  }

  protected mainFigure(outcome: Outcome<FormulaScenario>): OutcomeFigure | undefined {
    const [reactions, nash] = [this.reactions(outcome), this.simultaneous(outcome.scenario)?.value];
    if (reactions)
      return reactions.value && nash && reactionFigure(outcome, nash, reactions.value, this.startAt(outcome.scenario));
    return this.hasLandscapeFor(outcome) ? this.payoffs(outcome) : this.choices(outcome);
  }

  private hasLandscapeFor({ scenario }: Outcome<FormulaScenario>): boolean {
    const { failed = false } = this.landscape(scenario) ?? { failed: true };
    return !failed;
  }

  private payoffs(outcome: Outcome<FormulaScenario>): OutcomeFigure | undefined {
    const [names, value] = [variablesOf([outcome.scenario.game.leader]), this.landscape(outcome.scenario)?.value];
    return value && (value.y ? 2 : 1) === names.length
      ? landscapeFigure(names, value, outcome, this.startAt(outcome.scenario))
      : undefined;
  }

  protected morePlots(outcome: Outcome<FormulaScenario>): Content {
    const drawn = this.hasLandscapeFor(outcome);
    return [
      this.responses(outcome),
      drawn ? plot(this.reactions(outcome) ? this.payoffs(outcome) : this.choices(outcome)) : nothing,
    ];
  }

  private choices(outcome: Outcome<FormulaScenario>): OutcomeFigure {
    const names = this.variableNames(outcome.scenario);
    const bars = barFigure("The followers’ choices", "Variable", names, { label: "Value" }, profileSeries(outcome));
    return { ...bars, placesOf: ({ profile }) => barEnds(profile.flat()) };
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
