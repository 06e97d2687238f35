// Which picture a typed game gets.

import type { Figure } from "../../plot/figure";
import { barEnds, barFigure } from "../../plot/figures";
import { at, sameJson } from "../../state/scenario";
import { type OutcomeFigure, profileSeries } from "../continuous/outcome";
import type { OutcomePicture, Scene } from "../continuous/parts";
import type { Optional, PlotPicture, Plotted } from "../pictures";
import { comparisons, gameOf, outcomesOf } from "./comparisons";
import { choicesAt, diagramFigure, isPlanar } from "./diagram";
import { landscapeFigure, payoffFigure, responseFigure } from "./figures";
import { hasStages, stagesOf } from "./order";
import { type FormulaScenario, leaderVariables, members, variablesOf, within } from "./players-of";

type Typed = Scene<FormulaScenario>;
/** Absent where it is not wanted or cannot be drawn. */
type Possible = OutcomePicture | undefined;

/** Points along each axis of a landscape. */
const RESOLUTION = 41;
/** In pixels, for the payoffs beneath a diagram. */
const COMPANION = { height: 140, margin: 62 };

const HINT = "Click or drag to try a choice.";
const PAYOFF = { name: "payoff", about: "The leader’s payoff at each choice" };

const picking = ({ pick, outcome }: Typed): Figure["pick"] =>
  pick && {
    hint: HINT,
    drags: true,
    at: (...clicked) =>
      pick(
        leaderVariables(outcome.scenario.game).map((variable, k) =>
          within(variable, Number(at(clicked, k).toPrecision(3))),
        ),
      ),
  };

/** The points that a picture is asked to hold. They change only when one leaves it, so that it stays still in a drag. */
function toHold(
  points: number[][],
  game: FormulaScenario,
  [lastGame, lastHeld = []]: [unknown?, number[][]?] = [],
  ranges: number[][] = [],
): number[][] {
  if (!sameJson(game, lastGame)) return lastHeld.length > 0 ? points : [];
  const isOutside = (point: number[]): boolean =>
    ranges.some(([low = 0, high = 0], k) => at(point, k) < low || at(point, k) > high);
  return points.some(isOutside) ? points : lastHeld;
}

/** In an exercise it would give the answer away, as would the leader's payoff. */
function diagram(scene: Typed): Possible {
  const { queries, outcome, withholdsAnswer } = scene;
  if (!isPlanar(outcome.scenario.game) || withholdsAnswer) return undefined;
  const [{ atOnce, joint: group }, { joint }] = [comparisons(scene), outcomesOf(scene)];
  const game = { ...gameOf(scene), view: { simultaneous: Boolean(atOnce) } };
  const compared = {
    atOnce: atOnce?.value?.converged ? atOnce.value.profile.flat() : undefined,
    joint: joint && choicesAt(joint),
  };
  const through = [choicesAt(outcome.now), compared.atOnce].filter((point) => point !== undefined);
  const [last, points] = [queries.last("diagram"), compared.joint ? [...through, compared.joint] : through];
  const { value, fresh, failed } = queries.ask("diagram", game, toHold(points, game, last.inputs, last.value?.window));
  if (failed) return undefined;
  if (!value) return { lagging: true };
  const levels = queries.ask("levelCurves", gameOf(scene), value.window, through);
  const pick = picking(scene);
  const figure = diagramFigure(outcome, value, levels.failed ? undefined : levels.value, compared, pick);
  const payoffs = payoffFigure(
    outcome,
    [value.optimist, value.pessimist],
    pick && { ...pick, hint: "" },
    value.window[0],
  );
  const lagging = !fresh || (outcome.paused && Boolean(levels.working));
  return {
    figure: { ...figure, margin: COMPANION.margin },
    companion: { ...PAYOFF, plot: () => ({ figure: { ...payoffs, ...COMPANION }, lagging }) },
    lagging,
    working: atOnce?.working || group?.working,
  };
}

