import { html, nothing, type TemplateResult } from "lit";
import type { Prospects } from "#wasm";
import type { MarkedHandIn } from "../../engine/homework-jobs";
import { explain } from "../../engine/problem";
import type { Answer } from "../../engine/task";
import { MEASURING_STARTS } from "../../engine/tasks";
import type { Figure } from "../../plot/figure";
import { barEnds } from "../../plot/figures";
import { at, hidden, isExercise, range } from "../../state/scenario";
import type { Row } from "../../ui/download";
import { fold } from "../../ui/fold";
import { largest, rounded, roundedAtScale, sentence, toErrorsDigit } from "../../ui/format";
import { type Content, failure, resultExport, warning } from "../../ui/parts";
import { element } from "../../ui/view";
import { gameCard } from "../editor";
import { numbered } from "../figure/caption";
import type { FigureParts } from "../figure/standalone";
import { LabView } from "../lab-view";
import { mixText } from "../mixes/mix";
import { Mixing } from "../mixes/mixing";
import { actionNames, followerNames } from "../normal-form";
import { gamePicture, outcomePicture, type PlotPicture, plotOf } from "../pictures";
import type { MainPicture, Results } from "../results";
import { selectionTermSwitch } from "../settings";
import { type GameSlider, parameterSliders, rationalitySliders } from "../sliders";
import { planNames, type Selection } from "./grids";
import { barsFigure, linesFigure, placeInTriangle, type Standing, trianglesFigure } from "./mixed-figures";
import { plansEditor } from "./plans";
import { LEADERS, leadersTable, story } from "./results";

/** By the number of plans: ever finer lattices, each with more random starts at a mix. */
const PASSES: Record<number, { parts: number; starts: number }[]> = {
  2: [
    { parts: 40, starts: 32 },
    { parts: 160, starts: 256 },
  ],
  3: [
    { parts: 12, starts: 24 },
    { parts: 24, starts: 64 },
    { parts: 48, starts: 128 },
  ],
};
const STARTS_WHILE_PLAYING = 256;
/** The paper's gradient has stalled if the other ends this many standard errors higher. */
const CLEARLY = 4;
const OBJECTIVE = "the mean payoff";
const START = "The mix that all three start from";

/** "Which equilibrium?" with a leader who mixes its plans. */
@element("sp-mixed-plans")
export class MixedPlans extends LabView<Selection> {
  /** The optimist's, the pessimist's, and the stochastic leader's without and with the selection term. */
  private readonly mixing: Mixing<Selection> = new Mixing(this, [
    { oracle: "optimistic" },
    { oracle: "pessimistic" },
    { oracle: "random" },
    { oracle: "random", selectionAware: true },
  ]);

  get choices(): string[] {
    return planNames(this.scenario.game);
  }

  get followers(): [string, string[]][] {
    const { game } = this.scenario;
    const first = at(game.actions, 0);
    return followerNames({ ...game, ...first }).map((name, i) => [name, at(actionNames(first), i)]);
  }

  /** Off the centre, where a symmetric game is flat. */
  get usualStart(): number[] {
    const count = this.choices.length;
    return range(count).map((k) => (2 * (k + 1)) / (count * (count + 1)));
  }

  get shownStrategy(): number[] | undefined {
    return this.mixing.climb.frames.length > 0 ? this.paths().at(-1)?.at(-1) : undefined;
  }

  private sliders(): GameSlider[] {
    return [...parameterSliders(this.scenario.game, 2.5), ...rationalitySliders(this.scenario.game)];
  }

  protected override whole(): TemplateResult {
    const { folds, ...results } = this.mixing.exercise.withholdsAnswer
      ? { folds: undefined, fresh: true }
      : this.results();
    const lists = this.mixing.exercise.withholdsAnswer
      ? undefined
      : this.queries.ask("listEquilibria", this.mixing.gameOnly);
    return this.layout({
      game: [
        gameCard(this.store, { sliders: this.sliders(), tables: plansEditor(this.store, lists) }),
        this.mixing.mixCard(START, "Type the chances in order, or click the picture.", this.mixing.start),
      ],
      attempt: this.mixing.attemptCard("The followers land on an equilibrium by chance."),
      results: this.mixing.exercise.withholdsAnswer ? undefined : results,
      folds: this.mixing.folds(OBJECTIVE, this.sliders(), folds),
    });
  }

