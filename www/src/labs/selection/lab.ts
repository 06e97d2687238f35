import { html, nothing, type TemplateResult } from "lit";
import { state } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import type { Comparison, SelectionGame } from "#wasm";
import type { MarkedHandIn } from "../../engine/homework-jobs";
import type { Problem } from "../../engine/problem";
import { PageMatrix } from "../../engine/solver";
import type { Answer } from "../../engine/task";
import { grid } from "../../grid/grid";
import { barEnds } from "../../plot/figures";
import { at, hidden, isExercise, locked, spaced } from "../../state/scenario";
import { fold } from "../../ui/fold";
import { rounded } from "../../ui/format";
import { sliderAround, sliderFor } from "../../ui/number-field";
import { type Content, checkbox, failure, note, resultExport, runButton, warning } from "../../ui/parts";
import { element } from "../../ui/view";
import { gameCard } from "../editor";
import { Exercise } from "../exercise/exercise";
import type { ExerciseWords } from "../exercise/words";
import { numbered } from "../figure/caption";
import type { FigureParts } from "../figure/standalone";
import { LabView } from "../lab-view";
import type { LeaderNaming } from "../naming";
import { gamePicture, outcomePicture, type PlotPicture, type Plotted, plotOf } from "../pictures";
import type { Results } from "../results";
import { type GameSlider, parameterSliders } from "../sliders";
import { planNames, type Selection } from "./grids";
import { plansEditor } from "./plans";
import { earnings, leaderRows, leadersTable, plansFigure, playFigure, sweepFigure, verdict } from "./results";
import { forgetWeights, weightsGrid } from "./weights";

const ROUNDS = 1000;

const plansPicture = (game: SelectionGame, comparison: Comparison): PlotPicture => ({
  name: "plans",
  about: "What each plan can earn",
  plot: () => ({ figure: plansFigure(game, comparison) }),
});

@element("sp-selection-lab")
export class SelectionLab extends LabView<Selection> {
  @state() private play?: { seed: number; shown: number };
  private readonly exercise = new Exercise(this);

  private get game(): SelectionGame {
    return this.scenario.game;
  }

  private get naming(): LeaderNaming {
    return { objective: "the mean payoff", amount: "chance", entry: (plan) => at(planNames(this.game), plan) };
  }

  protected override whole(): TemplateResult {
    const { value: comparison, inputs, failed } = this.queries.ask("compareSelection", this.scenario);
    const hiding = this.exercise.withholdsAnswer;
    const [results, answered] = hiding ? [] : [this.results(), inputs?.[0] as Selection | undefined];
    // Before the list of equilibria is asked for, so that the first plot does not wait for that.
    if (answered) this.againstParameter(answered);
    const lists = hiding || !(comparison || failed) ? undefined : this.queries.ask("listEquilibria", this.scenario);
    return this.layout({
      game: [
        gameCard(this.store, {
          sliders: this.sliders(),
          switches: this.mixedSwitch(),
          tables: plansEditor(this.store, lists),
        }),
      ],
      attempt: isExercise(this.scenario) ? this.attempt(hiding ? this.trouble() : nothing) : undefined,
      results,
      folds: [this.sweep.fold(this.sliders(), this.naming), comparison && answered && this.folds(answered, comparison)],
    });
  }

  protected override figureParts(): FigureParts {
    const sliders = this.sliders();
    const pictures = [
      gamePicture(() => plansEditor(this.store, undefined)),
      ...this.sweep.pictures(sliders, this.naming),
    ];
    return { results: this.results(), pictures, sliders };
  }

  private trouble(): Content {
    const { problem } = this.queries.ask("compareSelection", this.scenario);
    const reason =
      problem?.kind === "noPureEquilibrium"
        ? "this game has no pure equilibrium; include mixed equilibria"
        : problem?.reason;
    return failure(problem && `${this.planPrefix(problem.field)}${reason}.`);
  }

  protected override updated(): void {
    const { value, fresh } = this.queries.ask("compareSelection", this.scenario);
    if (value && fresh && !this.scenario.view?.exercise) this.announce(verdict(this.game, value), value);
  }

