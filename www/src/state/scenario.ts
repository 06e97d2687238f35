import type { AnyGame, FlowView, OtherLab, Part, Scenario } from "#wasm";

type Kind = AnyGame["kind"];
export type LabName = Kind | OtherLab;

/** A scenario whose game is of one kind. */
export type Of<K extends Kind> = Scenario & { game: Extract<AnyGame, { kind: K }> };

export const labOf = (scenario: Scenario): LabName => scenario.view?.lab ?? scenario.game.kind;

export const isFigure = ({ view }: Scenario): boolean => Boolean(view?.figure);

/** Whether the site's navigation is left out. */
export const isEmbed = (scenario: Scenario): boolean => Boolean(scenario.view?.embed) || isFigure(scenario);

/** A figure has only what its author picked, so it has nothing to hide but the ways to save it. */
export const hidden = (scenario: Scenario, part: Part): boolean =>
  Boolean(scenario.view?.hide?.includes(part)) && (part === "export" || !isFigure(scenario));

export const locked = (scenario: Scenario, part: Part): boolean => scenario.view?.lock?.includes(part) ?? false;

export const withStart = (scenario: Scenario, start: number[] | undefined): Scenario => ({
  ...scenario,
  solver: { ...scenario.solver, start },
});

export const isExercise = ({ view }: Scenario): boolean => view?.exercise ?? false;

/** An embed or an exercise is the teacher's, and stays apart from the user's own work. */
export const isTeachers = (scenario: Scenario): boolean => isEmbed(scenario) || isExercise(scenario);

/** A teacher who takes Run away wants the students to look for the answer. A figure is always solved. */
export const canRun = (scenario: Scenario): boolean =>
  isFigure(scenario) || (!isExercise(scenario) && !hidden(scenario, "run") && !locked(scenario, "run"));

export const hasNoLeader = (game: AnyGame): boolean => game.kind === "formula" && !game.leader?.variables.length;

export const asksQuestions = ({ view }: Scenario): boolean => Boolean(view?.exercise && view.questions?.length);

/** Whether each student has numbers of their own. */
export const varies = ({ view }: Scenario): boolean => Boolean(view?.exercise && view.vary);

/** A student's part of an exercise. */
export interface Attempt {
  start?: number[];
  action?: number;
  student?: string;
  answers?: string[];
  revealed?: boolean;
}

export const attemptOf = ({ solver, view }: Scenario): Attempt => ({
  start: solver?.start,
  action: view?.action,
  student: view?.student,
  answers: view?.answers,
  revealed: view?.revealed,
});

export const withAttempt = (scenario: Scenario, { start, action, student, answers, revealed }: Attempt): Scenario => ({
  ...withStart(scenario, start),
  view: { ...scenario.view, action, student, answers, revealed },
});

/** Makes `strategy` the one on show, and the start of the next run. */
export function setStrategy(draft: Scenario, strategy: number[] | undefined): void {
  if (strategy || draft.solver) draft.solver = { ...draft.solver, start: strategy };
}

export function setFlowView(draft: Scenario, change: FlowView): void {
  draft.view = { ...draft.view, flow: { ...draft.view?.flow, ...change } };
}

/** Whether two pieces of plain data say the same. Parts that they share are not read. */
export function sameJson(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return false;
  if (Array.isArray(a) || Array.isArray(b))
    return (
      Array.isArray(a) && Array.isArray(b) && a.length === b.length && a.every((entry, k) => sameJson(entry, b[k]))
    );
  return Object.keys({ ...a, ...b }).every((key) => sameJson(Reflect.get(a, key), Reflect.get(b, key)));
}

export const range = (count: number): number[] => Array.from({ length: count }, (_, index) => index);

/** `count` evenly spaced values, with both ends. */
export const spaced = (from: number, to: number, count: number): number[] =>
  range(count).map((k) => from + ((to - from) * k) / (count - 1));

/** The given names, with "Firm 3" and the like where there are none. */
export const namesOr = (names: (string | undefined)[] | undefined, count: number, noun: string): string[] =>
  range(count).map((k) => names?.[k] || `${noun} ${k + 1}`);

export const namesOf = (named: { name?: string }[], noun: string): string[] =>
  named.map(({ name }, k) => name || `${noun} ${k + 1}`);

/** The first of `stem` + 1, `stem` + 2, … from `first` on that is not taken. */
export function freeName(stem: string, taken: (string | undefined)[], first = 1): string {
  let number = first;
  while (taken.includes(stem + number)) number++;
  return stem + number;
}

/** A name such as "Plan 3" for one more of a list. */
export const nextName = (noun: string, names: (string | undefined)[]): string =>
  freeName(`${noun} `, namesOr(names, names.length, noun), names.length + 1);

/** An entry that the scenario's checks guarantee to be there. */
export function at<T>(list: readonly T[] | undefined, index: number): T {
  const entry = list?.[index];
  if (entry === undefined) throw new Error(`there is no entry ${index + 1}`);
  return entry;
}

export const ends = (list: number[]): [first: number, last: number] => [at(list, 0), at(list, list.length - 1)];