  protected override figureParts(): FigureParts {
    const [{ mixing, store }, sliders] = [this, this.sliders()];
    return {
      results: this.results(),
      pictures: [
        gamePicture(() => plansEditor(store, undefined)),
        ...mixing.pictures(OBJECTIVE, sliders, START, mixing.start),
      ],
      sliders: [...sliders, ...mixing.sliders(mixing.start)],
    };
  }

  private get aware(): boolean {
    return this.scenario.solver?.selectionAware ?? false;
  }

  /** Each leader's way to its mix. There are none until the best mixes for this many plans are found. */
  private paths(): number[][][] {
    const { frames } = this.mixing.climb;
    if (frames.length > 0)
      return [0, 1, this.aware ? 3 : 2].map((run) => frames.map(({ strategies }) => at(strategies, run)));
    const mixes = this.mixing.showsBest
      ? (this.mixing.bestMixes().items[0] ?? [])
      : LEADERS.map(() => this.mixing.start);
    return mixes.filter(({ length }) => length === this.choices.length).map((mix) => [mix]);
  }

  private results(): Results & { folds?: Content } {
    const [{ choices }, { climb, showsBest }] = [this, this.mixing];
    const [paths, best] = [this.paths(), showsBest ? this.mixing.bestMixes() : undefined];
    const finished = climb.end && climb.frames.at(-1) === climb.end ? climb.end.strategies.slice(2) : [];
    const mixes = [...paths.flatMap((path) => path.slice(-1)), ...finished];
    const starts = climb.playing ? STARTS_WHILE_PLAYING : MEASURING_STARTS;
    const answer = this.queries.askIf(
      paths.length > 0 && best?.fresh !== false,
      "prospectsAt",
      this.mixing.gameOnly,
      mixes,
      starts,
    );
    const beliefs = answer.value && LEADERS.map(({ belief }, k) => at(answer.value, k)[belief]);
    const problem = best?.problem ?? climb.problem ?? answer.problem;
    const common: Results = {
      fresh: (answer.fresh || climb.playing) && !climb.lagging,
      failed: Boolean(problem),
      alerts: failure(problem && sentence(explain(problem))),
      main: () => this.picture({ paths, beliefs }),
      controls: this.mixing.controls(),
    };
    const [, measured = []] = answer.inputs ?? [];
    if (!answer.value || measured[0]?.length !== choices.length) return common;
    const scale = largest(answer.value.flatMap(({ optimistic, pessimistic }) => [optimistic, -pessimistic]));
    const plain = (value: number): number => (Math.abs(value) < 1e-3 * scale ? 0 : value);
    const values = answer.value.slice(0, 3);
    const earned = values.map(({ expected, error }) => plain(toErrorsDigit(expected, error)));
    const rows: Row[] = [
      ["Leader", "Plays", "Expects", "Really earns"],
      ...LEADERS.map(({ name, belief }, k) => [
        name,
        mixText(at(measured, k), choices),
        belief === "expected" ? at(earned, k) : plain(at(values, k)[belief]),
        at(earned, k),
      ]),
    ];
    const said = this.verdict(
      earned.map((value) => rounded(value)),
      at(measured, 2),
    );
    const result = {
      leaders: values.map((prospects, k) => ({ leader: at(LEADERS, k).key, mix: measured[k], ...prospects })),
    };
    if (answer.fresh && !climb.playing && !isExercise(this.scenario)) this.announce(said, answer.value, result);
    const error = roundedAtScale(largest(values.map(({ error }) => error)), scale, 1);
    const bars: PlotPicture = {
      name: "mixes",
      about: "Each leader’s mix",
      plot: () => ({ figure: barsFigure(choices, { paths }) }),
    };
    return {
      ...common,
      pictures: [bars, outcomePicture(() => leadersTable(rows))],
      numbers: () => ({
        payoff: earned[2],
        optimist_earns: earned[0],
        pessimist_earns: earned[1],
        step: climb.frames.at(-1)?.step ?? 0,
        ...numbered("p", measured[2]),
      }),
      source: answer.value,
      sentence: said,
      status: `${showsBest ? "The best mixes found. " : ""}${error === "0" ? "" : `Earnings are means over random starts, ± ${error}.`}`,
      warnings: [
        this.stall(answer),
        warning(
          values.some(({ unsettled }) => unsettled > 0)
            ? "From some starts the followers did not settle. Those are left out of these figures."
            : "",
        ),
      ],
      more: () => [
        isExercise(this.scenario) || hidden(this.scenario, "run") || hidden(this.scenario, "settings")
          ? nothing
          : selectionTermSwitch(this.store, "Add the selection term to the stochastic leader’s gradient"),
        leadersTable(rows),
      ],
      folds: [
        choices.length in PASSES ? fold("More plots", () => plotOf(bars)) : nothing,
        fold("About this answer", () => [
          html`<p>The followers choose by logit, and settle from ${rounded(MEASURING_STARTS)} random starts. The optimist expects the best equilibrium that any start reaches, and the pessimist the worst. Each really earns the mean, and ± is its largest standard error. The best mixes come from a search, and are not proved best.</p>`,
          resultExport(
            this.scenario.title,
            () => rows,
            () => result,
          ),
        ]),
      ],
    };
  }

