import { html } from "lit";
import { until } from "lit/directives/until.js";
import type { Scenario } from "#wasm";
import { type Linked, linkTo, withMarking } from "../state/address";
import { type Content, failure, note } from "./parts";

/** What `content` makes of a scenario's link, once there is one, or why there is none. */
export function withLink(scenario: Scenario, content: (link: string) => Content): Content {
  const show = ({ link, refusal }: Linked): Content => (link ? content(withMarking(link, false)) : failure(refusal));
  const linked = linkTo(scenario);
  return linked instanceof Promise ? html`${until(linked.then(show), note("Making the link…"))}` : show(linked);
}
