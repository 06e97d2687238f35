// Starts figures when they are scrolled near, one after another, so that the first does not wait for the rest.

import { hurry, isQuiet } from "../engine/workers";

/** Above and below the window. */
const MARGIN = "400px 0px";
/** In milliseconds: how often to see whether the figure before is done, and the longest to wait for it. */
const WAIT = { each: 20, most: 600 };
/** Figures that have not started are solved before a page is printed, for up to this many milliseconds. */
const PRINTING_MILLISECONDS = 10_000;

const unstarted = new Map<Element, () => void>();
const near = new Set<Element>();
let isStarting = false;

const observer = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries) near[isIntersecting ? "add" : "delete"](target);
    startNearest();
  },
  { rootMargin: MARGIN },
);

export function whenNear(figure: Element, start: () => void): void {
  unstarted.set(figure, start);
  observer.observe(figure);
}

export function stopWatching(figure: Element): void {
  observer.unobserve(figure);
  for (const list of [unstarted, near]) list.delete(figure);
}

function start(figure: Element): void {
  unstarted.get(figure)?.();
  stopWatching(figure);
}

function distance(figure: Element): number {
  const { top, bottom } = figure.getBoundingClientRect();
  return Math.max(0, top - innerHeight, -bottom);
}

async function startNearest(): Promise<void> {
  const [nearest] = isStarting ? [] : [...near].sort((a, b) => distance(a) - distance(b));
  if (!nearest) return;
  isStarting = true;
  start(nearest);
  const deadline = performance.now() + WAIT.most;
  do await new Promise((later) => setTimeout(later, WAIT.each));
  while (!isQuiet() && performance.now() < deadline);
  isStarting = false;
  startNearest();
}

window.addEventListener("beforeprint", () => {
  if (unstarted.size > 0) hurry(PRINTING_MILLISECONDS);
  for (const figure of [...unstarted.keys()]) start(figure);
});
window.addEventListener("afterprint", () => hurry(0));
