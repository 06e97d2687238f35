import { html, nothing } from "lit";
import { explain } from "../../engine/problem";
import type { Answer } from "../../engine/queries";
import { barEnds, barFigure } from "../../plot/figures";
import { plot } from "../../plot/plot";
import { at, hidden, locked, steady } from "../../state/scenario";
import { rounded, withoutNoise } from "../../ui/format";
import { type Content, checkbox, note, pending, warning } from "../../ui/parts";
import { element } from "../../ui/view";
import { ContinuousLab } from "../continuous/lab";
import { type Outcome, type OutcomeFigure, profileSeries } from "../continuous/outcome";
import type { Wording } from "../continuous/sentences";
import { type StrategyLayout, setStrategy } from "../continuous/strategy";
import { type GameSlider, parameterSliders } from "../sliders";
import { type FormulaScenario, toDraft, usedIn } from "./draft";
import { landscapeFigure, responseFigure } from "./figures";
import { everyone, leaderVariables, members, minimizes, namesOf, variablesOf, within } from "./players-of";
import { bothOutcomes, choicesAt, isPlanar, reactionFigure, simultaneousCautions } from "./simultaneous";
import { choicesText, pricesText, wordingOf } from "./words";
import "./players";

/** Points along each axis of the landscape, by its number of axes. */
const RESOLUTIONS: Record<number, number> = { 1: 121, 2: 41 };
/** A slider for a number of followers goes at least this far. */
const USUAL_COUNT = 20;

@element("sp-formula-lab")
export class FormulaLab extends ContinuousLab<FormulaScenario> {
  /** The game alone, as one object for as long as it is unchanged, so that a new start does not redraw the landscape. */
  private readonly steadyGame = steady<FormulaScenario>();
  protected override readonly amount = "value";

  protected words({ game }: FormulaScenario): Wording {
    return wordingOf(game);
  }

  protected strategyLength(): number {
    return leaderVariables(this.scenario.game).length;
  }

  protected override idleStrategy(): number[] {
    return leaderVariables(this.scenario.game).map((variable) => within(variable, 0));
  }

  protected entryName({ game }: FormulaScenario, entry: number): string {
    return at(leaderVariables(game), entry).name;
  }

  protected variableNames({ game }: FormulaScenario): string[] {
    return variablesOf(members(game));
  }

  protected override sliders(): GameSlider[] {
    const { game } = this.scenario;
    return parameterSliders(game).map((slider) =>
      game.followers.some(({ count }) => count === slider.label)
        ? { ...slider, whole: true, range: { min: 1, max: Math.max(USUAL_COUNT, slider.range.max), step: 1 } }
        : slider,
    );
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
    return this.gameCard(this.isExercise || this.strategyLength() === 0 ? nothing : moves, [
      html`<sp-players .store=${this.store} .scenario=${this.scenario}></sp-players>`,
      this.gameLocked
        ? nothing
        : [
            this.unusedParameters(),
            html`<p class="note hint screen-only">Use + − × ÷ ^, exp, ln, sqrt, abs, min, max, sin, cos and if(a > b, x, y). A new name can be made a slider.</p>`,
          ],
    ]);
  }

  /** The stylesheet shows the second in place of the first while the players' editor has an error. */
  protected override statusLine(usual: string, { scenario }: Outcome<FormulaScenario>): Content {
    const nash = this.simultaneous(scenario)?.value;
    const atOnce = nash?.converged
      ? ` Moving at once, the leader ${minimizes(scenario.game) ? "pays" : "gets"} ${rounded(withoutNoise(at(nash.payoffs, 0), this.runner.record?.noise?.objective))}.`
      : "";
    return html`<span class="usual">${usual}${atOnce}</span><span class="unfinished">This answer is from before the formula’s error.</span>`;
  }

