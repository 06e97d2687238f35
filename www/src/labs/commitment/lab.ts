import { html, nothing, type TemplateResult } from "lit";
import type { CommitmentAnalysis } from "#wasm";
import type { MarkedHandIn } from "../../engine/homework-jobs";
import { explain } from "../../engine/problem";
import type { Answer } from "../../engine/task";
import { at, hidden, isExercise, locked, sameJson, setStrategy } from "../../state/scenario";
import { fold } from "../../ui/fold";
import { midSentence, rounded, sentence } from "../../ui/format";
import { type Content, card, checkbox, failure, pending, resultExport, textField } from "../../ui/parts";
import { element } from "../../ui/view";
import { gameCard, table } from "../editor";
import { equilibriumList } from "../equilibria";
import { numbered } from "../figure/caption";
import type { FigureParts } from "../figure/standalone";
import { LabView } from "../lab-view";
import { evenMix, mixText } from "../mixes/mix";
import { Mixing } from "../mixes/mixing";
import { actionNames, marksKey } from "../normal-form";
import { gamePicture, outcomePicture, type PlotPicture, plotOf } from "../pictures";
import type { Results } from "../results";
import { type GameSlider, rationalitySliders, usualRationality } from "../sliders";
import { barsOfMixes, commitmentFigure, type Scene } from "./figures";
import { type Commitment, matrixGrid, playerNames, swapPlayers } from "./matrix";
import { comparisonRows, comparisonTable, replySentence, status, verdict } from "./words";

/** By the number of rows: the lattice that the smoothed payoff is drawn from. One follower needs only one start. */
const PASSES: Record<number, { parts: number; starts: number }[]> = {
  2: [{ parts: 400, starts: 1 }],
  3: [{ parts: 72, starts: 1 }],
};

const OBJECTIVE = "the leader’s payoff";

const barsPicture = (scene: Scene): PlotPicture => ({
  name: "mixes",
  about: "The chance of each row",
  plot: () => ({ figure: barsOfMixes(scene) }),
});

@element("sp-commitment-lab")
export class CommitmentLab extends LabView<Commitment> {
  private readonly mixing: Mixing<Commitment> = new Mixing(this, [{}]);
  /** The mix on show. */
  shownStrategy?: number[];

  get choices(): string[] {
    return at(actionNames(this.scenario.game), 0);
  }

  get followers(): [string, string[]][] {
    return [[at(playerNames(this.scenario.game), 1), at(actionNames(this.scenario.game), 1)]];
  }

  get usualStart(): number[] {
    return evenMix(this.choices.length);
  }

  private get smooth(): boolean {
    return this.scenario.game.rationality !== undefined;
  }

  private sliders(): GameSlider[] {
    return rationalitySliders(this.scenario.game);
  }

  private get mixTitle(): string {
    return `${playerNames(this.scenario.game)[0]}’s mix`;
  }

  private analysis(): Answer<"analyseCommitment"> {
    const { version, game } = this.scenario;
    // The exact values do not depend on the rationality.
    const exact = { version, game: { ...game, rationality: undefined } };
    return this.queries.askIf(!this.mixing.exercise.withholdsAnswer, "analyseCommitment", exact);
  }

  protected override figureParts(): FigureParts {
    const [results, sliders] = [this.results(this.analysis()), this.sliders()];
    const mix = this.shownStrategy ?? this.mixing.start;
    return {
      results,
      pictures: [
        gamePicture(() => this.matrix(nothing)),
        ...this.mixing.pictures(OBJECTIVE, sliders, this.mixTitle, mix),
      ],
      sliders: [...sliders, ...this.mixing.sliders(mix)],
    };
  }

