// Who the student is, and which game is theirs.

import { html, nothing } from "lit";
import type { Scenario } from "#wasm";
import { PageMarker } from "../../engine/solver";
import { CourseSite } from "../../state/course-site";
import { attemptOf, sameJson, varies } from "../../state/scenario";
import type { Sitting } from "../../state/sitting";
import type { Store } from "../../state/store";
import { type Content, note, textField } from "../../ui/parts";
import { emit } from "../../ui/view";
import { numbersText } from "./words";

/** A name that picks the numbers is read only once it is whole. */
export function nameField(store: Store, sitting: Sitting): Content {
  const rename = (text: string): void => {
    const change = (draft: Scenario): unknown =>
      Object.assign(draft, sitting.dressed(draft, { ...attemptOf(draft), student: text || undefined }));
    if (varies(store.scenario))
      store.editOrTell(change, (reason) => `This name’s game cannot be made: ${reason}. Tell your teacher.`);
    else store.edit(change, "student");
  };
  return textField(
    "Your name",
    store.scenario.view?.student ?? "",
    rename,
    200,
    varies(store.scenario) ? "change" : "input",
  );
}

/** On a shared computer, the attempt on show may be the last student's. */
export function whoseAttempt({ scenario }: Store, sitting: Sitting): Content {
  const name = scenario.view?.student?.trim();
  if (CourseSite.connected || !sitting.isResumed) return nothing;
  return html`<p class="row whose screen-only"><span>${name ? html`This is <strong>${name}</strong>’s attempt.` : "This attempt was begun earlier, without a name."}</span>
    <button @click=${({ target }: Event) => emit(target, "sp-restart", undefined)}>Not me</button></p>`;
}

export const ownNumbers = (handIn: Scenario): Content =>
  varies(handIn)
    ? note(`Your numbers: ${numbersText(PageMarker.numbersFor(handIn, handIn.view?.student ?? ""))}.`)
    : nothing;

export function changedGameNote(store: Store, sitting: Sitting): Content {
  const { game } = sitting.handIn(store.scenario);
  if (sameJson(game, store.scenario.game)) return nothing;
  return html`<p class="row warning"><span>You have changed the game. Your answer is scored on the game as it was set.</span>
    <button @click=${() => store.editOrTell((draft) => Object.assign(draft, { game }))}>Put it back</button></p>`;
}
