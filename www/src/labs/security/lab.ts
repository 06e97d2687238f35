import { html } from "lit";
import type { SecurityGame } from "#wasm";
import { plot } from "../../plot/plot";
import { at, locked } from "../../state/scenario";
import { type Content, choice } from "../../ui/parts";
import { element } from "../../ui/view";
import { ContinuousLab } from "../continuous/lab";
import type { Outcome, OutcomeFigure } from "../continuous/outcome";
import type { Wording } from "../continuous/sentences";
import type { StrategyLayout } from "../continuous/strategy";
import { type GameSlider, gameSlider } from "../sliders";
import { assignments, effortGrid, entryFinder, type Patrols, targetNames, targetsGrid, teamNames } from "./grids";
import { parkFigure } from "./park";
import { spreadFigure } from "./spread";

const RULES: [SecurityGame["budgetRule"], string][] = [
  ["expected", "expected payouts"],
  ["exposure", "exposure, hit or not"],
];

const entryNames = new WeakMap<SecurityGame, string[]>();

@element("sp-security-lab")
export class SecurityLab extends ContinuousLab<Patrols> {
  protected override readonly amount = "reimbursement";

  protected words({ game }: Patrols): Wording {
    return {
      objective: "the park’s payoff",
      incentives: "reimbursements",
      terms: "Each is paid when its target is hit, and the budget limits the average.",
      budget: game.budget,
      doing: (_, spent) => `Reimbursing ${spent}`,
    };
  }

  protected override unlabelled({ game }: Patrols): object {
    return { ...game, targetNames: undefined, defenders: game.defenders.map((each) => ({ ...each, name: "" })) };
  }

  protected strategyLength(): number {
    return assignments(this.scenario.game).length;
  }

  protected entryName(scenario: Patrols, entry: number): string {
    return at(this.variableNames(scenario), entry);
  }

  protected variableNames({ game }: Patrols): string[] {
    const [teams, targets] = entryNames.has(game) ? [[], []] : [teamNames(game), targetNames(game)];
    const names =
      entryNames.get(game) ?? assignments(game).map(({ team, target }) => `${teams[team]} at ${targets[target]}`);
    entryNames.set(game, names);
    return names;
  }

  protected override sliders(): GameSlider[] {
    const { game } = this.scenario;
    return [
      gameSlider(game, "Budget", "budget"),
      gameSlider(game, "Deterrence ω", "deterrence", { min: 0, max: 10, step: 0.1 }),
    ];
  }

  protected editor(): Content {
    const { game } = this.scenario;
    const setRule = (budgetRule: SecurityGame["budgetRule"]): unknown =>
      this.store.edit((draft) => Object.assign(draft.game, { budgetRule }));
    return this.gameCard(choice("Budget rule", game.budgetRule, RULES, setRule, locked(this.scenario, "sliders")), [
      html`<div class="matrices">
        ${this.table(targetsGrid(game))}
        <div class="stack beside">
          ${this.table(effortGrid(game))}
          <p class="note hint">Lure draws the poacher. The other columns are what each loses when a target is hit. An empty cell is out of that team’s reach.</p>
        </div>
      </div>`,
    ]);
  }

  protected strategyLayouts(): StrategyLayout<Patrols>[] {
    const { game } = this.scenario;
    return [
      {
        label: "Reimbursements",
        rows: { names: targetNames(game) },
        columns: { names: teamNames(game) },
        entry: entryFinder(game),
      },
    ];
  }

  protected mainFigure(outcome: Outcome<Patrols>): OutcomeFigure {
    return parkFigure(outcome);
  }

  protected morePlots({ scenario, before, now, paused }: Outcome<Patrols>): Content {
    const spread = this.queries.askIf(paused, "scoreEach", scenario, [before.strategy, now.strategy]);
    const [idle, acting] = spread.value ?? [];
    return html`<div class="wide ${spread.fresh ? "" : "old"}" aria-busy=${!spread.fresh && !spread.failed}>${plot(idle && acting && spreadFigure("The park’s payoff", idle, acting))}</div>`;
  }
}
