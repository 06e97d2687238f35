import { html, nothing } from "lit";
import { state } from "lit/decorators.js";
import type { SubsidyGame } from "#wasm";
import type { GridAxis } from "../../grid/model";
import type { Figure } from "../../plot/figure";
import { barFigure, heatFigure } from "../../plot/figures";
import { plot } from "../../plot/plot";
import { at } from "../../state/scenario";
import { pathOf, shapeOf, sizeOf } from "../../state/tensor";
import { type Content, choice, textField } from "../../ui/parts";
import { element } from "../../ui/view";
import { ContinuousLab } from "../continuous/lab";
import type { Outcome } from "../continuous/outcome";
import { profileSeries } from "../continuous/outcome";
import type { Wording } from "../continuous/sentences";
import type { StrategyLayout } from "../continuous/strategy";
import { actionCounts, actionNames, followerNames, marksKey } from "../normal-form";
import { asSelection } from "../selection/convert";
import { subsidySliders } from "../sliders";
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

/** The heat map shows one row per follower and action while the others have at most this many joint actions. */
const MOST_HEAT_COLUMNS = 400;

@element("sp-subsidy-lab")
export class SubsidyLab extends ContinuousLab<Subsidies> {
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
      budget: game.budget,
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

  protected editor(): Content {
    const { game } = this.scenario;
    const tables = payoffGrids(game, this.sliceOf(game)).map((model) => this.table(model));
    return this.gameCard(subsidySliders(this.store), [
      this.slicers(),
      html`<div class="matrices">${tables}</div>`,
      marksKey(followerNames(game), "Pure equilibrium before subsidies"),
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
    const change = (edit: (draft: Subsidies) => void) => (): void => {
      const problem = this.store.edit(edit);
      if (problem) this.emit("sp-notice", `Nothing was changed: ${problem.reason}.`);
    };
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
    return html`<details><summary>Followers</summary><div class="stack">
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

  protected pictures(outcome: Outcome<Subsidies>): Content {
    const { scenario, now } = outcome;
    const mixes = barFigure(
      "The followers’ mixes",
      "Action",
      this.variableNames(scenario),
      { label: "Chance", range: [0, 1] },
      profileSeries(outcome),
    );
    const many = now.profile.flat().length > 10;
    const codes = now.profile.flatMap((mix, i) => mix.map((_, action) => `${i + 1}.${action + 1}`));
    const wide = many || now.profile.length > 2;
    const x = { ...mixes.x, label: "Follower and action, by number", categories: codes };
    return [
      plot(many ? { ...mixes, x, y: { label: "Chance", include: 0 } } : mixes, wide),
      plot(this.heatMap(outcome), wide),
    ];
  }

  /** A row for each follower and action of the first follower; a column for each joint action of the rest. */
  private heatMap({ scenario: { game }, now }: Outcome<Subsidies>): Figure {
    const followers = followerNames(game);
    const [first = [], ...rest] = actionNames(game);
    const whole = sizeOf(rest.map(({ length }) => length)) <= MOST_HEAT_COLUMNS;
    const slice = this.sliceOf(game);
    const joint = whole
      ? rest.reduce((all, names) => all.flatMap((start) => names.map((name) => `${start}, ${name}`)))
      : at(rest, 0).slice(0, MOST_HEAT_COLUMNS);
    const shownFirst = first.slice(0, 100);
    const rows = {
      label: `Paid to, when ${followers[0]} plays`,
      names: followers.flatMap((name) => shownFirst.map((action) => `${name}: ${action}`)),
    };
    const columns = {
      label: `${followers.slice(1, whole ? undefined : 2).join(", ")} ${whole && rest.length > 1 ? "play" : "plays"}`,
      names: joint,
    };
    const partial = !whole || shownFirst.length < first.length;
    const heat = heatFigure(partial ? "Subsidies, in part of the game" : "Subsidies", rows, columns, (row, column) => {
      const [follower, action] = [Math.floor(row / shownFirst.length), row % shownFirst.length];
      const entry = whole
        ? subsidyIndex(game, follower, [action]) + column
        : subsidyIndex(game, follower, [action, column, ...slice]);
      return now.strategy[entry] ?? 0;
    });
    // Where names would not fit along an axis, numbers stand for them; the pointer and the table keep the names.
    const counts = rest.map(({ length }) => length).slice(0, whole ? undefined : 1);
    const columnCodes = joint.map((_, k) =>
      pathOf(counts, k)
        .map((action) => action + 1)
        .join(","),
    );
    const rowCodes = followers.flatMap((_, i) => shownFirst.map((_, action) => `${i + 1}.${action + 1}`));
    return {
      ...heat,
      x: joint.length > 4 ? { ...heat.x, label: `${columns.label}, by number`, categories: columnCodes } : heat.x,
      y: rowCodes.length > 10 ? { ...heat.y, label: "Payee and first action", categories: rowCodes } : heat.y,
    };
  }
}
