// The job that works on one piece of a study, a slice at a time.

import type { Finding, PaperGame, StudySettings } from "#wasm";
import { PageStudy } from "./solver";

export interface StudyJobs {
  /** Call it with the same inputs until it gives a finding. */
  workOnStudy(game: PaperGame, settings: StudySettings, job: number, milliseconds: number): Finding | undefined;
}

export function createStudyJobs(): StudyJobs {
  let study: PageStudy | undefined;
  return {
    workOnStudy(game: PaperGame, settings: StudySettings, job: number, milliseconds: number): Finding | undefined {
      study ??= new PageStudy(game, settings);
      const finding = study.work(job, milliseconds);
      if (finding) {
        study.free();
        study = undefined;
      }
      return finding;
    },
  };
}