  protected override whole(): TemplateResult {
    const [{ game }, hiding, answer] = [this.scenario, this.mixing.exercise.withholdsAnswer, this.analysis()];
    const { folds, ...results } = hiding ? { folds: undefined, fresh: true } : this.results(answer);
    const [analysis, analysed] = hiding ? [] : [answer.value, answer.inputs?.[0].game];
    const leader = playerNames(game)[0];
    return this.layout({
      game: [
        this.editor(
          analysis &&
            analysed &&
            pending(answer, equilibriumList(analysis.equilibria, actionNames(analysed), "Equilibria, moving at once")),
        ),
        analysis && analysed
          ? card(
              `What ${midSentence(leader)} gets`,
              pending(answer, comparisonTable(analysed, analysis)),
              nothing,
              "strategy",
            )
          : nothing,
        this.mixing.mixCard(
          this.mixTitle,
          "Type the chances in order to see the reply.",
          this.shownStrategy ?? this.mixing.start,
        ),
      ],
      attempt: this.mixing.attemptCard(
        this.smooth ? "The follower chooses by logit." : "The follower plays a best reply, and ties go your way.",
      ),
      results: hiding ? undefined : results,
      folds: this.mixing.folds(OBJECTIVE, this.sliders(), folds),
    });
  }

  private setSmooth(on: boolean): void {
    const rationality = on ? usualRationality(this.scenario.game.payoffs.slice(1)) : undefined;
    this.store.editOrTell((draft) => Object.assign(draft.game, { rationality }));
  }

  private matrix(equilibria: Content): Content {
    const { game } = this.scenario;
    const names = playerNames(game);
    return html`<div class="matrices">
      ${table(this.store, matrixGrid(game), `${names[0]} commits first`)}
      <div class="stack beside">${marksKey({ payoffs: game.payoffs, followerNames: names })}${equilibria}</div>
    </div>`;
  }

  private editor(equilibria: Content): Content {
    const { game } = this.scenario;
    const swap = (): void =>
      this.store.editOrTell(
        (draft) => {
          draft.game = { ...swapPlayers(game), playerNames: game.playerNames?.toReversed() };
          setStrategy(draft, undefined);
        },
        (reason) => `The players were not swapped: ${reason}.`,
      );
    const rename =
      (player: number) =>
      (text: string): unknown =>
        this.store.edit(
          (draft) => Object.assign(draft.game, { playerNames: (game.playerNames ?? ["", ""]).with(player, text) }),
          `name ${player}`,
        );
    const smoothing = checkbox(
      "Smooth the jumps: the follower sometimes errs",
      this.smooth,
      (on) => this.setSmooth(on),
      locked(this.scenario, "sliders"),
    );
    return gameCard(this.store, {
      sliders: this.sliders(),
      switches: isExercise(this.scenario) ? nothing : smoothing,
      tables: [
        this.matrix(equilibria),
        locked(this.scenario, "game")
          ? nothing
          : html`<div class="row structure players">
            <button @click=${swap}>Swap who leads</button>
            ${fold("Names", () => ["Leader", "Follower"].map((role, k) => textField(role, game.playerNames?.[k] ?? "", rename(k))))}
          </div>`,
      ],
    });
  }

  /** The mix to show, if it is not the best against a best reply, and whether it is still being looked for. */
  private chosenMix(): { mix?: number[]; busy?: boolean } {
    if (!this.mixing.showsBest)
      return {
        mix: this.mixing.climb.frames.at(-1)?.strategies[0] ?? this.mixing.start,
        busy: this.mixing.climb.lagging,
      };
    if (!this.smooth) return {};
    const { items, fresh } = this.mixing.bestMixes();
    return {
      mix: items[0]?.find(({ length }, leader) => leader === 2 && length === this.choices.length),
      busy: !fresh,
    };
  }

