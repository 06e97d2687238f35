// What a game whose leader has a continuous strategy brings to its lab. Each part can be used without the others.

import type { Scenario } from "#wasm";
import type { Queries } from "../../engine/task";
import type { TypedOutcomes } from "../../engine/typed-outcomes";
import type { Store } from "../../state/store";
import type { Slider } from "../../ui/number-field";
import type { Content } from "../../ui/parts";
import type { Numbers } from "../figure/caption";
import type { Naming, Quantities } from "../naming";
import type { Optional, PlotPicture, TablePicture } from "../pictures";
import type { MainPicture } from "../results";
import type { GameSlider } from "../sliders";
import type { Outcome, OutcomeFigure } from "./outcome";
import type { Wording } from "./sentences";
import type { StrategyLayout } from "./strategy";

/** All that a picture is drawn from. */
export interface Scene<S extends Scenario> {
  store: Store<S>;
  queries: Queries;
  outcome: Outcome<S>;
  /** Set in an exercise, until the answer is revealed. */
  withholdsAnswer?: boolean;
  /** While a step is open: the followers' way to the point on show, as flat profiles. */
  settling?: number[][];
  /** Set where a click may choose the strategy. */
  pick?(strategy: number[]): void;
}

export interface OutcomePicture extends MainPicture {
  figure?: OutcomeFigure;
}

export interface ContinuousParts<S extends Scenario> {
  words(scenario: S): Wording;
  sliders(scenario: S): GameSlider[];
  editor(store: Store<S>, queries: Queries): { switches?: Content; tables: Content };
  strategyLength(scenario: S): number;
  /** Before the user sets any. Zeros by default. */
  idleStrategy?(scenario: S): number[];
  /** A student's number in one row of the strategy, or the bound that it is a rounding of. */
  asAllowed?(scenario: S, row: number, typed: number): number;
  strategyLayouts(store: Store<S>): StrategyLayout<S>[];
  entryName(scenario: S, entry: number): string;
  /** What an entry of the strategy is, for the plot against a slider. */
  amount: string;
  /** One for each entry of the flat profile. */
  variableNames(scenario: S): string[];
  followerNames(scenario: S): string[];
  /** What each follower's own constraint says, where all have the same. */
  ownConstraint?: string;
  /** One of the leader's, unless it has only a budget. */
  constraintName?(scenario: S, index: number): string;
  /** The game without its labels, so that a rename keeps the run. */
  unlabelled?(scenario: S): object;
  /** The one picture that tells the lab's story. */
  picture(scene: Scene<S>): OutcomePicture;
  morePlots(scene: Scene<S>): Optional<PlotPicture>;
  /** Those that the lab shows in its own way, or that may be its main one. */
  otherPictures?(scene: Scene<S>): Optional<PlotPicture | TablePicture>;
  /** For a caption, in place of the numbered entries of the strategy and the profile. */
  numbers?(scene: Scene<S>): Numbers;
  /** Set where each entry of the strategy can have a slider in a figure. */
  entryRange?(scenario: S, entry: number, value: number): Slider;
  /** In place of the `usual` line under the sentence. */
  statusLine?(scene: Scene<S>, usual: string): Content;
  /** The outcome on show, with those that it is compared with. */
  outcomes?(scene: Scene<S>): TypedOutcomes;
  /** Their numbers by name, any of which can be saved or plotted against a slider. */
  quantities?(scenario: S, outcomes: TypedOutcomes): Quantities;
  /** What follows the picture. */
  below?(scene: Scene<S>): Content;
}

/** The lists of names are made when they are first read, since a game may have very many. */
export function namingOf<S extends Scenario>(parts: ContinuousParts<S>, scenario: S): Naming {
  const { objective, minimizes, budget } = parts.words(scenario);
  const [{ amount, ownConstraint, quantities }, lists] = [parts, {} as Partial<Naming>];
  return {
    objective,
    minimizes,
    amount,
    ownConstraint,
    quantities,
    entry: (k) => parts.entryName(scenario, k),
    subject: (k) => `${budget === undefined ? "" : `the ${amount} to `}${parts.entryName(scenario, k)}`,
    constraint: (c) => parts.constraintName?.(scenario, c) ?? "the budget",
    get variables() {
      lists.variables ??= parts.variableNames(scenario);
      return lists.variables;
    },
    get followers() {
      lists.followers ??= parts.followerNames(scenario);
      return lists.followers;
    },
  };
}
