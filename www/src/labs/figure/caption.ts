// A figure's caption: plain text in which each formula in braces is replaced by its value.

import { html } from "lit";
import { tryTo } from "../../engine/problem";
import { PageFormula } from "../../engine/solver";
import { listed, rounded } from "../../ui/format";
import type { Content } from "../../ui/parts";

/** What a caption may use, by name. One that has no value just now is `undefined`. */
export type Numbers = Record<string, number | undefined>;

/** In braces, this stands for the lab's own sentence. */
export const SENTENCE = "sentence";

const MOST_LISTED = 24;

/** `numbers` with the names stem1, stem2, and so on. */
export const numbered = (stem: string, values: number[] = []): Numbers =>
  Object.fromEntries(values.slice(0, 1000).map((value, k) => [stem + (k + 1), value]));

export function namesText(numbers: Numbers): string {
  const names = Object.keys(numbers);
  return listed(names.length > MOST_LISTED ? [...names.slice(0, MOST_LISTED), "others"] : names);
}

/** Throws if the formula is wrong, and gives no value if it only has none here. */
function formulaValue(formula: string, numbers: Numbers): number | undefined {
  const declared = Object.keys(numbers);
  PageFormula.typeset(formula, declared);
  const used = PageFormula.namesIn(formula, declared).flatMap(([, name]) => (declared.includes(name) ? [name] : []));
  const { value, problem } = tryTo(() =>
    PageFormula.boundValue(formula, Object.fromEntries(used.map((name) => [name, numbers[name] ?? 1])), {}),
  );
  if (problem?.kind === "unknownName") throw new Error(`it may use ${namesText(numbers)}`);
  return used.every((name) => numbers[name] !== undefined) ? value : undefined;
}

export function caption(text: string, sentence: string, numbers: Numbers): { words: Content; mistake?: string } {
  let mistake: string | undefined;
  const words = text.split(/\{([^{}]+)\}/).map((piece, k) => {
    if (k % 2 === 0) return piece;
    if (piece.trim() === SENTENCE) return sentence;
    const { value, problem } = tryTo(() => formulaValue(piece, numbers));
    mistake ??= problem && `The caption’s {${piece}} has no value: ${problem.reason}.`;
    return html`<b>${rounded(value)}</b>`;
  });
  return { words, mistake };
}