  private results(answer: Answer<"analyseCommitment">): Results & { folds?: Content } {
    const [{ smooth, choices }, { climb }] = [this, this.mixing];
    const { mix, busy } = this.chosenMix();
    const reply = this.queries.askIf(Boolean(mix), "replyTo", this.mixing.gameOnly, mix ?? []);
    const passes = smooth ? PASSES[choices.length] : undefined;
    const lattices = passes && this.mixing.lattices.ask(this.mixing.gameOnly, choices.length, passes);
    const problem =
      answer.problem ??
      climb.problem ??
      reply.problem ??
      (smooth && this.mixing.showsBest ? this.mixing.bestMixes().problem : undefined);
    const runnable = smooth || !(locked(this.scenario, "sliders") || hidden(this.scenario, "sliders"));
    const common: Results = {
      fresh: answer.fresh && !busy && (!mix || reply.fresh || climb.playing) && (lattices?.fresh ?? true),
      failed: Boolean(problem),
      alerts: failure(problem && sentence(explain(problem))),
      controls: runnable ? this.mixing.controls(() => smooth || this.setSmooth(true)) : nothing,
    };
    const [analysis, game] = [answer.value, answer.inputs?.[0].game];
    const rows = analysis?.commitment.strong.mix.length;
    this.shownStrategy = mix ?? (rows === choices.length ? analysis?.commitment.strong.mix : undefined);
    if (!analysis || !game) return common;
    const [replied, tried] = reply.inputs ?? [];
    const met =
      mix && reply.value && tried?.length === rows && sameJson(replied?.game.payoffs, game.payoffs)
        ? reply.value
        : undefined;
    const now = met && tried && { mix: tried, value: met.smoothed ?? at(met.replies, met.replies.length - 1)[1] };
    const scene: Scene = {
      game,
      analysis,
      now,
      path: rows === choices.length ? climb.frames.map(({ strategies }) => at(strategies, 0)) : [],
      smoothed: lattices?.inputs?.[1] === rows ? lattices?.items[0] : undefined,
      pick: this.mixing.setMix,
    };
    const said =
      !now || !met
        ? verdict(game, analysis)
        : met.smoothed === undefined
          ? replySentence(game, now.mix, met.replies)
          : this.smoothSentence(now);
    if (common.fresh && !climb.playing && !isExercise(this.scenario))
      this.announce(said, met ?? analysis, { ...analysis.commitment, ...now });
    const { strong, pure } = analysis.commitment;
    const atOnce = new Set(analysis.equilibriumRange.map(([value]) => value));
    return {
      ...common,
      source: met ?? analysis,
      sentence: said,
      status: now
        ? `Against a best reply, the most is ${rounded(analysis.commitment.strong.value)}.`
        : status(game, analysis),
      main: () => {
        const figure = commitmentFigure(scene);
        const placesOf = ({ strategy = [], earns }: MarkedHandIn): number[][] =>
          figure.placesOf(strategy, earns?.objective ?? 0);
        return { figure: this.mixing.exercise.withClass(figure, placesOf) };
      },
      pictures: [barsPicture(scene), outcomePicture(() => comparisonTable(game, analysis))],
      numbers: () => ({
        payoff: (now ?? strong).value,
        pure: pure.value,
        mixed: strong.value,
        nash: atOnce.size === 1 && analysis.equilibria.complete ? [...atOnce][0] : undefined,
        step: climb.frames.at(-1)?.step ?? 0,
        ...numbered("p", (now ?? strong).mix),
      }),
      folds: this.folds(scene, analysis),
    };
  }

  private smoothSentence({ mix, value }: { mix: number[]; value: number }): string {
    const [leader, follower] = playerNames(this.scenario.game).map(midSentence);
    const [played, step] = [mixText(mix, this.choices), this.mixing.climb.frames.at(-1)?.step];
    if (this.mixing.showsBest)
      return `When ${follower} sometimes errs, the best mix found is ${played}. It earns ${leader} ${rounded(value)}.`;
    return `${step ? `At step ${rounded(step, 7)}` : `When ${follower} sometimes errs`}, ${played} earns ${leader} ${rounded(value)}.`;
  }

  private folds(scene: Scene, analysis: CommitmentAnalysis): Content {
    const exact = Boolean(analysis.commitment.strong.fractions);
    return [
      analysis.commitment.strong.mix.length in PASSES ? fold("More plots", () => plotOf(barsPicture(scene))) : nothing,
      fold("About this answer", () => [
        html`<p>The best mix comes from one linear program for each reply, solved in ${exact ? "exact fractions" : "floating point"}. Where ties go against the leader, it can only come as near as it likes to a border between replies.</p>`,
        resultExport(
          this.scenario.title,
          () => comparisonRows(scene.game, analysis),
          () => analysis,
        ),
      ]),
    ];
  }
}
