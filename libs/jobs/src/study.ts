import {
  type StudyTask,
  figuresOf,
  findingsOf,
  makeRun,
  overviewOf,
  studyPages,
  type StudyPart,
  studyRuns,
  StudySolver,
  titleOf,
} from '#design';
import { writers } from '#formats';
import type { Job, JobHandler } from './job.js';

interface StudyWork extends StudyTask {
  /** The time limit of each run. */
  seconds: number;
}

export function studyJob(studyTask: StudyTask, seconds: number): Job {
  const work: StudyWork = { ...studyTask, seconds };
  const { study, dials, front } = studyTask;
  const subject = dials.length
    ? `: sweep of ${dials.map(({ name }) => name).join(', ')}`
    : front
      ? `: ${front.between.join(' against ')}`
      : '';
  return { trade: 'study', name: titleOf(study) + subject, kind: 'study', runs: studyRuns(studyTask).length, work };
}

export const study: JobHandler<StudyWork, StudyPart> = {
  open: (work) => ({
    run(index) {
      // HiGHS never gives memory back, so its thread ends with the run.
      const solver = new StudySolver((error) =>
        console.error('the solver failed, so an earlier result is used:', error),
      );
      return makeRun(solver, work, studyRuns(work)[index], work.seconds).finally(() => solver.close());
    },
  }),
  async conclude(work, parts) {
    const result = findingsOf(work, parts);
    return {
      result,
      html: (await studyPages()).reportOn(work.study, result),
      csv: (await writers()).writeCsv({ name: 'designs', ...figuresOf(result) }),
      summary: { title: titleOf(work.study), ...overviewOf(work.study, result) },
    };
  },
};
