// What the labs with payoff matrices share.

import { html, nothing } from "lit";
import type { Scenario, Tensor } from "#wasm";
import { tryTo } from "../engine/problem";
import { PageMatrix } from "../engine/solver";
import type { CellMarks, GridAxis, Slices } from "../grid/model";
import { at, namesOr, nextName, range } from "../state/scenario";
import type { Store } from "../state/store";
import { cut, extend, flatIndex, shapeOf, sizeOf } from "../state/tensor";
import { listed } from "../ui/format";
import { type Content, textField } from "../ui/parts";

/** Past this many payoffs, marking best responses would make typing lag. */
const MOST_MARKED = 100_000;

const marked = new WeakMap<Tensor, boolean[]>();

/** Each follower's number of actions. */
export const actionCounts = (payoffs: Tensor): number[] => shapeOf(payoffs).slice(1);

export const followerNames = (game: { followerNames?: string[]; payoffs: Tensor }): string[] =>
  namesOr(game.followerNames, game.payoffs.length, "Follower");

/** A subsidy game, or one plan of a selection game. */
interface Matrix {
  payoffs: Tensor;
  actionNames?: string[][];
}

export const actionNames = (matrix: Matrix): string[][] =>
  actionCounts(matrix.payoffs).map((count, follower) => namesOr(matrix.actionNames?.[follower], count, "Action"));

/** The table that `make` gives for the slice on show, which knows its other slices. */
export function sliced<Table>(
  game: Matrix & { followerNames?: string[] },
  shown: number[],
  make: (slice: number[]) => Table,
): Table & { slices?: Slices<Table> } {
  const counts = actionCounts(game.payoffs).slice(2);
  const slices: Slices<Table> = {
    count: sizeOf(counts),
    at(index) {
      const slice = counts.map((count, k) => Math.floor(index / sizeOf(counts.slice(k + 1))) % count);
      const plays = slice.map(
        (action, k) => `${followerNames(game)[k + 2]} plays ${actionNames(game)[k + 2]?.[action]}`,
      );
      return [listed(plays), make(slice)];
    },
  };
  return { ...make(shown), slices: counts.length > 0 ? slices : undefined };
}

/** One follower's actions in `shown`. An edit goes to each matrix that `edited` finds in the draft, and `resized` follows it up. */
export function actionsAxis<S, M extends Matrix>(
  shown: M,
  follower: number,
  edited: (draft: S) => M[],
  resized?: (matrix: M, resize: (tensor: Tensor, axis: number) => void) => void,
): GridAxis<S> {
  const edit = (draft: S, change: (names: string[]) => void, resize?: (tensor: Tensor, axis: number) => void): void => {
    for (const matrix of edited(draft)) {
      matrix.actionNames = actionNames(matrix);
      change(at(matrix.actionNames, follower));
      resize?.(matrix.payoffs, follower + 1);
      if (resize) resized?.(matrix, resize);
    }
  };
  return {
    names: at(actionNames(shown), follower),
    rename: (draft, index, name) => edit(draft, (names) => names.splice(index, 1, name)),
    add: (draft) => edit(draft, (names) => names.push(nextName("Action", names)), extend),
    remove: (draft, index) =>
      edit(
        draft,
        (names) => names.splice(index, 1),
        (tensor, axis) => cut(tensor, axis, index),
      ),
  };
}

/** A follower past the second has no side of a table to name its actions on. */
export const actionFields = <S extends Scenario>(
  store: Store<S>,
  { names, title, rename }: GridAxis<S>,
  chosen: number,
): Content =>
  textField(
    `Name of ${title}’s action ${chosen + 1}`,
    at(names, chosen),
    (text) => store.edit((draft) => rename?.(draft, chosen, text.trim())),
    200,
    "change",
  );

export function cellMarks(payoffs: Tensor, parameters: Record<string, number>, cell: number[]): CellMarks {
  const shape = shapeOf(payoffs);
  if (sizeOf(shape) > MOST_MARKED) return {};
  // If marking crashes, the table goes without marks and can still be edited.
  const marks = marked.get(payoffs) ?? tryTo(() => PageMatrix.bestResponses(payoffs, parameters)).value ?? [];
  marked.set(payoffs, marks);
  const best = range(payoffs.length).map((follower) => marks[flatIndex(shape, [follower, ...cell])] ?? false);
  return { best, equilibrium: best.every(Boolean) };
}

export function marksKey(game: { followerNames?: string[]; payoffs: Tensor }): Content {
  if (sizeOf(shapeOf(game.payoffs)) > MOST_MARKED) return nothing;
  const [first, second] = followerNames(game);
  return html`<ul class="legend marks">
    <li><i class="key best-first"></i>${first}’s best response</li>
    <li><i class="key best-second"></i>${second}’s best response</li>
    <li><i class="key equilibrium"></i>Equilibrium</li>
  </ul>`;
}
