// What a continuous lab says and shows of its run.

import { html, nothing } from "lit";
import { classMap } from "lit/directives/class-map.js";
import type { Oracle, Scenario } from "#wasm";
import { explain } from "../../engine/problem";
import { isSearch, solutionAt } from "../../engine/runner";
import { mainPlot, plot } from "../../plot/plot";
import { canRun, hidden, isExercise } from "../../state/scenario";
import { fold } from "../../ui/fold";
import { sentence } from "../../ui/format";
import { type Content, failure, note, resultExport, warning } from "../../ui/parts";
import type { Exercise } from "../exercise/exercise";
import type { Results } from "../lab-view";
import { runControls } from "./controls";
import { bias, otherFollowers } from "./diagnostics";
import { resultJson, resultRows } from "./export";
import type { Leader } from "./leader";
import { withSettling } from "./outcome";
import { type ContinuousParts, namingOf, type Scene } from "./parts";
import { constraintFigure, objectiveFigure } from "./run-figures";
import { cautions, headline, status, type Wording } from "./sentences";
import { smallPrint } from "./small-print";

function atStart(scenario: Scenario, { incentives }: Wording): string {
  if (!canRun(scenario)) return "";
  return scenario.solver?.start
    ? `These ${incentives} were set by hand. Run goes on from them.`
    : "Run follows the gradient from here.";
}

export function results<S extends Scenario>(
  parts: ContinuousParts<S>,
  leader: Leader<S>,
  scenario: S,
  scene: Scene<S> | undefined,
  exercise: Exercise,
): Results {
  const { runner, leads } = leader;
  const { record, problem, searching } = runner;
  const findBest = (): void => leader.findBest(leader.bestRun?.strategy ?? scenario.solver?.start);
  // Above the picture, a failure would push it from under the pointer.
  const isDragged = Boolean(scenario.solver?.start && scene && record && !isSearch(record));
  const trouble = failure(problem && sentence(explain(problem)));
  const common: Results = {
    fresh: (runner.current && !searching) || leader.showsBestSoFar,
    failed: Boolean(problem),
    alerts: isDragged ? nothing : trouble,
    controls:
      isExercise(scenario) || !leads
        ? nothing
        : runControls(runner, scenario, findBest, searching && runner.searchSteps > 0),
  };
  if (!record || !scene) return { ...common, picture: problem ? nothing : mainPlot(undefined) };
  const [words, { now }, { figure, companion, lagging = false }] = [
    leader.wording(record.scenario),
    scene.outcome,
    parts.picture(scene),
  ];
  const drawn = figure && scene.settling ? withSettling(figure, now, scene.settling) : figure;
  const picture = mainPlot(exercise.withClass(drawn, ({ point }) => point && figure?.placesOf(point)));
  // A slow first search shows where it starts from.
  if (isSearch(record) && !record.end && !record.soFar) return { ...common, picture };
  const solution = solutionAt(record, now);
  const several = solution && Math.max(solution.distinct, solution.baseline.distinct) > 1;
  const watching = !isSearch(record) && !isExercise(scenario) && !hidden(scenario, "run");
  const usual = status(words, record, now, atStart(scenario, words));
  return {
    ...common,
    source: record,
    sentence: headline(words, record, now),
    status: parts.statusLine?.(scene, usual) ?? usual,
    picture: html`<div class=${classMap({ frame: true, lagging, paired: Boolean(companion) })} aria-busy=${lagging || searching}>${picture}</div>`,
    warnings: [isDragged ? trouble : nothing, runner.playing ? nothing : cautions(words, record, now).map(warning)],
    more: [
      companion && html`<div class=${classMap({ companion: true, lagging })}>${plot(companion)}</div>`,
      parts.below?.(scene),
      note(watching && scenario.solver?.ignoreResponse ? "This run ignores the followers’ response." : ""),
      note(
        several && !watching && leads
          ? "Where random starts reach several equilibria, the picture marks one of them."
          : "",
      ),
      watching ? bias(scene, false) : nothing,
    ],
  };
}

export function folds<S extends Scenario>(parts: ContinuousParts<S>, leader: Leader<S>, scene: Scene<S>): Content {
  const [{ record }, { store, queries, outcome }] = [leader.runner, scene];
  const { scenario, now, noChoice } = outcome;
  if (!record) return nothing;
  const [words, isPlain] = [leader.wording(scenario), isExercise(store.scenario) || !leader.leads];
  const traces = (): Content =>
    isPlain || hidden(store.scenario, "run")
      ? nothing
      : [plot(objectiveFigure(words, record, now)), plot(constraintFigure(words, record, now))];
  const diagnostics = (): Content => [
    isSearch(record) || hidden(store.scenario, "run") ? bias(scene, true) : nothing,
    fold("What if the followers choose differently?", () =>
      otherFollowers(queries, outcome, words, store.result<Oracle>("oracle") ?? "random", (oracle) =>
        store.pick("oracle", oracle),
      ),
    ),
  ];
  return [
    noChoice ? nothing : fold("More plots", () => html`<div class="plots">${traces()}${parts.morePlots(scene)}</div>`),
    fold("About this answer", () => [
      html`<p class="small-print">${smallPrint(words, record, now, leader.bestRun)}</p>`,
      isPlain || noChoice ? nothing : diagnostics(),
      resultExport(
        scenario.title,
        () => resultRows(namingOf(parts, scenario), words, record, now, parts.outcomes?.(scene)),
        () => resultJson(record, now),
      ),
    ]),
  ];
}