  private unusedParameters(): Content {
    const words = usedIn(toDraft(this.scenario.game));
    const buttons = Object.keys(this.scenario.game.parameters ?? {})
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
        rows: { names: namesOf(leaderVariables(this.scenario.game)) },
        columns: { names: ["Value"] },
        entry: (row) => row,
      },
    ];
  }

  /** Whether the leader's payoff can be drawn over its variables. In an exercise, that would give the answer away. */
  private hasLandscape({ game }: FormulaScenario): boolean {
    return leaderVariables(game).length in RESOLUTIONS && !this.exercise.withholdsAnswer;
  }

  private gameOf({ version, game }: FormulaScenario): FormulaScenario {
    return this.steadyGame({ version, game });
  }

  /** Its value is absent while it is for a game of another shape. */
  private simultaneous(scenario: FormulaScenario): Answer<"simultaneous"> | undefined {
    if (!this.scenario.view?.simultaneous || this.exercise.withholdsAnswer || this.strategyLength() === 0)
      return undefined;
    const answer = this.queries.ask("simultaneous", this.gameOf(scenario));
    const shape = everyone(scenario.game).map(({ variables }) => variables.length);
    const fits = String(answer.value?.profile.map(({ length }) => length)) === String(shape);
    return fits && !answer.failed ? answer : { ...answer, value: undefined };
  }

  protected override below(outcome: Outcome<FormulaScenario>): Content {
    if (outcome.noChoice) return nothing;
    const answer = this.simultaneous(outcome.scenario);
    if (answer?.problem) return warning(`The players cannot move at once: ${explain(answer.problem)}.`);
    if (answer)
      return pending(answer, answer.value && [bothOutcomes(outcome, answer.value), simultaneousCautions(answer.value)]);
    const { scenario, now } = outcome;
    const choices = now.settled && now.strategy.length > 0 && choicesText(scenario.game, now);
    return note(`${choices ? `The reply is ${choices}.` : ""} ${now.settled ? pricesText(now) : ""}`.trim());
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
    const resolution = this.hasLandscape(scenario) && RESOLUTIONS[leaderVariables(scenario.game).length];
    return resolution ? this.queries.ask("landscape", this.gameOf(scenario), resolution) : undefined;
  }

  protected override pictureBusy(outcome: Outcome<FormulaScenario>): boolean {
    const { fresh = true, failed } =
      this.reactions(outcome) ??
      this.landscape(outcome.scenario) ??
      (outcome.now.strategy.length === 0 ? this.responseCurves(outcome) : undefined) ??
      {};
    return !fresh && !failed;
  }

  /** What a click on a picture does, where the user may set the strategy. */
  private startAt({ game }: FormulaScenario): ((clicked: number[]) => void) | undefined {
    if (
      this.exercise.isMarking ||
      locked(this.scenario, "strategy") ||
      hidden(this.scenario, "strategy") ||
      hidden(this.scenario, "run")
    )
      return undefined;
    return (clicked) => {
      const strategy = leaderVariables(game).map((variable, k) =>
        within(variable, Number(at(clicked, k).toPrecision(3))),
      );
      this.store.edit((draft) => setStrategy(draft, strategy));
    };
  }

  protected mainFigure(outcome: Outcome<FormulaScenario>): OutcomeFigure | undefined {
    if (outcome.noChoice) return { ...this.choices(outcome), title: "The choices that come closest" };
    const [reactions, nash] = [this.reactions(outcome), this.simultaneous(outcome.scenario)?.value];
    if (reactions)
      return reactions.value && nash && reactionFigure(outcome, nash, reactions.value, this.startAt(outcome.scenario));
    const curves = outcome.now.strategy.length === 0 ? this.responseCurves(outcome) : undefined;
    if (curves && !curves.failed) return this.responses(outcome, curves);
    return this.hasLandscapeFor(outcome) ? this.payoffs(outcome) : this.choices(outcome);
  }

  private hasLandscapeFor({ scenario }: Outcome<FormulaScenario>): boolean {
    const { failed = false } = this.landscape(scenario) ?? { failed: true };
    return !failed;
  }

  private payoffs(outcome: Outcome<FormulaScenario>): OutcomeFigure | undefined {
    const [names, value] = [namesOf(leaderVariables(outcome.scenario.game)), this.landscape(outcome.scenario)?.value];
    return value && (value.y ? 2 : 1) === names.length
      ? landscapeFigure(names, value, outcome, minimizes(outcome.scenario.game), this.startAt(outcome.scenario))
      : undefined;
  }

  protected morePlots(outcome: Outcome<FormulaScenario>): Content {
    const [drawn, curves] = [this.hasLandscapeFor(outcome), this.responseCurves(outcome)];
    if (outcome.now.strategy.length === 0) return curves ? plot(this.choices(outcome)) : nothing;
    return [
      curves && !curves.failed ? pending(curves, plot(this.responses(outcome, curves))) : nothing,
      drawn ? plot(this.reactions(outcome) ? this.payoffs(outcome) : this.choices(outcome)) : nothing,
    ];
  }

  private choices(outcome: Outcome<FormulaScenario>): OutcomeFigure {
    const names = this.variableNames(outcome.scenario);
    const series = profileSeries(outcome).slice(outcome.now.strategy.length === 0 || outcome.noChoice ? 1 : 0);
    const bars = barFigure("The followers’ choices", "Variable", names, { label: "Value" }, series);
    return { ...bars, placesOf: ({ profile }) => barEnds(profile.flat()) };
  }

  /** For two followers with one variable each, where a shared constraint does not leave them a whole line of equilibria. */
  private responseCurves({ scenario, now }: Outcome<FormulaScenario>): Answer<"responseCurves"> | undefined {
    const shape = String(now.profile.map(({ length }) => length));
    if (shape !== "1,1" || scenario.game.shared?.length) return undefined;
    return this.queries.ask("responseCurves", this.gameOf(scenario), now.strategy);
  }

  private responses(
    { scenario, now }: Outcome<FormulaScenario>,
    { value }: Answer<"responseCurves">,
  ): OutcomeFigure | undefined {
    const pair = members(scenario.game);
    return (
      value &&
      responseFigure(
        variablesOf(pair),
        pair.map(({ name }) => name),
        value,
        now,
      )
    );
  }
}
