import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { state } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import { type Comparison, Page, type SelectionGame } from "#wasm";
import { grid } from "../../grid/grid";
import { plot } from "../../plot/plot";
import { at, hidden, locked, range, spaced } from "../../state/scenario";
import { figure } from "../../ui/format";
import { sliderAround } from "../../ui/number-field";
import { type Content, card, checkbox, choice, failure, resultExport, warning } from "../../ui/parts";
import { element, fieldOf } from "../../ui/view";
import { attemptActions } from "../exercise";
import { LabView } from "../lab-view";
import { actionCounts, actionNames, followerNames, marksKey } from "../normal-form";
import {
  followersGrid,
  laterFollowerGrid,
  leaderGrid,
  oneLeaderMatrix,
  payoffsInCommon,
  planNames,
  type Selection,
  type Ties,
} from "./grids";
import { leaderRows, leadersTable, playFigure, sweepFigure, verdict } from "./results";
import { weightsGrid } from "./weights";

const ROUNDS = 1000;

@element("sp-selection-lab")
export class SelectionLab extends LabView<Selection> {
  /** Whether the user has untied matrices that are still equal. */
  @state() private untied = { common: false, shared: false };
  @state() private slice: number[] = [];
  @state() private play?: { seed: number; shown: number };
  @state() private exercise: "trying" | "checked" | "revealed" = "trying";

  private get game(): SelectionGame {
    return this.scenario.game;
  }

  protected override willUpdate(changed: PropertyValues<this>): void {
    if (changed.has("scenario") && this.exercise === "checked") this.exercise = "trying";
  }

  protected override render(): TemplateResult {
    const { value: comparison, inputs, fresh, problem } = this.queries.ask("compare", this.scenario);
    const answered = inputs?.[0] as Selection | undefined;
    const asking = this.scenario.view?.exercise;
    const results =
      comparison && answered && (!asking || this.exercise === "revealed")
        ? html`<div class="stack ${problem ? "stale" : ""}" aria-busy=${!fresh && !problem}>${this.results(answered, comparison)}</div>`
        : nothing;
    const trouble =
      problem &&
      `${this.blame(problem.field)}${problem.reason.replace(' ("equilibria": "all")', "")}.${comparison ? " The results below are from before this." : ""}`;
    return this.columns(
      [this.gameCard(this.sliders(), this.matrices())],
      [
        asking ? card("Your attempt", this.attempt(fresh ? comparison : undefined)) : nothing,
        asking && results === nothing
          ? failure(trouble)
          : card("What happens", [failure(trouble), this.mixedOffer(problem?.reason), results]),
      ],
    );
  }

  protected override updated(): void {
    const { value, fresh, problem } = this.queries.ask("compare", this.scenario);
    // A slider can change the list of equilibria that the weights were for.
    if (problem?.field.endsWith("weights")) this.store.edit((draft) => this.forgetWeights(draft));
    if (value && fresh && !this.scenario.view?.exercise) this.announce(verdict(this.game, value), value);
  }

  private blame(field: string): string {
    const plan = /actions\[(\d+)\]/.exec(field)?.[1];
    return plan === undefined ? "" : `${planNames(this.game)[Number(plan)]}: `;
  }

  private forgetWeights(draft: Selection): void {
    for (const action of draft.game.actions) delete action.weights;
  }

  private countMixed(mixed: boolean): void {
    this.store.edit((draft) => {
      draft.game.equilibria = mixed ? "all" : "pure";
      this.forgetWeights(draft);
    });
  }

  private mixedOffer(reason: string | undefined): Content {
    const helps = reason?.includes("include mixed") && !locked(this.scenario, "sliders");
    return helps
      ? html`<p><button @click=${() => this.countMixed(true)}>Include mixed equilibria</button></p>`
      : nothing;
  }

  private sliders(): Content {
    const parameters = Object.entries(this.game.parameters ?? {}).map(([name, value]) =>
      this.slider(name, value, sliderAround(2.5 * value), (draft, next) =>
        Object.assign(draft.game.parameters ?? {}, { [name]: next }),
      ),
    );
    return [
      parameters,
      checkbox(
        "Include mixed equilibria",
        this.game.equilibria === "all",
        (mixed) => this.countMixed(mixed),
        locked(this.scenario, "sliders"),
      ),
    ];
  }

  private get ties(): Ties {
    const counts = this.game.actions.map(({ payoffs }) => actionCounts(payoffs).slice(2));
    const slice = range(Math.max(...counts.map(({ length }) => length))).map((k) =>
      Math.min(this.slice[k] ?? 0, ...counts.map((each) => (each[k] ?? Infinity) - 1)),
    );
    return {
      common: !this.untied.common && payoffsInCommon(this.game),
      shared: !this.untied.shared && oneLeaderMatrix(this.game),
      slice,
    };
  }