  private verdict(earned: string[], mix: number[]): string {
    const [[optimist, pessimist, stochastic], step] = [earned, this.mixing.climb.frames.at(-1)?.step];
    if (this.mixing.showsBest) return story(mixText(mix, this.choices), earned);
    return step
      ? `At step ${rounded(step, 7)} the optimist really earns ${optimist}, the pessimist ${pessimist} and the stochastic leader ${stochastic}.`
      : `All three start at ${mixText(mix, this.choices)}, which really earns ${stochastic}.`;
  }

  private stall({ value = [], fresh }: Answer<"prospectsAt">): Content {
    const [paper, aware]: (Prospects | undefined)[] = value.slice(3);
    if (!fresh || !paper || !aware) return nothing;
    const doubt = CLEARLY * Math.hypot(paper.error, aware.error) + 0.01 * Math.abs(aware.expected);
    return aware.expected - paper.expected > doubt
      ? warning(
          `The paper’s gradient stalls at ${rounded(toErrorsDigit(paper.expected, paper.error))}, because it does not see that the mix changes each equilibrium’s chance. With the selection term, the same run reaches ${rounded(toErrorsDigit(aware.expected, aware.error))}.`,
        )
      : nothing;
  }

  private picture(standing: Standing): MainPicture {
    const [{ choices }, { setMix }] = [this, this.mixing];
    const passes = PASSES[choices.length];
    const drawn = passes && this.mixing.lattices.ask(this.mixing.gameOnly, choices.length, passes);
    const lattice = drawn?.inputs?.[1] === choices.length ? drawn.items.at(-1) : undefined;
    const bars = !drawn || Boolean(drawn.problem);
    const figure: Figure | undefined = bars
      ? barsFigure(choices, standing)
      : lattice && (choices.length === 3 ? trianglesFigure : linesFigure)(choices, lattice, standing, setMix);
    const placesOf = ({ strategy = [], earns }: MarkedHandIn): number[][] =>
      bars
        ? barEnds(strategy)
        : [choices.length === 3 ? placeInTriangle(strategy, 2) : [at(strategy, 0), earns?.objective ?? 0]];
    return {
      figure: this.mixing.exercise.withClass(figure, placesOf),
      lagging: !bars && !drawn.fresh,
      parts: lattice?.parts,
    };
  }
}
