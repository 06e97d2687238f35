// Jobs for setting and marking exercises.

import type { Class, Graded, KeyEntry, Marked, Scenario, Submission } from "#wasm";
import { flat } from "./flat";
import { unlessRefused } from "./problem";
import type { RunPoint } from "./run-job";
import { holding, PageMarker, PageModel } from "./solver";

export const { readClass } = PageMarker;

export const readPastedClass = (text: string): Class => readClass(new TextEncoder().encode(text), "");

/** One student's mark. Where a continuous strategy was asked for, `point` is one response to it. */
export type MarkedHandIn = Marked & Omit<Graded, "marked"> & { from: string; total: number; point?: RunPoint };

/** One for each student. Each variant of the exercise is solved once. */
export function marks(exercise: Scenario, all: Submission[]): Generator<MarkedHandIn> {
  const submissions = PageMarker.byStudent(all);
  return holding(new PageMarker(exercise), function* (marker) {
    // Students with their own numbers have no picture in common.
    const model = exercise.view?.vary ? null : unlessRefused(() => new PageModel(exercise));
    const respond = (strategy: number[]): RunPoint | undefined => {
      const response = model?.respond(flat(strategy));
      return model && response
        ? { ...response, ...model.inspect(flat(strategy), flat(response.profile)), strategy, step: 0 }
        : undefined;
    };
    try {
      for (const submission of submissions) {
        const { marked, ...more } = marker.mark(submission);
        const { strategy, earns } = marked;
        const response = strategy && earns && unlessRefused(() => respond(strategy));
        const point = response ? { ...response, objective: earns.objective } : undefined;
        yield { ...marked, ...more, from: submission.from, total: submissions.length, point };
      }
    } finally {
      model?.free();
    }
  });
}

/** One variant's numbers, and its answer to each question. */
export interface VariantKey {
  numbers: Record<string, number>;
  entries: KeyEntry[];
}

export function studentKey(exercise: Scenario, student: string): VariantKey {
  const numbers = PageMarker.numbersFor(exercise, student);
  return { numbers, entries: PageMarker.key(exercise, numbers) };
}

/** `listed` of the `total` variants are gone through. */
export function* variantKeys(exercise: Scenario): Generator<VariantKey & { total: number; listed: number }> {
  const [total, listed] = PageMarker.variants(exercise);
  for (const numbers of listed)
    yield { numbers, entries: PageMarker.key(exercise, numbers), total, listed: listed.length };
}