  private matrices(): Content {
    const { game, ties } = this;
    const first = at(game.actions, 0);
    const followers = followerNames(game.followerNames, first.payoffs);
    const slicers = followers.slice(2).map((name, k) =>
      choice(
        `${name} plays`,
        at(ties.slice, k),
        [...at(actionNames(first.actionNames, first.payoffs), k + 2).entries()],
        (action) => {
          this.slice = ties.slice.with(k, action);
        },
      ),
    );
    const plans = game.actions.map(({ payoffs }, plan) => [
      this.table(followersGrid(game, plan, ties), this.planHeading(plan)),
      range(ties.common ? 0 : payoffs.length - 2).map((k) => this.table(laterFollowerGrid(game, plan, k + 2, ties))),
      ties.shared ? nothing : this.table(leaderGrid(game, plan, ties)),
    ]);
    return [
      slicers.length > 0 ? html`<div class="row">${slicers}</div>` : nothing,
      html`<div class="matrices">${plans}${ties.shared ? this.table(leaderGrid(game, 0, ties)) : nothing}</div>`,
      marksKey(followers),
      ties.shared
        ? html`<p class="note">A corner number in the leader’s matrix is a plan under which that cell is an equilibrium.</p>`
        : nothing,
      this.gameLocked ? nothing : this.structure(),
    ];
  }

  private planHeading(plan: number): Content {
    const name = at(planNames(this.game), plan);
    if (this.gameLocked) return `${name}: followers’ payoffs`;
    const rename = (event: Event): unknown =>
      this.store.edit((draft) => Object.assign(at(draft.game.actions, plan), { name: fieldOf(event).value }));
    const remove = (): unknown =>
      this.store.edit((draft) => {
        draft.game.actions.splice(plan, 1);
        delete draft.view?.action;
      });
    return html`<span class="box title"><span aria-hidden="true">${name}</span><input size="1" maxlength="200" aria-label="Name of plan ${plan + 1}" .value=${live(name)} @change=${rename} /></span>
      <small>followers’ payoffs</small>
      <button class="quiet" aria-label="Remove ${name}" title="Remove ${name}" ?disabled=${this.game.actions.length === 1} @click=${remove}>×</button>`;
  }

  private structure(): TemplateResult {
    const { common, shared } = this.ties;
    const addPlan = (): void => {
      const problem = this.store.edit(({ game: { actions } }) =>
        actions.push({ ...at(actions, actions.length - 1), name: `Plan ${actions.length + 1}` }),
      );
      if (problem) this.tell("sp-notice", `No plan was added: the game ${problem.reason}.`);
    };
    const tieFollowers = (tied: boolean): void => {
      this.untied = { ...this.untied, common: !tied };
      if (!tied) return;
      this.store.edit((draft) => {
        for (const action of draft.game.actions) action.payoffs.fill(at(action.payoffs, 0));
        this.forgetWeights(draft);
      });
    };
    const tieLeader = (tied: boolean): void => {
      this.untied = { ...this.untied, shared: !tied };
      const copyFirst = ({ game: { actions } }: Selection): void => {
        for (const action of actions) action.leaderPayoffs = at(actions, 0).leaderPayoffs;
      };
      if (tied && this.store.edit(copyFirst))
        this.tell("sp-notice", "The plans can share one leader matrix only when they are the same size.");
    };
    return html`<div class="row">
      <button @click=${addPlan}>Add a plan</button>
      ${checkbox("Followers get the same payoff", common, tieFollowers)} ${checkbox("One leader matrix for all plans", shared, tieLeader)}
    </div>`;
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
        scenario.title ?? "",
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
      const play = { seed: Page.freshSeed(), shown: 1 };
      const grow = (): void => {
        if (this.play?.seed !== play.seed || this.play.shown >= ROUNDS) return;
        this.play = { ...play, shown: Math.min(ROUNDS, Math.ceil(this.play.shown * 1.03)) };
        requestAnimationFrame(grow);
      };
      this.play = matchMedia("(prefers-reduced-motion: reduce)").matches ? { ...play, shown: ROUNDS } : play;
      grow();
    };
    return [
      html`<p class="row"><button class="primary" ?disabled=${locked(scenario, "run")} @click=${start}>Play ${figure(ROUNDS)} rounds</button>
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
        : `${names[picked]} earns ${figure(earned)} on average. ${earned === best ? "No plan earns more." : "Another plan earns more."}`;
    const check = (): void => {
      if (this.exercise === "trying") this.exercise = "checked";
      this.tell("sp-result", {
        sentence: feedback,
        result: { action: picked, objective: earned, optimal: earned === best },
      });
    };
    return [
      html`<fieldset class="row"><legend>Which plan earns the leader the most, on average?</legend>
        ${names.map((name, plan) => html`<label class="check"><input type="radio" name="plan" .checked=${live(plan === picked)} @change=${() => pick(plan)} />${name}</label>`)}
      </fieldset>`,
      this.exercise === "trying" || !feedback ? nothing : html`<p class="verdict">${feedback}</p>`,
      attemptActions(this.scenario, earned === undefined ? undefined : check, () => {
        this.exercise = "revealed";
      }),
    ];
  }
}