  private planPrefix(field: string): string {
    const plan = /actions\[(\d+)\]/.exec(field)?.[1];
    return plan === undefined ? "" : `${planNames(this.game)[Number(plan)]}: `;
  }

  private countMixed(mixed: boolean): void {
    this.store.editOrTell((draft) => Object.assign(draft.game, { equilibria: mixed ? "all" : "pure" }));
  }

  private remedy(problem: Problem | undefined): Content {
    const offer = (text: string, act: () => unknown): Content =>
      locked(this.scenario, "sliders") ? nothing : html`<p><button @click=${act}>${text}</button></p>`;
    if (problem?.kind === "noPureEquilibrium") return offer("Count mixed equilibria", () => this.countMixed(true));
    return problem?.field.endsWith("weights")
      ? offer("Use equal weights", () => this.store.edit(forgetWeights))
      : nothing;
  }

  private sliders(): GameSlider[] {
    return parameterSliders(this.game, 2.5);
  }

  private mixedSwitch(): Content {
    return checkbox(
      "Count mixed equilibria",
      this.game.equilibria === "all",
      (on) => this.countMixed(on),
      locked(this.scenario, "sliders"),
    );
  }

  private results(): Results {
    const { value: comparison, inputs, fresh, failed, problem } = this.queries.ask("compareSelection", this.scenario);
    const common: Results = { fresh, failed, alerts: [this.trouble(), this.remedy(problem)] };
    const scenario = inputs?.[0] as Selection | undefined;
    if (!comparison || !scenario) return common;
    const [{ game, solver }, { play }] = [scenario, this];
    const partial = planNames(game).filter((_, plan) => !comparison.actions[plan]?.complete);
    const table = (): Content => leadersTable(leaderRows(game, comparison));
    const rounds = (seed: number, shown: number): Plotted => {
      const { value: averages, working } = this.queries.ask("playSelection", scenario, ROUNDS, seed);
      return { figure: averages && playFigure(averages, comparison, shown), working };
    };
    return {
      ...common,
      source: comparison,
      sentence: verdict(game, comparison),
      status:
        partial.length > 0
          ? "Some equilibria may be missing."
          : game.equilibria === "all"
            ? nothing
            : "Only pure equilibria are counted.",
      main: () => (play ? { ...rounds(play.seed, play.shown), name: "rounds" } : this.main(scenario, comparison)),
      warnings: warning(
        partial.length > 0
          ? `The list of equilibria is partial for ${partial.join(", ")}. Mixed ones are listed for two followers with up to 10 actions each, and a list stops at 20,000.`
          : "",
      ),
      more: () => [table(), hidden(scenario, "run") ? nothing : this.rounds(scenario)],
      pictures: [
        plansPicture(game, comparison),
        outcomePicture(table),
        { name: "rounds", about: `${rounded(ROUNDS)} rounds of play`, plot: () => rounds(solver?.seed ?? 1, ROUNDS) },
      ],
      numbers: () => {
        const [optimist_earns, pessimist_earns, payoff] = earnings(comparison);
        const each = (stem: string, key: "optimistic" | "pessimistic" | "expected"): object =>
          numbered(
            stem,
            comparison.actions.map((action) => action[key]),
          );
        return {
          payoff,
          plan: comparison.choice.stochastic + 1,
          optimist_earns,
          pessimist_earns,
          ...each("highest", "optimistic"),
          ...each("lowest", "pessimistic"),
          ...each("mean", "expected"),
        };
      },
    };
  }

  private main(scenario: Selection, comparison: Comparison): Plotted {
    const sweep = this.againstParameter(scenario);
    const noSweep = !sweep || sweep.answer.failed;
    const { value, inputs, problem, working } = sweep?.answer ?? {};
    const figure = noSweep
      ? plansFigure(scenario.game, comparison)
      : value && inputs && sweepFigure(inputs[1], sweep.now, inputs[2], value);
    const placesOf = ({ strategy = [], earns }: MarkedHandIn): number[][] =>
      noSweep
        ? barEnds(strategy.map(() => earns?.objective ?? 0)).filter((_, plan) => strategy[plan] === 1)
        : [[sweep.now, earns?.objective ?? 0]];
    return {
      figure: this.exercise.withClass(figure, placesOf),
      working,
      cautions: warning(
        problem && `There is no plot against ${sweep?.parameter}, because at some of its values ${problem.reason}.`,
      ),
    };
  }

