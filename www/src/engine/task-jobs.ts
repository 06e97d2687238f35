// The jobs that work on one task, a slice at a time.

import { Crash } from "./crash";
import { bestMixes, climb, marks, mixLattices, sweep } from "./tasks";

const TASKS = { bestMixes, climb, marks, mixLattices, sweep };

export type Tasks = typeof TASKS;

export interface TaskJobs {
  startTask(name: keyof Tasks, ...inputs: unknown[]): void;
  /** What the task yields in about this time. */
  continueTask(milliseconds: number): { items: unknown[]; done: boolean };
  freeTask(): void;
}

export function createTaskJobs(): TaskJobs {
  let live: Generator<unknown, unknown> | undefined;
  const freeTask = (): void => {
    live?.return(undefined);
    live = undefined;
  };
  return {
    freeTask,
    startTask(name: keyof Tasks, ...inputs: unknown[]): void {
      freeTask();
      live = (TASKS[name] as (...inputs: unknown[]) => Generator<unknown, unknown>)(...inputs);
    },
    continueTask(milliseconds: number): { items: unknown[]; done: boolean } {
      if (!live) throw new Crash("working in the background", "its worker was ended");
      const [items, deadline]: [unknown[], number] = [[], performance.now() + milliseconds];
      do {
        const { value, done } = live.next();
        if (done) return { items, done };
        if (value !== undefined) items.push(value);
      } while (performance.now() < deadline);
      return { items, done: false };
    },
  };
}
