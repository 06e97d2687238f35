import { html, nothing, type TemplateResult } from "lit";
import { property, state } from "lit/decorators.js";
import type { Oracle, Scenario } from "#wasm";
import type { Queries } from "../../engine/queries";
import { heatFigure } from "../../plot/figures";
import { plot } from "../../plot/plot";
import { rounded } from "../../ui/format";
import { type Content, choice, failure, warning } from "../../ui/parts";
import { element, View } from "../../ui/view";
import { biasNote } from "./bias";
import { ORACLES } from "./controls";
import type { Naming, Outcome } from "./outcome";
import { sampling, violation } from "./sentences";

/** dx/dπ is drawn up to this many entries. */
const MOST_SENSITIVITIES = 100_000;

/** Slower questions about the strategy on show: is its gradient biased, what if the followers differ, and dx/dπ. */
@element("sp-diagnostics")
export class Diagnostics extends View {
  @property({ attribute: false }) outcome!: Outcome<Scenario>;
  @property({ attribute: false }) naming!: Naming;
  /** The lab's. Each answer redraws the lab, which passes a new outcome. */
  @property({ attribute: false }) queries!: Queries;
  @state() private opened = new Set<string>();
  @state() private rival: Oracle = "random";

  protected override render(): Content {
    return [this.bias(this.outcome), this.otherAssumption(this.outcome), this.sensitivity(this.outcome)];
  }

  private bias({ scenario, now, paused }: Outcome<Scenario>): Content {
    const { value, fresh } = this.queries.askIf(paused, "checkConditions", scenario, now.strategy);
    const several = value && fresh && value.distinct > 1 && value.invertible;
    const caveat = several
      ? html`<p class="note">Random starts reach ${value.distinct} or more equilibria here. The pictures show one, and so do the numbers unless they say “on average”.</p>`
      : nothing;
    return html`<div class="bias stack">${caveat}${value && fresh ? biasNote(scenario, now.strategy, value, Boolean(this.closest(".embed"))) : nothing}</div>`;
  }

  /** A section that is only worked out while it is open. */
  private folded(title: string, content: () => Content): TemplateResult {
    const toggle = (event: Event): void => {
      const others = [...this.opened].filter((each) => each !== title);
      this.opened = new Set((event.target as HTMLDetailsElement).open ? [...others, title] : others);
    };
    return html`<details @toggle=${toggle}><summary>${title}</summary>${this.opened.has(title) ? html`<div class="stack">${content()}</div>` : nothing}</details>`;
  }

  private otherAssumption({ scenario, now, paused }: Outcome<Scenario>): Content {
    return this.folded("What if the followers choose differently?", () => {
      const { value, fresh, problem } = this.queries.askIf(paused, "scoreUnder", scenario, now.strategy, this.rival);
      const { words } = this.naming;
      const pick = (oracle: Oracle): void => {
        this.rival = oracle;
      };
      return [
        choice(
          "Score this strategy as if they",
          this.rival,
          ORACLES.slice(1).map(([oracle, name]): [Oracle, string] => [oracle, name.toLowerCase()]),
          pick,
        ),
        failure(problem?.message),
        value && fresh
          ? html`<p>Then ${words.objective} is <strong>${rounded(value.objective)}</strong>. ${sampling(value)} ${violation(words, value)}</p>`
          : nothing,
        warning(fresh && value?.unsettled ? "The followers did not always settle." : ""),
      ];
    });
  }

  private sensitivity({ scenario, now, paused }: Outcome<Scenario>): Content {
    if (now.strategy.length * now.profile.flat().length > MOST_SENSITIVITIES) return nothing;
    return this.folded("How the equilibrium moves with the strategy", () => {
      if (!paused || !now.settled) return html`<p class="note">This needs a paused run, at an equilibrium.</p>`;
      const { value, fresh, problem } = this.queries.ask("sensitivity", scenario, now.strategy, now.profile);
      if (!value || !fresh) return failure(problem?.message);
      const entries = {
        label: "Entry of the strategy",
        names: now.strategy.map((_, k) => this.naming.entry(k)),
      };
      const variables = { label: "Follower’s variable", names: this.naming.variables() };
      const heat = heatFigure("dx/dπ", entries, variables, (entry, variable) => value.rows[variable]?.[entry] ?? 0);
      return [
        plot({ ...heat, height: 280 }),
        warning(value.singular ? "The KKT matrix is singular here, so these are least-squares values." : ""),
      ];
    });
  }
}
