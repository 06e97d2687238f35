// What the labs with payoff matrices share.

import { html, type TemplateResult } from "lit";
import type { Tensor } from "#wasm";
import { attempt } from "../engine/problem";
import { PageMatrix } from "../engine/solver";
import type { CellMarks } from "../grid/model";
import { namesOr, range } from "../state/scenario";
import { flatIndex, shapeOf, sizeOf } from "../state/tensor";

/** Past this many payoffs, marking best responses would make typing lag. */
const MOST_MARKED = 100_000;

const marked = new WeakMap<Tensor, boolean[]>();

/** Each follower's number of actions. */
export const actionCounts = (payoffs: Tensor): number[] => shapeOf(payoffs).slice(1);

export const followerNames = (names: string[] | undefined, payoffs: Tensor): string[] =>
  namesOr(names, payoffs.length, "Follower");

export function actionNames(names: string[][] | undefined, payoffs: Tensor): string[][] {
  return actionCounts(payoffs).map((count, follower) => namesOr(names?.[follower], count, "Action"));
}

export function cellMarks(payoffs: Tensor, parameters: Record<string, number>, cell: number[]): CellMarks {
  const shape = shapeOf(payoffs);
  if (sizeOf(shape) > MOST_MARKED) return {};
  // If marking crashes, the table goes without marks and can still be edited.
  if (!marked.has(payoffs) && attempt(() => marked.set(payoffs, PageMatrix.bestResponses(payoffs, parameters))))
    marked.set(payoffs, []);
  const marks = marked.get(payoffs) ?? [];
  const best = range(payoffs.length).map((follower) => marks[flatIndex(shape, [follower, ...cell])] ?? false);
  return { best, equilibrium: best.every(Boolean) };
}

export function marksKey([first, second]: string[], equilibrium = "Equilibrium"): TemplateResult {
  return html`<ul class="legend">
    <li><i class="key best-first"></i>${first}’s best response</li>
    <li><i class="key best-second"></i>${second}’s best response</li>
    <li><i class="key equilibrium"></i>${equilibrium}</li>
  </ul>`;
}
