import { html, nothing } from "lit";
import { state } from "lit/decorators.js";
import type { SubsidyGame } from "#wasm";
import { flat } from "../../engine/flat";
import { PageModel, withFreed } from "../../engine/solver";
import type { GridAxis } from "../../grid/model";
import { WINDOW } from "../../grid/tools";
import { plot } from "../../plot/plot";
import { at } from "../../state/scenario";
import { shapeOf, sizeOf } from "../../state/tensor";
import { type Content, choice, textField } from "../../ui/parts";
import { element } from "../../ui/view";
import { ContinuousLab } from "../continuous/lab";
import type { Outcome, OutcomeFigure } from "../continuous/outcome";
import type { Wording } from "../continuous/sentences";
import type { StrategyLayout } from "../continuous/strategy";
import { actionCounts, actionNames, followerNames, marksKey } from "../normal-form";
import { asSelection } from "../selection/convert";
import { type GameSlider, subsidySliders } from "../sliders";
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

@element("sp-subsidy-lab")
export class SubsidyLab extends ContinuousLab<Subsidies> {
  protected override readonly amount = "subsidy";
  @state() private chosenSlice: number[] = [];

  /** The actions of the followers past the second. */
  private sliceOf(game: SubsidyGame): number[] {
    return actionCounts(game.payoffs)
      .slice(2)
      .map((count, k) => Math.min(this.chosenSlice[k] ?? 0, count - 1));
  }

  protected words({ game }: Subsidies): Wording {
    return {
      objective: "welfare",
      incentives: "subsidies",
      terms: "Each is paid only when its cell is played, and the budget limits the average.",
      budget: game.budget,
      imperfect:
        "These followers favour better actions but do not always play the best, so they may gain by switching to it.",
      doing: (_, spent) => `Paying ${spent}`,
    };
  }

  protected strategyLength(): number {
    return sizeOf(shapeOf(this.scenario.game.payoffs));
  }

  protected entryName({ game }: Subsidies, entry: number): string {
    return subsidyName(game, entry);
  }

  protected variableNames({ game }: Subsidies): string[] {
    const followers = followerNames(game);
    return actionNames(game).flatMap((names, i) => names.map((name) => `${followers[i]}: ${name}`));
  }

  protected override sliders(): GameSlider[] {
    return subsidySliders(this.scenario.game);
  }

  protected editor(): Content {
    const { game } = this.scenario;
    const tables = payoffGrids(game, this.sliceOf(game)).map((model) => this.table(model));
    return this.gameCard(nothing, [
      this.slicers(),
      html`<div class="matrices">${tables}</div>`,
      marksKey(game),
      equilibriaWithoutSubsidies(this.queries, this.scenario),
      this.gameLocked ? nothing : this.followers(),
    ]);
  }

  private slicers(): Content {
    const { game } = this.scenario;
    const slice = this.sliceOf(game);
    const slicers = slice.map((action, k) => {
      const { title, names } = actionAxis(game, k + 2);
      return choice(`Slice where ${title} plays`, action, [...names.entries()], (picked) => {
        this.chosenSlice = slice.with(k, picked);
      });
    });
    return slicers.length > 0 ? html`<div class="row">${slicers}</div>` : nothing;
  }

  private followers(): Content {
    const { game } = this.scenario;
    const slice = this.sliceOf(game);
    const change = (edit: (draft: Subsidies) => void) => (): void =>
      this.editOrTell(edit, (reason) => `Nothing was changed: ${reason}.`);
    const followers = followerNames(game);
    const names = followers.map((name, i) => {
      const rename = (text: string): unknown =>
        this.store.edit((draft) => Object.assign(draft.game, { followerNames: followers.with(i, text) }), `name ${i}`);
      const axis = actionAxis(game, i);
      const resize = html`<button @click=${change((draft) => axis.add?.(draft))}>Add an action for ${name}</button>
        <button ?disabled=${axis.names.length < 2} @click=${change((draft) => axis.remove?.(draft, at(slice, i - 2)))}>Remove ${axis.names[slice[i - 2] ?? 0]}</button>`;
      return html`<div class="row">${textField(`Follower ${i + 1}`, game.followerNames?.[i] ?? name, rename)}${i < 2 ? nothing : resize}</div>`;
    });
    const openInSelection = (): void => this.emit("sp-open", asSelection(this.scenario));
    return html`<details class="structure"><summary>Followers</summary><div class="stack">
      ${names}
      <div class="row">
        <button @click=${change(addFollower)}>Add a follower</button>
        <button ?disabled=${slice.length === 0} @click=${change((draft) => removeFollower(draft, slice.at(-1) ?? 0))}>Remove the last</button>
        ${this.scenario.view?.embed ? nothing : html`<button @click=${openInSelection}>Use in “Which equilibrium?”</button>`}
      </div>
    </div></details>`;
  }

  protected strategyLayouts(): StrategyLayout<Subsidies>[] {
    const { game } = this.scenario;
    const slice = this.sliceOf(game);
    const fixedAxis = (i: number): GridAxis<Subsidies> => ({
      title: followerNames(game)[i],
      names: at(actionNames(game), i),
    });
    return gridOwners(game).map(({ first, owners, parts }) => ({
      label: `Subsidies to ${owners}`,
      rows: fixedAxis(0),
      columns: fixedAxis(1),
      parts,
      entry: (row, column, part) => subsidyIndex(game, first + part, [row, column, ...slice]),
    }));
  }

  protected mainFigure(outcome: Outcome<Subsidies>): OutcomeFigure {
    const { scenario, before, now } = outcome;
    if (!isTwoByTwo(scenario.game)) return mixesFigure(outcome, this.variableNames(scenario));
    // On this thread, since that is quick and the curves must move with the dot.
    return withFreed(new PageModel(scenario), (model) =>
      squareFigure(outcome, model.mixResponses(flat(before.strategy)), model.mixResponses(flat(now.strategy))),
    );
  }

  protected morePlots(outcome: Outcome<Subsidies>): Content {
    const { scenario } = outcome;
    const [rows = 0, columns = 0, ...later] = actionCounts(scenario.game.payoffs);
    const tableShowsAll = later.length === 0 && rows <= WINDOW.rows && columns <= WINDOW.columns;
    return tableShowsAll ? nothing : plot(subsidiesFigure(outcome, this.sliceOf(scenario.game)), true);
  }
}