  private folds(scenario: Selection, comparison: Comparison): Content {
    const { game } = scenario;
    const weights = (): Content =>
      comparison.actions.map((values, plan) => {
        const model = weightsGrid(game, plan, values);
        return html`<div class="matrix">${grid(this.store, model, locked(scenario, "sliders"), model.label)}</div>`;
      });
    const saving = (): Content =>
      resultExport(
        scenario.title,
        () => leaderRows(game, comparison),
        () => comparison,
      );
    return [
      this.againstParameter(scenario)?.answer.value
        ? fold("More plots", () => plotOf(plansPicture(game, comparison)))
        : nothing,
      hidden(scenario, "sliders")
        ? nothing
        : fold("How likely is each equilibrium?", () => html`<div class="matrices">${weights()}</div>`),
      fold("About this answer", () => [
        html`<p>${this.chances()} The equilibria are found in exact fractions.</p>`,
        saving(),
      ]),
    ];
  }

  /** What the leaders earn as the first parameter changes, if there is one. */
  private againstParameter(
    scenario: Selection,
  ): { parameter: string; now: number; answer: Answer<"sweepSelection"> } | undefined {
    const [parameter, now] = Object.entries(scenario.game.parameters ?? {})[0] ?? [];
    if (parameter === undefined || now === undefined) return undefined;
    const { from, to } = sliderFor(
      scenario,
      parameter,
      now,
      sliderAround(Math.abs(now) > 25 ? now : Math.sign(now || 1) * 25),
    );
    return { parameter, now, answer: this.queries.ask("sweepSelection", scenario, parameter, spaced(from, to, 101)) };
  }

  private chances(): string {
    const { actions, equilibria } = this.game;
    const each = actions.map(({ weights }, plan) => `${planNames(this.game)[plan]} ${weights?.join(" : ") ?? "equal"}`);
    return actions.some(({ weights }) => weights)
      ? `The equilibria’s relative chances, in reading order: ${each.join("; ")}.`
      : `Each of a plan’s ${equilibria === "all" ? "pure and mixed" : "pure"} equilibria is equally likely.`;
  }

  private rounds(scenario: Selection): Content {
    const start = (): void => {
      const play = { seed: PageMatrix.freshSeed(), shown: 1 };
      const grow = (): void => {
        if (this.play?.seed !== play.seed || this.play.shown >= ROUNDS) return;
        this.play = { ...play, shown: Math.min(ROUNDS, Math.ceil(this.play.shown * 1.03)) };
        requestAnimationFrame(grow);
      };
      this.play = matchMedia("(prefers-reduced-motion: reduce)").matches ? { ...play, shown: ROUNDS } : play;
      grow();
    };
    const back = (): void => {
      this.play = undefined;
    };
    return html`<p class="row controls">${runButton(`Play ${rounded(ROUNDS)} rounds`, start, locked(scenario, "run"))}
      ${this.play ? html`<button @click=${back}>Back to the comparison</button>` : html`<span class="note">Each lands on one equilibrium, by chance.</span>`}</p>`;
  }

  private attempt(trouble: Content): Content {
    const picked = this.scenario.view?.action;
    const names = planNames(this.game);
    const pick = (plan: number): unknown =>
      this.store.edit((draft) => Object.assign(draft.view ?? {}, { action: plan }));
    const words: ExerciseWords = {
      effect: (strategy, { objective }, { best }) =>
        `${names[strategy.indexOf(1)]} earns ${rounded(objective)} on average. ${objective === best ? "No plan earns more." : "Another plan earns more."}`,
      entry: (plan, chance) => (chance > 0 ? at(names, plan) : ""),
    };
    const fields: Content = [
      html`<fieldset class="row"><legend>Which plan earns the leader the most, on average?</legend>
        ${names.map((name, plan) => html`<label class="check"><input type="radio" name="plan" .checked=${live(plan === picked)} @change=${() => pick(plan)} />${name}</label>`)}
      </fieldset>`,
      note(this.chances()),
      trouble,
    ];
    return this.exercise.card({ words, fields, empty: picked === undefined });
  }
}
