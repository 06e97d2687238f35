import * as flowQuestions from "./flow-questions";
import { type Problem, toReport } from "./problem";
import * as questions from "./questions";
import { createRunJobs, type RunJobs } from "./run-jobs";
import { createStudyJobs, type StudyJobs } from "./study-jobs";
import { createTaskJobs, type TaskJobs } from "./task-jobs";

/** Everything that can be asked of an engine. The same code serves a worker and the main thread. */
export type Jobs = typeof questions & typeof flowQuestions & RunJobs & StudyJobs & TaskJobs;

export interface Request {
  job: keyof Jobs;
  inputs: unknown[];
}

export interface Reply {
  value?: unknown;
  problem?: Problem;
}

/** What a worker sends: replies in the order asked and, once, the name of a lock that it holds for as long as it lives. */
export type WorkerMessage = Reply | { lock: string };

export function createJobs(): Jobs {
  return { ...questions, ...flowQuestions, ...createRunJobs(), ...createStudyJobs(), ...createTaskJobs() };
}

export function serve(jobs: Jobs, { job, inputs }: Request): Reply {
  try {
    return { value: (jobs[job] as (...inputs: unknown[]) => unknown)(...inputs) };
  } catch (thrown) {
    return { problem: toReport(thrown) };
  }
}
