import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { state } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import type { Comparison, SelectionGame } from "#wasm";
import type { Answer } from "../../engine/queries";
import { PageMatrix } from "../../engine/solver";
import { grid } from "../../grid/grid";
import { mainPlot, plot } from "../../plot/plot";
import { hidden, locked, spaced } from "../../state/scenario";
import { fold } from "../../ui/fold";
import { rounded } from "../../ui/format";
import { sliderAround } from "../../ui/number-field";
import { type Content, card, checkbox, failure, note, resultExport, runButton, warning } from "../../ui/parts";
import { element } from "../../ui/view";
import { attemptActions } from "../exercise";
import { LabView, type Results } from "../lab-view";
import { parameterSliders } from "../sliders";
import { planNames, type Selection } from "./grids";
import { leaderRows, leadersTable, plansFigure, playFigure, sweepFigure, verdict } from "./results";
import { forgetWeights, weightsGrid } from "./weights";
import "./plans";

const ROUNDS = 1000;

@element("sp-selection-lab")
export class SelectionLab extends LabView<Selection> {
  @state() private play?: { seed: number; shown: number };
  @state() private exercise: "trying" | "checked" | "revealed" = "trying";

  private get game(): SelectionGame {
    return this.scenario.game;
  }

  protected override willUpdate(changed: PropertyValues<this>): void {
    if (changed.has("scenario") && this.exercise === "checked") this.exercise = "trying";
  }

  protected override render(): TemplateResult {
    const { value: comparison, inputs, fresh, failed, problem } = this.queries.ask("compareSelection", this.scenario);
    const hiding = this.isExercise && this.exercise !== "revealed";
    const answered = hiding ? undefined : (inputs?.[0] as Selection | undefined);
    const trouble = failure(
      problem && `${this.planPrefix(problem.field)}${problem.reason.replace(' ("equilibria": "all")', "")}.`,
    );
    const shown = comparison && answered && this.results(answered, comparison);
    const alerts: Content = [trouble, this.mixedOffer(problem?.reason)];
    // After the results' own questions, so that the first plot does not wait for it.
    const lists = hiding || !(comparison || failed) ? undefined : this.queries.ask("listEquilibria", this.scenario);
    const plans = html`<sp-plans class="stack" .store=${this.store} .scenario=${this.scenario} .lists=${lists}></sp-plans>`;
    return this.layout({
      game: [this.gameCard(this.sliders(), plans)],
      attempt: this.isExercise
        ? card("Your attempt", [this.attempt(fresh ? comparison : undefined), hiding ? trouble : nothing])
        : undefined,
      results: hiding
        ? undefined
        : { picture: failed ? nothing : mainPlot(undefined), ...shown, fresh, failed, alerts },
      folds: comparison && answered && this.folds(answered, comparison),
    });
  }

  protected override updated(): void {
    const { value, fresh, problem } = this.queries.ask("compareSelection", this.scenario);
    // A slider can change the list of equilibria that the weights were for.
    if (problem?.field.endsWith("weights")) this.store.edit((draft) => forgetWeights(draft));
    if (value && fresh && !this.scenario.view?.exercise) this.announce(verdict(this.game, value), value);
  }

  private planPrefix(field: string): string {
    const plan = /actions\[(\d+)\]/.exec(field)?.[1];
    return plan === undefined ? "" : `${planNames(this.game)[Number(plan)]}: `;
  }

  private countMixed(mixed: boolean): void {
    this.store.edit((draft) => {
      draft.game.equilibria = mixed ? "all" : "pure";
      forgetWeights(draft);
    });
  }

  private mixedOffer(reason: string | undefined): Content {
    const helps = reason?.includes("include mixed") && !locked(this.scenario, "sliders");
    return helps ? html`<p><button @click=${() => this.countMixed(true)}>Count mixed equilibria</button></p>` : nothing;
  }

  private sliders(): Content {
    const disabled = locked(this.scenario, "sliders");
    const mixed = checkbox(
      "Count mixed equilibria",
      this.game.equilibria === "all",
      (on) => this.countMixed(on),
      disabled,
    );
    return [parameterSliders(this.store, 2.5), mixed];
  }

