// The list of equilibria under a payoff matrix.

import { html, nothing, type TemplateResult } from "lit";
import type { EquilibriumList } from "#wasm";
import { at } from "../state/scenario";
import { fold } from "../ui/fold";
import { rounded } from "../ui/format";
import type { Content } from "../ui/parts";

/** One equilibrium: each follower's chance of each action, as exact fractions. */
type Profile = string[][];

/** A longer list has its end folded. */
const MOST_UNFOLDED = 8;

const isPure = (profile: Profile): boolean => profile.every((mix) => mix.includes("1"));

const inWords = (mix: string[], actions: string[]): string =>
  mix
    .flatMap((chance, k) => (chance === "0" ? [] : [chance === "1" ? actions[k] : `${chance} ${actions[k]}`]))
    .join(" + ");

/** `actions` holds each follower's names. `heading` says what the list is of. */
export function equilibriumList(list: EquilibriumList, actions: string[][], heading: string, folded = false): Content {
  const { profiles, count } = list;
  const mixed = profiles.filter((profile) => !isPure(profile));
  // Many short mixes are easier to compare as rows of numbers.
  const asVectors = mixed.length > 2 && actions.every(({ length }) => length <= 4);
  const item = (profile: Profile): TemplateResult => {
    const mixes = profile.map((mix, follower) => {
      const words = inWords(mix, at(actions, follower));
      const vector = asVectors && !isPure(profile);
      return html`<span class="follower-${follower}" title=${vector ? words : nothing}>${vector ? `(${mix.join(", ")})` : words}${follower < profile.length - 1 ? ", " : ""}</span>`;
    });
    return html`<li class=${isPure(profile) ? "" : "mixed"}>${mixes}</li>`;
  };
  const rest = profiles.slice(MOST_UNFOLDED);
  const body = (): Content => [
    count > 0 ? html`<ul>${profiles.slice(0, MOST_UNFOLDED).map(item)}</ul>` : nothing,
    rest.length > 0 ? fold(`${rest.length} more`, () => html`<ul>${rest.map(item)}</ul>`) : nothing,
    caveats(list).map((caveat) => html` <p>${caveat}</p>`),
  ];
  const summary = tally(list, mixed.length, heading);
  return html`<div class="equilibria" role="group" aria-label=${heading}>
    ${folded ? fold(summary, body) : [html`<p>${summary}</p>`, body()]}
  </div>`;
}

function tally({ profiles, count, complete }: EquilibriumList, mixed: number, heading: string): string {
  if (count === 0) return `${heading}: none is pure`;
  if (count > profiles.length)
    return `${heading}: the first ${profiles.length} of ${complete ? "" : "at least "}${rounded(count, 7)}`;
  const kinds = [count > mixed && `${count - mixed} pure`, mixed > 0 && `${mixed} mixed`];
  return `${heading}: ${kinds.filter(Boolean).join(", ")}`;
}

function caveats({ complete, segments }: EquilibriumList): string[] {
  return [
    segments && "Where two differ in one follower’s play alone, every mix between them is an equilibrium too.",
    !complete &&
      "There may be mixed ones too. They are listed for two followers in games up to 10 × 10, or longer and thinner ones such as 100 × 2, whose payoffs are not too long.",
  ].filter((caveat) => caveat !== false);
}
