// Links to scenarios, and the page's own address.

import type { Scenario } from "#wasm";
import { catchProblem, tryTo } from "../engine/problem";
import { toLink } from "../engine/solver";
import { sentence } from "../ui/format";

/** Browsers refuse or choke on addresses much longer than this. */
const LONGEST_LINK = 500_000;

const script = document.currentScript instanceof HTMLScriptElement ? document.currentScript.src : "";

/** Where the playground itself is: this page, or for an element on someone else's page, the site beside its script. */
function site(): string {
  const onOwnPage = document.querySelector("stackelberg-playground[page]");
  return (onOwnPage || !script ? location.href : new URL("index.html", script).href).replace(/#.*/s, "");
}

/** Whether links would open on other people's computers. */
export const siteIsPublic = (): boolean => /^https?:\/\/(?!localhost[:/]|127\.|\[::1\])/.test(site());

type Linked = { link?: string; refusal?: string };

/** Scenarios are never changed in place, and a large one is slow to pack. */
const links = new WeakMap<Scenario, Linked>();

export function linkTo(scenario: Scenario): Linked {
  const known = links.get(scenario) ?? pack(scenario);
  links.set(scenario, known);
  return known;
}

function pack(scenario: Scenario): Linked {
  const { value: link, problem } = tryTo(() => `${site()}#${toLink(scenario)}`);
  if (problem?.crashed) return { refusal: sentence(problem.message) };
  return !link || link.length > LONGEST_LINK
    ? { refusal: "This game is too large for a link. Save it as a file, or download it as a page." }
    : { link };
}

/** Puts the scenario in the address, as a new step of the history or in place of the current one. */
export function showInAddress(scenario: Scenario, newStep: boolean): void {
  const address = linkTo(scenario).link ?? site();
  // A sandboxed frame may not change its address, and works without.
  if (address !== location.href) catchProblem(() => history[newStep ? "pushState" : "replaceState"](null, "", address));
}