  private results(scenario: Selection, comparison: Comparison): Partial<Results> {
    const { game } = scenario;
    const partial = planNames(game).filter((_, plan) => !comparison.actions[plan]?.complete);
    const sweep = this.sweep(scenario);
    const noSweep = !sweep || sweep.answer.failed;
    const { value, inputs, problem } = sweep?.answer ?? {};
    return {
      source: comparison,
      sentence: verdict(game, comparison),
      status:
        partial.length > 0
          ? "Some equilibria may be missing."
          : game.equilibria === "all"
            ? nothing
            : "Only pure equilibria are counted.",
      picture: mainPlot(
        noSweep
          ? plansFigure(game, comparison)
          : value && inputs && sweepFigure(inputs[1], sweep.now, inputs[2], value),
      ),
      warnings: [
        warning(
          problem && `There is no plot against ${sweep?.parameter}, because at some of its values ${problem.reason}.`,
        ),
        warning(
          partial.length > 0
            ? `The list of equilibria is partial for ${partial.join(", ")}. Mixed ones are listed for two followers with up to 10 actions each, and a list stops at 20,000.`
            : "",
        ),
      ],
      more: [leadersTable(game, comparison), hidden(scenario, "run") ? nothing : this.rounds(scenario, comparison)],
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
      this.sweep(scenario)?.answer.value ? fold("More plots", () => plot(plansFigure(game, comparison))) : nothing,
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
  private sweep(scenario: Selection): { parameter: string; now: number; answer: Answer<"sweepSelection"> } | undefined {
    const [parameter, now] = Object.entries(scenario.game.parameters ?? {})[0] ?? [];
    if (parameter === undefined || now === undefined) return undefined;
    const { min, max } = sliderAround(Math.abs(now) > 25 ? now : Math.sign(now || 1) * 25);
    return { parameter, now, answer: this.queries.ask("sweepSelection", scenario, parameter, spaced(min, max, 101)) };
  }

  private chances(): string {
    const { actions, equilibria } = this.game;
    const each = actions.map(({ weights }, plan) => `${planNames(this.game)[plan]} ${weights?.join(" : ") ?? "equal"}`);
    return actions.some(({ weights }) => weights)
      ? `The equilibria’s relative chances, in reading order: ${each.join("; ")}.`
      : `Each of a plan’s ${equilibria === "all" ? "pure and mixed" : "pure"} equilibria is equally likely.`;
  }

  private rounds(scenario: Selection, comparison: Comparison): Content {
    const averages = this.play && this.queries.ask("playSelection", scenario, ROUNDS, this.play.seed).value;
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
    return [
      html`<p class="row controls">${runButton(`Play ${rounded(ROUNDS)} rounds`, start, locked(scenario, "run"))}
        <span class="note">Each lands on one equilibrium, by chance.</span></p>`,
      plot(averages && this.play && playFigure(averages, comparison, this.play.shown)),
    ];
  }

  private attempt(comparison: Comparison | undefined): Content {
    const picked = this.scenario.view?.action;
    const names = planNames(this.game);
    const pick = (plan: number): unknown =>
      this.store.edit((draft) => Object.assign(draft.view ?? {}, { action: plan }));
    const earned = picked === undefined ? undefined : comparison?.actions[picked]?.expected;
    const best = comparison?.actions[comparison.choice.stochastic]?.expected;
    const feedback =
      earned === undefined || picked === undefined
        ? ""
        : `${names[picked]} earns ${rounded(earned)} on average. ${earned === best ? "No plan earns more." : "Another plan earns more."}`;
    const check = (): void => {
      if (this.exercise === "trying") this.exercise = "checked";
      this.emit("sp-result", {
        sentence: feedback,
        result: { action: picked, objective: earned, optimal: earned === best },
      });
    };
    return [
      html`<fieldset class="row"><legend>Which plan earns the leader the most, on average?</legend>
        ${names.map((name, plan) => html`<label class="check"><input type="radio" name="plan" .checked=${live(plan === picked)} @change=${() => pick(plan)} />${name}</label>`)}
      </fieldset>`,
      note(this.chances()),
      this.exercise === "trying" || !feedback ? nothing : html`<p class="verdict">${feedback}</p>`,
      attemptActions(this.scenario, earned === undefined ? undefined : check, () => {
        this.exercise = "revealed";
      }),
    ];
  }
}
