// The plans' matrices, and the ways to share, add and remove them.

import { html, nothing, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import type { LeaderAction, Tensor } from "#wasm";
import type { Answer } from "../../engine/task";
import type { GridModel } from "../../grid/model";
import { at, locked, nextName, range, sameJson } from "../../state/scenario";
import type { Store } from "../../state/store";
import { shapeOf } from "../../state/tensor";
import { moveDrafts, type Work } from "../../state/work";
import { type Content, checkbox, choice, note, pending } from "../../ui/parts";
import { fieldOf } from "../../ui/view";
import { table, withholdsMarks } from "../editor";
import { equilibriumList } from "../equilibria";
import { actionCounts, actionFields, actionNames, followerNames, marksKey, sliced } from "../normal-form";
import {
  axis,
  followersGrid,
  laterFollowerGrid,
  leaderGrid,
  oneLeaderMatrix,
  payoffsInCommon,
  planNames,
  type Selection,
  type Sharing,
} from "./grids";

type Plans = Store<Selection>;
type Switch = "samePayoffs" | "sameLeader";

/** For each switch: the tables that it makes equal, and the one that a plan then has. */
const SHARED: Record<
  Switch,
  { part: "payoffs" | "leaderPayoffs"; common(plan: LeaderAction, first: LeaderAction): Tensor }
> = {
  samePayoffs: { part: "payoffs", common: ({ payoffs }) => payoffs.map(() => at(payoffs, 0)) },
  sameLeader: { part: "leaderPayoffs", common: (_, first) => first.leaderPayoffs },
};

function sharingOf(store: Plans): Sharing {
  const { game } = store.scenario;
  const counts = game.actions.map(({ payoffs }) => actionCounts(payoffs).slice(2));
  const slice = range(Math.max(...counts.map(({ length }) => length))).map((k) =>
    Math.min(store.result<number[]>("slice")?.[k] ?? 0, ...counts.map((each) => (each[k] ?? Infinity) - 1)),
  );
  // The user may have separated matrices that are still equal.
  const isOn = (name: Switch): boolean => !store.result(`separate ${name}`);
  return {
    samePayoffs: isOn("samePayoffs") && payoffsInCommon(game),
    sameLeader: isOn("sameLeader") && oneLeaderMatrix(game),
    slice,
  };
}

/** `lists` is absent while an exercise hides them. */
export function plansEditor(store: Plans, lists: Answer<"listEquilibria"> | undefined): TemplateResult {
  const [{ game }, sharing] = [store.scenario, sharingOf(store)];
  const first = at(game.actions, 0);
  const slicers = followerNames({ ...game, ...first })
    .slice(2)
    .map((name, k) =>
      choice(`${name} plays`, at(sharing.slice, k), [...at(actionNames(first), k + 2).entries()], (action) =>
        store.pick("slice", sharing.slice.with(k, action)),
      ),
    );
  const equilibria = (plan: number): Content => {
    const [list, listed] = [lists?.value?.[plan], (lists?.inputs?.[0] as Selection | undefined)?.game.actions[plan]];
    return lists && pending(lists, list && listed && equilibriumList(list, actionNames(listed), "Equilibria", true));
  };
  const whole = (plan: number, make: typeof followersGrid): GridModel<Selection> =>
    sliced({ ...game, ...at(game.actions, plan) }, sharing.slice, (slice) => make(game, plan, { ...sharing, slice }));
  const plans = game.actions.map(({ payoffs }, plan) => {
    const removal = {
      name: `Remove ${planNames(game)[plan]}`,
      disabled: game.actions.length === 1,
      act: () => removePlan(store, plan),
    };
    return [
      table(store, { ...whole(plan, followersGrid), menu: [removal] }, heading(store, plan), equilibria(plan)),
      range(sharing.samePayoffs ? 0 : payoffs.length - 2).map((k) =>
        table(
          store,
          whole(plan, (...[, , slice]) => laterFollowerGrid(game, plan, k + 2, slice)),
        ),
      ),
      sharing.sameLeader ? nothing : table(store, whole(plan, leaderGrid), "The leader’s payoffs"),
    ];
  });
  return html`<div class="plans stack">
    ${slicers.length > 0 ? html`<div class="row screen-only">${slicers}</div>` : nothing}
    <div class="matrices">${sharing.sameLeader ? plans : plans.map((plan) => html`<div class="plan">${plan}</div>`)}</div>
    <div class="matrices">
      ${sharing.sameLeader ? table(store, whole(0, leaderGrid)) : nothing}
      <div class="stack beside">
        ${marksKey({ ...game, ...first })}
        <p class="note hint">Each plan shows the followers’ payoffs.${sharing.sameLeader && !withholdsMarks(store) ? " A green badge names the plan that makes a cell an equilibrium." : ""}</p>
      </div>
    </div>
    ${locked(store.scenario, "game") ? nothing : structure(store, sharing)}
  </div>`;
}

/** The other plans keep the names that they had by their places. */
function removePlan(store: Plans, plan: number): void {
  const names = planNames(store.scenario.game);
  store.editOrTell((draft, { aside, drafts }) => {
    draft.game.actions = draft.game.actions.map((action, k) => ({ ...action, name: names[k] })).toSpliced(plan, 1);
    for (const name of Object.keys(SHARED)) aside[name] &&= (aside[name] as Tensor[]).toSpliced(plan, 1);
    moveDrafts(drafts, (key) => (key.startsWith(`${names[plan]}:`) ? undefined : key));
    delete draft.view?.action;
  });
}

function heading(store: Plans, plan: number): Content {
  const name = at(planNames(store.scenario.game), plan);
  if (locked(store.scenario, "game")) return name;
  const rename = (event: Event): void =>
    store.editOrTell(({ game }, { drafts }) => {
      at(game.actions, plan).name = fieldOf(event).value;
      moveDrafts(drafts, (key) => (key.startsWith(`${name}:`) ? planNames(game)[plan] + key.slice(name.length) : key));
    });
  return html`<span class="unseen">${name}</span><span class="box title"><span aria-hidden="true">${name}</span><input size="1" maxlength="200" aria-label="Name of plan ${plan + 1}" .value=${live(name)} @change=${rename} /></span>`;
}

/** The numbers that sharing replaces are set aside. They come back where the tables still have their size. */
function setShared({ game: { actions } }: Selection, { aside }: Work, name: Switch, isShared: boolean): void {
  const [{ part, common }, first, kept] = [SHARED[name], { ...at(actions, 0) }, aside[name] as Tensor[] | undefined];
  const own = actions.map((plan) => plan[part]);
  for (const [k, plan] of actions.entries()) {
    const earlier = sameJson(shapeOf(kept?.[k] ?? []), shapeOf(plan[part])) ? kept?.[k] : undefined;
    // The shared table is the first follower's, or the first plan's, with any edits since.
    const restored = name === "samePayoffs" ? earlier?.with(0, at(plan.payoffs, 0)) : k > 0 ? earlier : undefined;
    plan[part] = isShared ? common(plan, first) : (restored ?? plan[part]);
  }
  aside[name] =
    isShared &&
    !sameJson(
      own,
      actions.map((plan) => plan[part]),
    )
      ? own
      : undefined;
}

function structure(store: Plans, sharing: Sharing): TemplateResult {
  const { game } = store.scenario;
  const addPlan = (): void =>
    store.editOrTell(
      ({ game: { actions } }) =>
        actions.push({ ...at(actions, actions.length - 1), name: nextName("Plan", planNames(game)) }),
      (reason) => `No plan was added: the game ${reason}.`,
    );
  const toggle = (name: Switch, label: string): Content =>
    checkbox(label, sharing[name], (isShared) => {
      store.pick(`separate ${name}`, !isShared);
      store.editOrTell(
        (draft, work) => setShared(draft, work, name, isShared),
        () => "The plans can share one leader matrix only when they are the same size.",
      );
    });
  const later = sharing.slice.map((action, k) =>
    actionFields(store, axis(game, 0, k + 2, { ...sharing, sameLeader: true }), action),
  );
  const isAside = (["samePayoffs", "sameLeader"] as const).some((name) => sharing[name] && store.work.aside[name]);
  return html`<details class="structure"><summary>Plans</summary><div class="stack">
    <div class="row">
      <button @click=${addPlan}>Add a plan</button>
      ${toggle("samePayoffs", "Followers get the same payoff")} ${toggle("sameLeader", "One leader matrix for all plans")}
    </div>
    ${note(isAside ? "The payoffs that differed are set aside in this browser. They come back when you clear the box." : "")}
    ${later.length > 0 ? html`<div class="row">${later}</div>` : nothing}
  </div></details>`;
}
