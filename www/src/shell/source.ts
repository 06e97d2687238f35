// Where an element's scenario comes from.

import type { Scenario } from "#wasm";
import { checkScenario, fromLink } from "../engine/solver";
import { namedExample } from "../state/examples";
import { importBytes } from "./opening";

/** The scenario named by an element's attributes or written inside it, if any. */
export async function declaredScenario(host: HTMLElement): Promise<Scenario | undefined> {
  const [src, link, example] = ["src", "link", "example"].map((name) => host.getAttribute(name));
  if (src) return fetchScenario(src);
  if (link) return fromLink(link);
  if (example) return namedExample(example);
  // The script may run before the parser has reached the element's children.
  if (document.readyState === "loading")
    await new Promise((parsed) => document.addEventListener("DOMContentLoaded", parsed, { once: true }));
  const inline = (host.querySelector("script[type='application/json']") ?? host).textContent?.trim();
  return inline ? checkScenario(JSON.parse(inline)) : undefined;
}

/** Those that stand for the fields of `view` with the same names. */
export const VIEW_ATTRIBUTES = ["figure", "sliders", "curves", "lecture", "caption", "group"] as const;

/** Names with commas between them or, for names that hold commas, a list in JSON. */
const namesIn = (text: string): unknown =>
  text.trim().startsWith("[") ? JSON.parse(text) : text.split(",").flatMap((name) => name.trim() || []);

export function withAttributes(host: HTMLElement, scenario: Scenario): Scenario {
  const given = VIEW_ATTRIBUTES.flatMap((name) => {
    const text = host.getAttribute(name);
    if (text === null) return [];
    if (name === "sliders" || name === "curves") return [[name, namesIn(text)]];
    const isSwitch = name === "lecture" || (name === "figure" && ["", "true", "false"].includes(text));
    return [[name, isSwitch ? text !== "false" : text]];
  });
  return given.length > 0
    ? checkScenario({ ...scenario, view: { ...scenario.view, ...Object.fromEntries(given) } })
    : scenario;
}

async function fetchScenario(src: string): Promise<Scenario> {
  const response = await fetch(src).catch(() => undefined);
  if (!response?.ok)
    throw new Error(
      `${src} could not be fetched (${response ? `status ${response.status}` : "no network, or its server does not allow this site"})`,
    );
  return importBytes(new Uint8Array(await response.arrayBuffer()), new URL(response.url).pathname);
}
