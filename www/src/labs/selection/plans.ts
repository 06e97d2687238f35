import { html, nothing, type TemplateResult } from "lit";
import { property, state } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import type { SelectionGame } from "#wasm";
import type { Answer } from "../../engine/queries";
import { at, range } from "../../state/scenario";
import type { MenuItem } from "../../ui/menu";
import { type Content, checkbox, choice, pending } from "../../ui/parts";
import { element, fieldOf } from "../../ui/view";
import { equilibriumList } from "../equilibria";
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
  type Sharing,
} from "./grids";
import { forgetWeights } from "./weights";

/** The plans' matrices, and the ways to share, add and remove them. */
@element("sp-plans")
export class Plans extends LabView<Selection> {
  /** Absent while an exercise hides them. */
  @property({ attribute: false }) lists?: Answer<"listEquilibria">;
  /** Whether the user has separated matrices that are still equal. */
  @state() private separated = { samePayoffs: false, sameLeader: false };
  @state() private slice: number[] = [];

  private get game(): SelectionGame {
    return this.scenario.game;
  }

  private get sharing(): Sharing {
    const counts = this.game.actions.map(({ payoffs }) => actionCounts(payoffs).slice(2));
    const slice = range(Math.max(...counts.map(({ length }) => length))).map((k) =>
      Math.min(this.slice[k] ?? 0, ...counts.map((each) => (each[k] ?? Infinity) - 1)),
    );
    return {
      samePayoffs: !this.separated.samePayoffs && payoffsInCommon(this.game),
      sameLeader: !this.separated.sameLeader && oneLeaderMatrix(this.game),
      slice,
    };
  }

  protected override render(): Content {
    const { game, sharing } = this;
    const first = at(game.actions, 0);
    const followers = followerNames({ ...game, ...first });
    const slicers = followers.slice(2).map((name, k) =>
      choice(`${name} plays`, at(sharing.slice, k), [...at(actionNames(first), k + 2).entries()], (action) => {
        this.slice = sharing.slice.with(k, action);
      }),
    );
    const plans = game.actions.map(({ payoffs }, plan) => {
      const later = range(sharing.samePayoffs ? 0 : payoffs.length - 2);
      const model = { ...followersGrid(game, plan, sharing), menu: [this.removal(plan)] };
      return [
        this.table(model, this.planHeading(plan), this.equilibria(plan)),
        later.map((k) => this.table(laterFollowerGrid(game, plan, k + 2, sharing))),
        sharing.sameLeader ? nothing : this.table(leaderGrid(game, plan, sharing), "The leader’s payoffs"),
      ];
    });
    const key = html`<div class="stack beside">
      ${marksKey({ ...game, ...first })}
      <p class="note hint">Each plan shows the followers’ payoffs.${sharing.sameLeader ? " A green badge names the plan that makes a cell an equilibrium." : ""}</p>
    </div>`;
    return [
      slicers.length > 0 ? html`<div class="row">${slicers}</div>` : nothing,
      html`<div class="matrices">${sharing.sameLeader ? plans : plans.map((plan) => html`<div class="plan">${plan}</div>`)}</div>`,
      html`<div class="matrices">${sharing.sameLeader ? this.table(leaderGrid(game, 0, sharing)) : nothing}${key}</div>`,
      this.gameLocked ? nothing : this.structure(),
    ];
  }

  private equilibria(plan: number): Content {
    const { lists } = this;
    const [list, listed] = [lists?.value?.[plan], (lists?.inputs?.[0] as Selection | undefined)?.game.actions[plan]];
    return (
      lists &&
      pending(
        lists,
        list && listed && equilibriumList(list, actionNames(listed), "Equilibria", this.game.rationality !== undefined),
      )
    );
  }

  private removal(plan: number): MenuItem {
    const act = (): unknown =>
      this.store.edit((draft) => {
        draft.game.actions.splice(plan, 1);
        delete draft.view?.action;
      });
    return { name: `Remove ${planNames(this.game)[plan]}`, disabled: this.game.actions.length === 1, act };
  }

  private planHeading(plan: number): Content {
    const name = at(planNames(this.game), plan);
    if (this.gameLocked) return name;
    const rename = (event: Event): unknown =>
      this.store.edit((draft) => Object.assign(at(draft.game.actions, plan), { name: fieldOf(event).value }));
    return html`<span class="unseen">${name}</span><span class="box title"><span aria-hidden="true">${name}</span><input size="1" maxlength="200" aria-label="Name of plan ${plan + 1}" .value=${live(name)} @change=${rename} /></span>`;
  }

  private structure(): TemplateResult {
    const { samePayoffs, sameLeader } = this.sharing;
    const addPlan = (): void =>
      this.editOrTell(
        ({ game: { actions } }) =>
          actions.push({ ...at(actions, actions.length - 1), name: `Plan ${actions.length + 1}` }),
        (reason) => `No plan was added: the game ${reason}.`,
      );
    const sharePayoffs = (shared: boolean): void => {
      this.separated = { ...this.separated, samePayoffs: !shared };
      if (!shared) return;
      this.store.edit((draft) => {
        for (const action of draft.game.actions) action.payoffs.fill(at(action.payoffs, 0));
        forgetWeights(draft);
      });
    };
    const shareLeader = (shared: boolean): void => {
      this.separated = { ...this.separated, sameLeader: !shared };
      const copyFirst = ({ game: { actions } }: Selection): void => {
        for (const action of actions) action.leaderPayoffs = at(actions, 0).leaderPayoffs;
      };
      if (shared)
        this.editOrTell(copyFirst, () => "The plans can share one leader matrix only when they are the same size.");
    };
    return html`<details class="structure"><summary>Plans</summary><div class="row">
      <button @click=${addPlan}>Add a plan</button>
      ${checkbox("Followers get the same payoff", samePayoffs, sharePayoffs)} ${checkbox("One leader matrix for all plans", sameLeader, shareLeader)}
    </div></details>`;
  }
}
