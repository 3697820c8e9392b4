import { writers } from '#formats';
import { type Experiment, findingsOf, present, Runner, type RunResult, runsOf } from '#whatif';
import type { Job, JobHandler } from './job.js';

export function whatIfJob(experiment: Experiment): Job {
  const { name, question } = experiment;
  return { trade: 'what-if', name, kind: question.kind, runs: runsOf(experiment).length, work: experiment };
}

export const whatIf: JobHandler<Experiment, RunResult> = {
  open: (experiment) => new Runner(experiment),
  async conclude(experiment, parts) {
    const result = findingsOf(experiment, parts);
    const { html, table, ...summary } = present(experiment, result);
    return { result, html, csv: (await writers()).writeCsv({ name: result.kind, ...table }), summary };
  },
};
