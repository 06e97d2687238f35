import type { Comparison, Scenario, Solution } from "../pkg/stackelberg.js";

/**
 * `<stackelberg-playground>`. Its attributes are `src`, `link`, `example` and `theme` and, for a figure, `figure`,
 * `sliders`, `curves`, `lecture`, `caption` and `group`.
 */
export interface StackelbergPlayground extends HTMLElement {
  /** The scenario on show, once there is one. Setting it opens another. */
  scenario: Scenario | undefined;
}

declare global {
  interface HTMLElementTagNameMap {
    "stackelberg-playground": StackelbergPlayground;
  }
  interface HTMLElementEventMap {
    "stackelberg-change": CustomEvent<{ scenario: Scenario }>;
    "stackelberg-result": CustomEvent<{ scenario: Scenario; result: Solution | Comparison | object }>;
    "stackelberg-error": CustomEvent<{ message: string }>;
  }
}
