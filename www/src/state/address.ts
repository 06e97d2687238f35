// Links to scenarios, and the page's own address.

import type { Scenario } from "#wasm";
import { Engine } from "../engine/engine";
import { catchProblem, type Problem, toProblem, tryTo } from "../engine/problem";
import { countValues, isLarge } from "../engine/size";
import { toLink } from "../engine/solver";
import { sentence } from "../ui/format";

/** Browsers refuse or choke on addresses much longer than this. */
const LONGEST_LINK = 500_000;

const isOfAFile = (address: string): boolean => /^(https?|file):/.test(address);

const source = document.currentScript instanceof HTMLScriptElement ? document.currentScript.src : "";
const script = isOfAFile(source) ? source : "";

/** Where the playground itself is: this page, or for an element on someone else's page, the site beside its script. */
function site(): string {
  return (siteIsThisPage() || !script ? location.href : new URL("index.html", script).href).replace(/#.*/s, "");
}

/** Not so for a page that has no address of its own, as in a notebook, or for a script that is written into its host. */
export const hasSite = (): boolean => (siteIsThisPage() ? isOfAFile(location.href) : Boolean(script));

/** The address of one of the site's files. */
export const siteFile = (name: string): string => new URL(name, site()).href;

/** Whether the script is a file of its own, and so has the site's other files beside it. */
export const hasSiteFiles = (): boolean => Boolean(script);

/** With this after `?` in the address, an exercise opens for marking. */
const MARKING = "mark";

let wasAskedForMarking = false;

/** What is added to the end of an address lands in its fragment, if it has one. */
const MARKING_AT_THE_END = /[?&]mark=?$|^mark$/;

export const addressAsksForMarking = (): boolean =>
  wasAskedForMarking || new URLSearchParams(location.search).has(MARKING);

/** Without its `#`. A request for marking at its end moves to where it belongs. */
export function takeFragment(): string {
  const [whole, fragment] = [location.hash.slice(1), location.hash.slice(1).replace(MARKING_AT_THE_END, "")];
  if (whole === fragment) return fragment;
  wasAskedForMarking = true;
  showInAddress({ link: withMarking(`${site()}${fragment && `#${fragment}`}`, true) }, false);
  return fragment;
}

export function leaveMarking(): void {
  wasAskedForMarking = false;
  showInAddress({ link: withMarking(location.href, false) }, false);
}

export function withMarking(link: string, marking: boolean): string {
  const address = new URL(link);
  const others = address.search
    .slice(1)
    .split("&")
    .filter((part) => part && part.split("=")[0] !== MARKING);
  address.search = [...others, ...(marking ? [MARKING] : [])].join("&");
  return address.href;
}

/** An element's script may be bundled or copied alone, and then there is no site beside it. */
export const siteIsThisPage = (): boolean => Boolean(document.querySelector("stackelberg-playground[page]"));

/** Whether links would open on other people's computers. */
export const siteIsPublic = (): boolean => /^https?:\/\/(?!localhost[:/]|127\.|\[::1\])/.test(site());

export type Linked = { link?: string; refusal?: string };

const TOO_LARGE = { refusal: "This game is too large for a link. Save it as a file, or download it as a page." };
/** Neither a link nor a browser's storage holds more values than this, even at two characters each. */
const MOST_KEPT_VALUES = 2.6e6;

export const mayBeKept = (scenario: Scenario): boolean => countValues(scenario) <= MOST_KEPT_VALUES;

function toLinked(fragment: string | undefined, problem?: Problem): Linked {
  if (problem?.crashed) return { refusal: sentence(problem.message) };
  const link = fragment && `${site()}#${fragment}`;
  return link && link.length <= LONGEST_LINK ? { link } : TOO_LARGE;
}

export function linkNow(scenario: Scenario): Linked {
  const { value, problem } = mayBeKept(scenario) ? tryTo(() => toLink(scenario)) : {};
  return toLinked(value, problem);
}

/** Scenarios are never changed in place. */
const links = new WeakMap<Scenario, Linked | Promise<Linked>>();

/** A large game's link is made in a worker. */
export function linkTo(scenario: Scenario): Linked | Promise<Linked> {
  const make = (): Linked | Promise<Linked> =>
    isLarge(scenario) && mayBeKept(scenario)
      ? Engine.once("toLink", scenario).then(toLinked, (thrown) => toLinked(undefined, toProblem(thrown)))
      : linkNow(scenario);
  const known = links.get(scenario) ?? make();
  links.set(scenario, known);
  return known;
}

/** The user's game that this step of the history is of. Its link may be an edit behind. */
export const gameInAddress = (): string | undefined => history.state?.game;

/** Puts a link in the address, as a new step of the history or in place of the current one. */
export function showInAddress({ link = site() }: Linked, newStep: boolean, game?: string): void {
  // A sandboxed frame may not change its address, and works without.
  if (link !== location.href || game !== gameInAddress())
    catchProblem(() => history[newStep && link !== location.href ? "pushState" : "replaceState"]({ game }, "", link));
}
