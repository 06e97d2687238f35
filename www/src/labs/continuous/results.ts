// What a continuous lab says and shows of its run.

import { html, nothing } from "lit";
import type { Oracle, Scenario } from "#wasm";
import { explain } from "../../engine/problem";
import { isSearch, type RunRecord, solutionAt } from "../../engine/run-record";
import { canRun, hidden, isExercise } from "../../state/scenario";
import { fold } from "../../ui/fold";
import { rounded, sentence, withoutNoise } from "../../ui/format";
import { type Content, failure, note, resultExport, warning } from "../../ui/parts";
import type { Exercise } from "../exercise/exercise";
import { type Numbers, numbered } from "../figure/caption";
import { type Optional, offered, type PlotPicture, plotsOf } from "../pictures";
import type { MainPicture, Results } from "../results";
import { runControls } from "./controls";
import { bias, otherFollowers } from "./diagnostics";
import { resultJson, resultRows } from "./export";
import type { Leader } from "./leader";
import { withSettling } from "./outcome";
import { type ContinuousParts, namingOf, type Scene } from "./parts";
import { constraintFigure, objectiveFigure } from "./run-figures";
import { cautions, headline, status, type Wording } from "./sentences";
import { smallPrint } from "./small-print";

function atStart(scenario: Scenario): string {
  if (!canRun(scenario)) return "";
  return scenario.solver?.start
    ? "This was set by hand. Find best solves the game again."
    : "Run follows the gradient from here.";
}

function runPlots(words: Wording, record: RunRecord, { outcome: { now } }: Scene<Scenario>): Optional<PlotPicture> {
  const limit = words.budget === undefined ? words.constraint : "Spending";
  return [
    {
      name: "run",
      about: "The payoff along a gradient run",
      plot: () => ({ figure: objectiveFigure(words, record, now) }),
    },
    limit !== undefined && {
      name: "constraint",
      about: `${limit} along a gradient run`,
      plot: () => ({ figure: constraintFigure(words, record, limit, now) }),
    },
  ];
}

function numbersOf<S extends Scenario>(parts: ContinuousParts<S>, words: Wording, scene: Scene<S>): Numbers {
  const [{ now, before, noise, noChoice }, { budget }] = [scene.outcome, words];
  const own = parts.numbers?.(scene) ?? {
    before: withoutNoise(before.objective, noise?.objective),
    ...(budget !== undefined && { spent: withoutNoise((now.constraints[0] ?? 0) + budget, 1e-6 * budget) }),
    ...numbered(
      "s",
      now.strategy.slice(0, 1000).map((value) => withoutNoise(value, noise?.strategy)),
    ),
    ...numbered("x", now.profile.flat()),
  };
  const all = { payoff: withoutNoise(now.objective, noise?.objective), step: now.step, ...own };
  // With no equilibrium, there is nothing to measure.
  return noChoice ? Object.fromEntries(Object.keys(all).map((name) => [name, undefined])) : all;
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
  if (!record || !scene) return common;
  const [words, { now }] = [leader.wording(record.scenario), scene.outcome];
  const main = (): MainPicture => {
    const { figure, working, ...rest } = parts.picture(scene);
    const drawn = figure && scene.settling ? withSettling(figure, now, scene.settling) : figure;
    const marked = exercise.withClass(drawn, ({ point }) => point && figure?.placesOf(point));
    return { ...rest, figure: marked, working: working || searching };
  };
  // A slow first search shows where it starts from.
  if (isSearch(record) && !record.end && !record.soFar) return { ...common, main };
  const solution = solutionAt(record, now);
  const several = solution && Math.max(solution.distinct, solution.baseline.distinct) > 1;
  const watching = !isSearch(record) && !isExercise(scenario) && !hidden(scenario, "run");
  const usual = status(words, record, now, atStart(scenario));
  const isUnconfirmed = solution?.feasible && leads && ["stepLimit", "stalled"].includes(solution.status);
  return {
    ...common,
    source: record,
    sentence: headline(words, record, now),
    status: parts.statusLine?.(scene, usual) ?? usual,
    doubt: [
      solution && !isSearch(record) && solution.foundAt !== solution.steps
        ? `This is step ${rounded(solution.foundAt ?? 0, 7)}, the best that the run found${words.constraint || words.budget !== undefined ? " within its limits" : ""}.`
        : "",
      isUnconfirmed ? "This is the best found, and is not confirmed as a peak." : now === record.soFar ? usual : "",
    ]
      .join(" ")
      .trim(),
    main,
    pictures: [
      ...(parts.otherPictures?.(scene) ?? []),
      ...parts.morePlots(scene),
      ...(leads ? runPlots(words, record, scene) : []),
    ],
    numbers: () => numbersOf(parts, words, scene),
    warnings: [isDragged ? trouble : nothing, runner.playing ? nothing : cautions(words, record, now).map(warning)],
    more: () => [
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
  const plots = [
    ...(isPlain || hidden(store.scenario, "run") ? [] : runPlots(words, record, scene)),
    ...parts.morePlots(scene),
  ];
  const diagnostics = (): Content => [
    isSearch(record) || hidden(store.scenario, "run") ? bias(scene, true) : nothing,
    fold("What if the followers choose differently?", () =>
      otherFollowers(queries, outcome, words, store.result<Oracle>("oracle") ?? "random", (oracle) =>
        store.pick("oracle", oracle),
      ),
    ),
  ];
  return [
    noChoice || offered(plots).length === 0 ? nothing : fold("More plots", () => plotsOf(plots)),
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
