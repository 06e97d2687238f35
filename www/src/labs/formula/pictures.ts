// Which picture a typed game gets.

import { nothing } from "lit";
import type { Answer } from "../../engine/task";
import { barEnds, barFigure } from "../../plot/figures";
import { plot } from "../../plot/plot";
import { at } from "../../state/scenario";
import { type Content, pending } from "../../ui/parts";
import { type OutcomeFigure, profileSeries } from "../continuous/outcome";
import type { Picture, Scene } from "../continuous/parts";
import { landscapeFigure, responseFigure } from "./figures";
import {
  everyone,
  type FormulaScenario,
  leaderVariables,
  members,
  minimizes,
  namesOf,
  variablesOf,
  within,
} from "./players-of";
import { choicesAt, isPlanar, reactionFigure } from "./simultaneous";

type Typed = Scene<FormulaScenario>;
/** Absent where it is not wanted or cannot be drawn. */
type Possible = Picture | undefined;

/** Points along each axis of the landscape, by its number of axes. */
const RESOLUTIONS: Record<number, number> = { 1: 121, 2: 41 };

/** Without the start, so that a new one does not redraw the pictures. */
const gameOf = ({ outcome: { scenario } }: Typed): FormulaScenario => ({
  version: scenario.version,
  game: scenario.game,
  solver: { oracle: scenario.solver?.oracle },
});

/** Everyone moving at once. Its value is absent while it is for a game of another shape. */
export function atOnce(scene: Typed): Answer<"simultaneous"> | undefined {
  const { store, queries, outcome, withholdsAnswer } = scene;
  if (!store.scenario.view?.simultaneous || withholdsAnswer || outcome.now.strategy.length === 0) return undefined;
  const answer = queries.ask("simultaneous", gameOf(scene));
  const shape = everyone(outcome.scenario.game).map(({ variables }) => variables.length);
  const fits = String(answer.value?.profile.map(({ length }) => length)) === String(shape);
  return fits && !answer.failed ? answer : { ...answer, value: undefined };
}

/** What a click does. */
const startAt = ({ pick, outcome }: Typed): ((clicked: number[]) => void) | undefined =>
  pick &&
  ((clicked) =>
    pick(
      leaderVariables(outcome.scenario.game).map((variable, k) =>
        within(variable, Number(at(clicked, k).toPrecision(3))),
      ),
    ));

function reactions(scene: Typed): Possible {
  const { queries, outcome } = scene;
  const nash = isPlanar(outcome.scenario.game) ? atOnce(scene) : undefined;
  if (!nash || nash.failed) return undefined;
  const points = [nash.value?.profile.flat() ?? [], choicesAt(outcome.now)];
  const { value, fresh, failed } = queries.askIf(nash.fresh && outcome.paused, "reactionCurves", gameOf(scene), points);
  // During a run, the curves of its start stay.
  const lagging = !fresh && !(nash.fresh && !outcome.paused && value);
  return failed
    ? undefined
    : { figure: value && nash.value && reactionFigure(outcome, nash.value, value, startAt(scene)), lagging };
}

/** The leader's payoff over its variables. In an exercise, that would give the answer away. */
function payoffs(scene: Typed): Possible {
  const { queries, outcome, withholdsAnswer } = scene;
  const names = namesOf(leaderVariables(outcome.scenario.game));
  const resolution = RESOLUTIONS[names.length];
  if (!resolution || withholdsAnswer) return undefined;
  const { value, fresh, failed } = queries.ask("landscape", gameOf(scene), resolution);
  const fits = value && (value.y ? 2 : 1) === names.length;
  const figure = fits
    ? landscapeFigure(names, value, outcome, minimizes(outcome.scenario.game), startAt(scene))
    : undefined;
  return failed ? undefined : { figure, lagging: !fresh };
}

/** For two followers with one variable each, where a shared constraint does not leave them a whole line of equilibria. */
function responses(scene: Typed): Possible {
  const { scenario, now } = scene.outcome;
  if (String(now.profile.map(({ length }) => length)) !== "1,1" || scenario.game.shared?.length) return undefined;
  const [{ value, fresh, failed }, pair] = [
    scene.queries.ask("responseCurves", gameOf(scene), now.strategy),
    members(scenario.game),
  ];
  return failed
    ? undefined
    : {
        figure:
          value &&
          responseFigure(
            variablesOf(pair),
            pair.map(({ name }) => name),
            value,
            now,
          ),
        lagging: !fresh,
      };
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

export function picture(scene: Typed): Picture {
  const { noChoice, now } = scene.outcome;
  if (noChoice) return { figure: { ...choices(scene), title: "The choices that come closest" } };
  return (
    reactions(scene) ?? (now.strategy.length === 0 ? responses(scene) : payoffs(scene)) ?? { figure: choices(scene) }
  );
}

export function morePlots(scene: Typed): Content {
  const [landscape, curves] = [payoffs(scene), responses(scene)];
  if (scene.outcome.now.strategy.length === 0) return curves ? plot(choices(scene)) : nothing;
  return [
    curves && pending({ fresh: !curves.lagging }, plot(curves.figure)),
    landscape && plot(reactions(scene) ? landscape.figure : choices(scene)),
  ];
}
