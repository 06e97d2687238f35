import { html, nothing } from "lit";
import type { SubsidyGame } from "#wasm";
import { flat } from "../../engine/flat";
import { PageModel, withFreed } from "../../engine/solver";
import type { GridAxis } from "../../grid/model";
import { WINDOW } from "../../grid/tools";
import { at, isEmbed, locked } from "../../state/scenario";
import type { Store } from "../../state/store";
import { shapeOf, sizeOf } from "../../state/tensor";
import { type Content, choice, textField } from "../../ui/parts";
import { emit } from "../../ui/view";
import type { ContinuousParts } from "../continuous/parts";
import type { StrategyLayout } from "../continuous/strategy";
import { table, withholdsMarks } from "../editor";
import { actionCounts, actionFields, actionNames, followerNames, marksKey, sliced } from "../normal-form";
import type { Plotted } from "../pictures";
import { asSelection } from "../selection/convert";
import { subsidySliders } from "../sliders";
import { equilibriaWithoutSubsidies } from "./equilibria";
import { isTwoByTwo, mixesFigure, squareFigure, subsidiesFigure } from "./figures";
import {
  actionAxis,
  addFollower,
  gridOwners,
  payoffGrids,
  removeFollower,
  type Subsidies,
  subsidyIndex,
  subsidyName,
} from "./grids";

/** The actions on show of the followers past the second. */
const sliceOf = (store: Store, { payoffs }: SubsidyGame): number[] =>
  actionCounts(payoffs)
    .slice(2)
    .map((count, k) => Math.min(store.result<number[]>("slice")?.[k] ?? 0, count - 1));

function variableNames({ game }: Subsidies): string[] {
  const followers = followerNames(game);
  return actionNames(game).flatMap((names, i) => names.map((name) => `${followers[i]}: ${name}`));
}

function followers(store: Store<Subsidies>, slice: number[]): Content {
  const { game } = store.scenario;
  const change = (edit: (draft: Subsidies) => void) => (): void => store.editOrTell(edit);
  const rows = followerNames(game).map((name, i, all) => {
    const rename = (text: string): unknown =>
      store.edit((draft) => Object.assign(draft.game, { followerNames: all.with(i, text) }), `name ${i}`);
    const [axis, shown = 0] = [actionAxis(game, i), slice[i - 2]];
    const actions = html`${actionFields(store, axis, shown)}<button @click=${change((draft) => axis.add?.(draft))}>Add an action for ${name}</button>
      <button ?disabled=${axis.names.length < 2} @click=${change((draft) => axis.remove?.(draft, shown))}>Remove ${axis.names[shown]}</button>`;
    return html`<div class="row">${textField(`Follower ${i + 1}`, game.followerNames?.[i] ?? name, rename)}${i < 2 ? nothing : actions}</div>`;
  });
  const openInSelection = ({ target }: Event): void => emit(target, "sp-open", asSelection(store.scenario));
  return html`<details class="structure"><summary>Followers</summary><div class="stack">
    ${rows}
    <div class="row">
      <button @click=${change(addFollower)}>Add a follower</button>
      <button ?disabled=${slice.length === 0} @click=${change((draft) => removeFollower(draft, slice.at(-1) ?? 0))}>Remove the last</button>
      ${isEmbed(store.scenario) ? nothing : html`<button @click=${openInSelection}>Use in “Which equilibrium?”</button>`}
    </div>
  </div></details>`;
}

export const parts: ContinuousParts<Subsidies> = {
  words: ({ game }) => ({
    objective: "welfare",
    incentives: "subsidies",
    terms: "Each is paid only when its cell is played, and the budget limits the average.",
    budget: game.budget,
    imperfect:
      "These followers favour better actions but do not always play the best, so they may gain by switching to it.",
    doing: (_, spent) => `Paying ${spent}`,
  }),
  sliders: ({ game }) => subsidySliders(game),
  editor(store, queries) {
    const { scenario } = store;
    const slice = sliceOf(store, scenario.game);
    const slicers = slice.map((action, k) => {
      const { title, names } = actionAxis(scenario.game, k + 2);
      return choice(`Slice where ${title} plays`, action, [...names.entries()], (picked) =>
        store.pick("slice", slice.with(k, picked)),
      );
    });
    const tables = [
      slicers.length > 0 ? html`<div class="row screen-only">${slicers}</div>` : nothing,
      html`<div class="matrices">${gridOwners(scenario.game).map((_, k) =>
        table(
          store,
          sliced(scenario.game, slice, (each) => at(payoffGrids(scenario.game, each), k)),
        ),
      )}</div>`,
      marksKey(scenario.game),
      withholdsMarks(store) ? nothing : equilibriaWithoutSubsidies(queries, scenario),
      locked(scenario, "game") ? nothing : followers(store, slice),
    ] satisfies Content;
    return { tables };
  },
  strategyLength: ({ game }) => sizeOf(shapeOf(game.payoffs)),
  strategyLayouts(store) {
    const { game } = store.scenario;
    const shown = sliceOf(store, game);
    const fixedAxis = (i: number): GridAxis<Subsidies> => ({
      title: followerNames(game)[i],
      names: at(actionNames(game), i),
    });
    return gridOwners(game).map(({ first, owners, parts }) =>
      sliced(
        game,
        shown,
        (slice): StrategyLayout<Subsidies> => ({
          label: `Subsidies to ${owners}`,
          rows: fixedAxis(0),
          columns: fixedAxis(1),
          parts,
          slice,
          entry: (row, column, part) => subsidyIndex(game, first + part, [row, column, ...slice]),
        }),
      ),
    );
  },
  entryName: ({ game }, entry) => subsidyName(game, entry),
  amount: "subsidy",
  variableNames,
  followerNames: ({ game }) => followerNames(game),
  ownConstraint: "chances add up to 1",
  picture({ outcome }) {
    const { scenario, before, now } = outcome;
    if (!isTwoByTwo(scenario.game)) return { figure: mixesFigure(outcome, variableNames(scenario)) };
    // On this thread, since that is quick and the curves must move with the dot.
    return withFreed(new PageModel(scenario), (model) => ({
      figure: squareFigure(outcome, model.mixResponses(flat(before.strategy)), model.mixResponses(flat(now.strategy))),
    }));
  },
  morePlots({ store, outcome }) {
    const { game } = outcome.scenario;
    const [rows = 0, columns = 0, ...later] = actionCounts(game.payoffs);
    const tableShowsAll = later.length === 0 && rows <= WINDOW.rows && columns <= WINDOW.columns;
    const plot = (): Plotted => ({ figure: subsidiesFigure(outcome, sliceOf(store, game)) });
    return [!tableShowsAll && { name: "subsidies", about: "The subsidies, as shades", wide: true, plot }];
  },
};
