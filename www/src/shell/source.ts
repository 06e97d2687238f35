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

async function fetchScenario(src: string): Promise<Scenario> {
  const response = await fetch(src).catch(() => undefined);
  if (!response?.ok)
    throw new Error(
      `${src} could not be fetched (${response ? `status ${response.status}` : "no network, or its server does not allow this site"})`,
    );
  return importBytes(new Uint8Array(await response.arrayBuffer()), new URL(response.url).pathname);
}
