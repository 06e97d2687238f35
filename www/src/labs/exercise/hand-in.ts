// The student's ways to hand an attempt in.

import { html, nothing } from "lit";
import type { Scenario } from "#wasm";
import { catchProblem } from "../../engine/problem";
import { isLarge } from "../../engine/size";
import { PageScenario } from "../../engine/solver";
import { siteIsPublic, siteIsThisPage } from "../../state/address";
import type { CourseSite, Delivery } from "../../state/course-site";
import { asksQuestions, attemptOf, hidden, sameJson, varies } from "../../state/scenario";
import type { Sitting } from "../../state/sitting";
import type { Store } from "../../state/store";
import { downloadJson } from "../../ui/download";
import { withLink } from "../../ui/link";
import { type Content, failure, note } from "../../ui/parts";
import { nameField } from "./student";
import { attemptText, type ExerciseWords } from "./words";
import "../../ui/copy-box";

/** A refused entry must not go in as the one before it. Empty if the attempt is as it looks. */
export function whyNotReady({ drafts, scenario, opened: { sitting } }: Store): string {
  const [refused] = Object.values(drafts.all).filter(({ text, replaces }) => text !== replaces);
  if (refused) return `Mend or discard the entry “${refused.text}” before you check or hand in.`;
  const handIn = sitting?.handIn(scenario);
  const isUnfit =
    handIn &&
    !sameJson(handIn.game, scenario.game) &&
    !isLarge(handIn) &&
    catchProblem(() => PageScenario.check(handIn));
  return isUnfit ? "Your answer does not fit the game as it was set. Put that back before you check or hand in." : "";
}

/** Where no course site takes it. */
export function handIn(store: Store, sitting: Sitting): Content {
  const scenario = sitting.handIn(store.scenario);
  const [name, isReady] = [scenario.view?.student ?? "", !whyNotReady(store)];
  // An address is added only where it is known to open for the teacher.
  const text = (link: string): string => (siteIsThisPage() && siteIsPublic() ? link : link.replace(/^[^#]*#/, ""));
  const save = (): unknown => downloadJson(`${name} ${scenario.title ?? "attempt"}`, scenario);
  const holds = name.trim() ? "name and your answer" : "answer, and your name once you type it";
  const seen = scenario.view?.revealed ? " It also says that you have seen the answer." : "";
  // A sandbox drops a download without telling the page.
  const ifBlocked = window.parent === window ? "" : " If no file appears, this site blocks downloads: copy the text.";
  return html`<div class="hand-in screen-only" role="group" aria-label="Hand in">
    ${asksQuestions(scenario) || varies(scenario) ? nothing : nameField(store, sitting)}
    ${isReady ? withLink(scenario, (link) => html`<sp-copy label="Text to hand in" .text=${text(link)}></sp-copy>`) : nothing}
    <button ?disabled=${!isReady} @click=${save}>Save as a file</button>
    ${note(`Hand in the text or the file. Each holds your ${holds}.${seen}${ifBlocked}`)}
  </div>`;
}

const FAILURES: Record<Exclude<Delivery, "taken">, string> = {
  offline: "Nothing was handed in, because you are offline. Press Hand in again once you are connected.",
  refused: "The course site did not take this attempt. Press Hand in to try again.",
};

/** What the course site has. `delivery` is how the last try went. */
export function courseSiteNews(
  site: CourseSite,
  { handedIn }: Sitting,
  shown: Scenario,
  words: ExerciseWords,
  delivery: Delivery | undefined,
): Content {
  const essence = ({ start, action, answers }: ReturnType<typeof attemptOf>): unknown[] => [start, action, answers];
  const what = handedIn ? attemptText(words, shown.view?.questions, handedIn) : "an earlier attempt";
  const score = site.score && !hidden(shown, "check") ? ` It scored ${site.score}%.` : "";
  const since =
    handedIn && !sameJson(essence(handedIn), essence(attemptOf(shown))) ? " Your changes since then are not." : "";
  return [
    failure(delivery && delivery !== "taken" ? FAILURES[delivery] : undefined),
    html`<p class="note" role="status">${handedIn || site.wasCompleted ? `Handed in: ${what}.${score}${since}` : "Nothing is handed in yet."}
      ${site.isReadOnly ? "The course site has opened this page for viewing only, so nothing here changes your mark." : ""}</p>`,
  ];
}
