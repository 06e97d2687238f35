import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { state } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import type { Comparison, SelectionGame } from "#wasm";
import { PageMatrix } from "../../engine/solver";
import { grid } from "../../grid/grid";
import { plot } from "../../plot/plot";
import { hidden, locked, spaced } from "../../state/scenario";
import { rounded } from "../../ui/format";
import { sliderAround } from "../../ui/number-field";
import { type Content, card, checkbox, failure, resultExport, resultsBox, warning } from "../../ui/parts";
import { element } from "../../ui/view";
import { attemptActions } from "../exercise";
import { LabView } from "../lab-view";
import { parameterSliders } from "../sliders";
import { planNames, type Selection } from "./grids";
import { leaderRows, leadersTable, playFigure, sweepFigure, verdict } from "./results";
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
    const answered = inputs?.[0] as Selection | undefined;
    const isExercise = this.scenario.view?.exercise;
    const results =
      comparison && answered && (!isExercise || this.exercise === "revealed")
        ? resultsBox("stack", { fresh, failed }, this.results(answered, comparison))
        : nothing;
    const trouble =
      problem &&
      `${this.planPrefix(problem.field)}${problem.reason.replace(' ("equilibria": "all")', "")}.${comparison ? " The results below are from before this." : ""}`;
    return this.columns(
      [
        this.gameCard(
          this.sliders(),
          html`<sp-plans class="stack" .store=${this.store} .scenario=${this.scenario}></sp-plans>`,
        ),
      ],
      [
        isExercise ? card("Your attempt", this.attempt(fresh ? comparison : undefined)) : nothing,
        isExercise && results === nothing
          ? failure(trouble)
          : card("What happens", [failure(trouble), this.mixedOffer(problem?.reason), results]),
      ],
    );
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
    return helps
      ? html`<p><button @click=${() => this.countMixed(true)}>Include mixed equilibria</button></p>`
      : nothing;
  }

  private sliders(): Content {
    const disabled = locked(this.scenario, "sliders");
    const mixed = checkbox(
      "Include mixed equilibria",
      this.game.equilibria === "all",
      (on) => this.countMixed(on),
      disabled,
    );
    return [parameterSliders(this.store, 2.5), mixed];
  }

  private results(scenario: Selection, comparison: Comparison): Content {
    const { game } = scenario;
    const partial = planNames(game).filter((_, plan) => !comparison.actions[plan]?.complete);
    const weights = comparison.actions.map((values, plan) => {
      const model = weightsGrid(game, plan, values);
      return html`<div class="matrix"><h3>${model.label}</h3>${grid(this.store, model, locked(scenario, "sliders"))}</div>`;
    });
    return [
      html`<p class="verdict">${verdict(game, comparison)}</p>`,
      warning(
        partial.length > 0
          ? `The list of equilibria is partial for ${partial.join(", ")}. Mixed ones are listed for two followers with up to 10 actions each, and a list stops at 20,000.`
          : "",
      ),
      leadersTable(game, comparison),
      this.sweep(scenario),
      hidden(scenario, "run") ? nothing : this.rounds(scenario, comparison),
      hidden(scenario, "sliders")
        ? nothing
        : html`<details><summary>How likely is each equilibrium?</summary><div class="matrices">${weights}</div></details>`,
      resultExport(
        scenario.title,
        () => leaderRows(game, comparison),
        () => comparison,
      ),
    ];
  }

  private sweep(scenario: Selection): Content {
    const [parameter, now] = Object.entries(scenario.game.parameters ?? {})[0] ?? [];
    if (parameter === undefined || now === undefined) return nothing;
    const { min, max } = sliderAround(Math.abs(now) > 25 ? now : Math.sign(now || 1) * 25);
    const { value, inputs, problem } = this.queries.ask("sweepSelection", scenario, parameter, spaced(min, max, 101));
    if (problem)
      return warning(`There is no plot against ${parameter}, because at some of its values ${problem.reason}.`);
    return plot(value && inputs && sweepFigure(inputs[1], now, inputs[2], value));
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
      html`<p class="row"><button class="primary" ?disabled=${locked(scenario, "run")} @click=${start}>Play ${rounded(ROUNDS)} rounds</button>
        <span class="note">Each round, the followers land on one equilibrium by chance.</span></p>`,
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
      html`<p class="note">${this.game.actions.some(({ weights }) => weights) ? `The equilibria’s relative chances, in reading order: ${this.game.actions.map(({ weights }, plan) => `${names[plan]} ${weights?.join(" : ") ?? "equal"}`).join("; ")}.` : `Each of a plan’s ${this.game.equilibria === "all" ? "pure and mixed" : "pure"} equilibria is equally likely.`}</p>`,
      this.exercise === "trying" || !feedback ? nothing : html`<p class="verdict">${feedback}</p>`,
      attemptActions(this.scenario, earned === undefined ? undefined : check, () => {
        this.exercise = "revealed";
      }),
    ];
  }
}
