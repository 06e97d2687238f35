import { html, nothing, type TemplateResult } from "lit";
import { state } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import type { SelectionGame } from "#wasm";
import { at, range } from "../../state/scenario";
import { type Content, checkbox, choice } from "../../ui/parts";
import { element, fieldOf } from "../../ui/view";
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
import { forgetWeights } from "./weights";

/** The plans' matrices, and the ways to tie, add and remove them. */
@element("sp-plans")
export class Plans extends LabView<Selection> {
  /** Whether the user has untied matrices that are still equal. */
  @state() private untied = { common: false, shared: false };
  @state() private slice: number[] = [];

  private get game(): SelectionGame {
    return this.scenario.game;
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

  protected override render(): Content {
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
      html`<div class="matrices">${ties.shared ? plans : plans.map((plan) => html`<div class="matrices plan">${plan}</div>`)}${ties.shared ? this.table(leaderGrid(game, 0, ties)) : nothing}</div>`,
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
        forgetWeights(draft);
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
}