function payoffCurve(scene: Typed): Possible {
  const [{ queries, outcome }, game] = [scene, gameOf(scene)];
  const last = queries.last("payoffGraph");
  const held = toHold([[at(outcome.now.strategy, 0), 0]], game, last.inputs, last.value && [last.value.range]);
  const { value, fresh, failed } = queries.ask("payoffGraph", game, held);
  return failed
    ? undefined
    : { figure: value && payoffFigure(outcome, [value.graph], picking(scene), value.range), lagging: !fresh };
}

function landscape(scene: Typed): Possible {
  const { value, fresh, failed } = scene.queries.ask("landscape", gameOf(scene), RESOLUTION);
  return failed
    ? undefined
    : { figure: value && landscapeFigure(scene.outcome, value, picking(scene)), lagging: !fresh };
}

/** The leader's payoff over its variables. */
function payoffs(scene: Typed): Possible {
  const { outcome, withholdsAnswer } = scene;
  return withholdsAnswer ? undefined : [payoffCurve, landscape][outcome.now.strategy.length - 1]?.(scene);
}

/** The members who move straight after the leader. */
function firstMovers({ outcome: { scenario } }: Typed): number[] {
  const { game } = scenario;
  const first = stagesOf(game).find((players) => players.some((player) => player !== game.leader)) ?? [];
  return members(game).flatMap(({ role = 0 }, k) => (first.includes(at(game.followers, role)) ? [k] : []));
}

/** For two of those with one variable each, where a shared constraint does not leave them a whole line of equilibria. */
function hasResponses(scene: Typed): boolean {
  const { scenario, now } = scene.outcome;
  const isShared = Boolean(scenario.game.shared?.length) && !hasStages(scenario.game);
  return String(firstMovers(scene).map((k) => now.profile[k]?.length)) === "1,1" && !isShared;
}

function responses(scene: Typed): Possible {
  const { scenario, now } = scene.outcome;
  if (!hasResponses(scene)) return undefined;
  const { value, fresh, failed } = scene.queries.ask("responseCurves", gameOf(scene), now.strategy);
  const figure = value && responseFigure(scenario.game, firstMovers(scene), value, now);
  return failed ? undefined : { figure, lagging: !fresh };
}

function choices({ outcome }: Typed): OutcomeFigure {
  const series = profileSeries(outcome).slice(outcome.now.strategy.length === 0 || outcome.noChoice ? 1 : 0);
  const bars = barFigure(
    "The followers’ choices",
    "Variable",
    variablesOf(members(outcome.scenario.game)),
    { label: "Value" },
    series,
  );
  return { ...bars, placesOf: ({ profile }) => barEnds(profile.flat()) };
}

export function picture(scene: Typed): OutcomePicture {
  const { noChoice, now } = scene.outcome;
  if (noChoice) return { figure: { ...choices(scene), title: "The choices that come closest" } };
  return (
    diagram(scene) ?? (now.strategy.length === 0 ? responses(scene) : payoffs(scene)) ?? { figure: choices(scene) }
  );
}

function payoffsAlone(scene: Typed): Plotted {
  const drawn = diagram(scene);
  if (!drawn) return payoffs(scene) ?? {};
  const { figure, lagging = true } = drawn.companion?.plot() ?? {};
  return { figure: figure && { ...figure, pick: figure.pick && { ...figure.pick, hint: HINT } }, lagging };
}

/** All of a typed game's other plots, each with whether "More plots" has it. */
function plots(scene: Typed): [picture: PlotPicture, applies: boolean, isFolded: boolean][] {
  const { scenario, now } = scene.outcome;
  const leads = now.strategy.length > 0;
  const hasPayoffs = leads && now.strategy.length <= 2 && !scene.withholdsAnswer;
  const bars = { name: "choices", about: "The followers’ choices", plot: () => ({ figure: choices(scene) }) };
  return [
    [{ ...PAYOFF, plot: () => payoffsAlone(scene) }, hasPayoffs, false],
    [{ name: "responses", about: "Best responses", plot: () => responses(scene) ?? {} }, hasResponses(scene), leads],
    [bars, true, leads ? hasPayoffs && !isPlanar(scenario.game) : hasResponses(scene)],
  ];
}

export const plotsOfGame = (scene: Typed, folded: boolean): Optional<PlotPicture> =>
  plots(scene).map(([picture, applies, isFolded]) => applies && isFolded === folded && picture);
