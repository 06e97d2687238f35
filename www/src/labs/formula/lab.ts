import { html, nothing } from "lit";
import type { Player, Variable } from "#wasm";
import { barFigure } from "../../plot/figures";
import { plot } from "../../plot/plot";
import { at, hidden, locked } from "../../state/scenario";
import { figure, listed } from "../../ui/format";
import { sliderAround } from "../../ui/number-field";
import type { Content } from "../../ui/parts";
import { element } from "../../ui/view";
import { ContinuousLab } from "../continuous/lab";
import type { Scene } from "../continuous/scene";
import type { Words } from "../continuous/story";
import { type StrategyLayout, setStrategy } from "../continuous/strategy";
import { namesIn, playerName, type Typed } from "./draft";
import { landscapeFigure, responseFigure } from "./figures";
import "./players";

/** Points along each axis of the landscape, by its number of axes. */
const RESOLUTIONS: Record<number, number> = { 1: 121, 2: 41 };

const namesOf = (players: Player[]): string[] => players.flatMap(({ variables }) => variables.map(({ name }) => name));

const within = ({ min = -Infinity, max = Infinity }: Variable, value: number): number =>
  Math.min(max, Math.max(min, value));

@element("sp-formula-lab")
export class FormulaLab extends ContinuousLab<Typed> {
  /** The game alone, as one object for as long as it is unchanged, so that a new start does not redraw the landscape. */
  private bare?: Typed;

  protected words({ game: { leader } }: Typed): Words {
    const names = namesOf([leader]);
    return {
      objective: "the leader’s payoff",
      incentives: "choices",
      idle:
        names.length > 3
          ? "Before the leader moves"
          : `At ${listed(leader.variables.map((variable) => `${variable.name} = ${figure(within(variable, 0))}`))}`,
      constraint: leader.constraints?.length ? "Tightest constraint" : undefined,
      doing: (strategy) =>
        names.length > 3
          ? "This strategy"
          : `Setting ${listed(names.map((name, k) => `${name} = ${figure(strategy[k])}`))}`,
    };
  }

  protected strategyLength(): number {
    return this.scenario.game.leader.variables.length;
  }

  protected override idleStrategy(): number[] {
    return this.scenario.game.leader.variables.map((variable) => within(variable, 0));
  }

  protected entryName({ game }: Typed, entry: number): string {
    return at(game.leader.variables, entry).name;
  }

  protected variableNames({ game }: Typed): string[] {
    return namesOf(game.followers);
  }

  protected editor(): Content {
    const sliders = Object.entries(this.scenario.game.parameters ?? {}).map(([name, value]) =>
      this.slider(name, value, sliderAround(value), (draft, next) =>
        Object.assign(draft.game.parameters ?? {}, { [name]: next }),
      ),
    );
    return this.gameCard(sliders, [
      html`<sp-players class="stack" .store=${this.store} .scenario=${this.scenario}></sp-players>`,
      this.gameLocked
        ? nothing
        : [
            this.unusedParameters(),
            html`<p class="note">Use + − × ÷ ^, exp, ln, log, sqrt, sigmoid and abs. Type a new name to make it a slider.</p>`,
          ],
    ]);
  }

  /** The stylesheet shows this while the players' editor has an error. */
  protected override preface(): Content {
    return html`<p class="warning unfinished">The formulas have an error. These results are for the last game that made sense.</p>`;
  }

  private unusedParameters(): Content {
    const { parameters = {}, leader, followers } = this.scenario.game;
    const words = namesIn(
      [leader, ...followers].flatMap(({ maximize, constraints = [] }) => [maximize, ...constraints]),
    );
    const buttons = Object.keys(parameters)
      .filter((name) => !words.has(name))
      .map(
        (name) =>
          html`<button @click=${() => this.store.edit((draft) => delete draft.game.parameters?.[name])}>Remove unused ${name}</button>`,
      );
    return buttons.length > 0 ? html`<p class="row">${buttons}</p>` : nothing;
  }

  protected strategyLayouts(): StrategyLayout<Typed>[] {
    return [
      {
        label: "The leader’s variables",
        rows: { names: namesOf([this.scenario.game.leader]) },
        columns: { names: ["Value"] },
        entry: (row) => row,
      },
    ];
  }

  protected pictures(scene: Scene<Typed>): Content {
    const { scenario, before, now } = scene;
    if (JSON.stringify(this.bare?.game) !== JSON.stringify(scenario.game))
      this.bare = { version: scenario.version, game: scenario.game };
    const bare = this.bare ?? scenario;
    const choices = barFigure("The followers’ choices", "Variable", this.variableNames(scenario), { label: "Value" }, [
      { name: "Before", ink: "grey", values: before.profile.flat(), opacity: 0.6 },
      { name: "After", ink: "blue", values: now.profile.flat() },
    ]);
    return [
      this.landscape(bare, scene),
      this.responses(bare, scene),
      plot(choices),
      html`<p class="note wide">Best responses are the best found from several starts. They are not proved global.</p>`,
    ];
  }

  private landscape(bare: Typed, { now }: Scene<Typed>): Content {
    const { variables } = bare.game.leader;
    const resolution = RESOLUTIONS[variables.length];
    if (!resolution || this.withholdsAnswer) return nothing;
    const { value, fresh, failed } = this.queries.ask("landscape", bare, resolution);
    if (!value || (value.y ? 2 : 1) !== variables.length) return nothing;
    const start = (clicked: number[]): unknown =>
      this.store.edit((draft) =>
        setStrategy(
          draft,
          variables.map((variable, k) => within(variable, Number(at(clicked, k).toPrecision(3)))),
        ),
      );
    const { history = [], end } = this.runner.record ?? {};
    const path = now === end?.answer ? history : history.filter(({ step }) => step <= now.step);
    const drawn = landscapeFigure(
      namesOf([bare.game.leader]),
      value,
      path,
      now,
      locked(this.scenario, "strategy") || hidden(this.scenario, "strategy") || hidden(this.scenario, "run")
        ? undefined
        : start,
    );
    return html`<div class=${fresh ? "" : "stale"} aria-busy=${!fresh && !failed}>${plot(drawn)}</div>`;
  }

  private responses(bare: Typed, { now }: Scene<Typed>): Content {
    const { followers } = bare.game;
    if (followers.length !== 2 || namesOf(followers).length !== 2) return nothing;
    const { value, failed } = this.queries.ask("responseCurves", bare, now.strategy);
    const owners = followers.map(({ name }, k) => playerName(name, k + 1));
    return plot(failed ? undefined : value && responseFigure(namesOf(followers), owners, value, now));
  }
}
