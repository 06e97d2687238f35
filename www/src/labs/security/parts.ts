import { html } from "lit";
import type { SecurityGame } from "#wasm";
import { at, locked } from "../../state/scenario";
import { counted, largest, rounded } from "../../ui/format";
import { choice } from "../../ui/parts";
import type { ContinuousParts } from "../continuous/parts";
import { NEGLIGIBLE_SHARE } from "../continuous/strategy";
import { table } from "../editor";
import type { Plotted } from "../pictures";
import { gameSlider } from "../sliders";
import { assignments, effortGrid, entryFinder, type Patrols, targetNames, targetsGrid, teamNames } from "./grids";
import { parkFigure } from "./park";
import { spreadFigure } from "./spread";

const RULES: [SecurityGame["budgetRule"], string][] = [
  ["expected", "expected payouts"],
  ["exposure", "exposure, hit or not"],
];

const entryNames = new WeakMap<SecurityGame, string[]>();

/** The teams' efforts and their reimbursements have the same names. */
function namesOfEntries({ game }: Patrols): string[] {
  const [teams, targets] = entryNames.has(game) ? [[], []] : [teamNames(game), targetNames(game)];
  const names =
    entryNames.get(game) ?? assignments(game).map(({ team, target }) => `${teams[team]} at ${targets[target]}`);
  entryNames.set(game, names);
  return names;
}

/** Names the largest, and counts the others that the table shows. */
function refunds(game: SecurityGame, strategy: number[], spent: string): string {
  const top = largest(strategy);
  const paid = assignments(game)[strategy.indexOf(top)];
  if (!paid || top === 0) return "Refunding nothing";
  const others = strategy.filter((value) => value >= NEGLIGIBLE_SHARE * top).length - 1;
  const first = `Refunding ${teamNames(game)[paid.team]} ${rounded(top)} when ${targetNames(game)[paid.target]} is hit`;
  return `${first}${others > 0 ? `, with ${counted(others, "other refund")},` : ""} costs ${spent} and`;
}

export const parts: ContinuousParts<Patrols> = {
  words: ({ game }) => ({
    objective: "the park’s payoff",
    incentives: "reimbursements",
    terms: "Each is paid when its target is hit, and the budget limits the average.",
    budget: game.budget,
    doing: (strategy, spent) => refunds(game, strategy, spent),
  }),
  sliders: ({ game }) => [
    gameSlider(game, "Budget", "budget"),
    gameSlider(game, "Deterrence ω", "deterrence", { from: 0, to: 10, step: 0.1 }),
  ],
  editor(store) {
    const { game } = store.scenario;
    const setRule = (budgetRule: SecurityGame["budgetRule"]): unknown =>
      store.edit((draft) => Object.assign(draft.game, { budgetRule }));
    return {
      switches: choice("Budget rule", game.budgetRule, RULES, setRule, locked(store.scenario, "sliders")),
      tables: html`<div class="matrices">
        ${table(store, targetsGrid(game))}
        <div class="stack beside">
          ${table(store, effortGrid(game))}
          <p class="note hint">Lure draws the poacher. The other columns are what each loses when a target is hit. An empty cell is out of that team’s reach.</p>
        </div>
      </div>`,
    };
  },
  strategyLength: ({ game }) => game.defenders.reduce((sum, { targets }) => sum + targets.length, 0),
  strategyLayouts: ({ scenario: { game } }) => [
    {
      label: "Reimbursements",
      rows: { names: targetNames(game) },
      columns: { names: teamNames(game) },
      entry: entryFinder(game),
    },
  ],
  entryName: (scenario, entry) => at(namesOfEntries(scenario), entry),
  amount: "reimbursement",
  variableNames: namesOfEntries,
  followerNames: ({ game }) => teamNames(game),
  ownConstraint: "effort is used up",
  unlabelled: ({ game }) => ({
    ...game,
    targetNames: undefined,
    defenders: game.defenders.map((each) => ({ ...each, name: "" })),
  }),
  picture: ({ outcome }) => ({ figure: parkFigure(outcome) }),
  morePlots({ queries, outcome: { scenario, before, now, paused } }) {
    const plot = (): Plotted => {
      const { value, fresh, failed } = queries.askIf(paused, "scoreEach", scenario, [before.strategy, now.strategy]);
      const [idle, acting] = value ?? [];
      return failed
        ? {}
        : { figure: idle && acting && spreadFigure("The park’s payoff", idle, acting), lagging: !fresh };
    };
    return [{ name: "spread", about: "The park’s payoff from each random start", wide: true, plot }];
  },
};
