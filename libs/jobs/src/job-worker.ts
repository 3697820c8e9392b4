import { readdirSync } from 'node:fs';
import { setPriority } from 'node:os';
import type { JobRunner, Conclusion, Job, JobHandler } from './job.js';
import { study } from './study.js';
import { whatIf } from './what-if.js';

const HANDLERS: Record<Job['trade'], JobHandler<never, unknown>> = { 'what-if': whatIf, study };

// The runs of several jobs may take turns.
const MOST_OPEN = 4;
const open = new Map<string, JobRunner<unknown>>();

export function run({ key, job, index }: { key: string; job: Job; index: number }): Promise<unknown> {
  const opened = open.get(key) ?? HANDLERS[job.trade].open(job.work as never);
  if (!open.has(key) && open.size >= MOST_OPEN) open.clear();
  open.set(key, opened);
  return opened.run(index);
}

export async function conclude({ job, parts }: { job: Job; parts: unknown[] }): Promise<Conclusion> {
  return HANDLERS[job.trade].conclude(job.work as never, parts);
}

/** On Linux, each thread has a priority of its own. */
function giveWay(niceness: number): void {
  for (const thread of process.platform === 'linux' ? readdirSync('/proc/self/task').map(Number) : [0])
    setPriority(thread, niceness);
}

try {
  if (Number(process.env.JOB_NICENESS)) giveWay(Number(process.env.JOB_NICENESS));
} catch {
  // A sandbox may forbid it, and the results are the same without.
}
// Ctrl-C reaches the whole group, and it is for the parent to decide what stops.
process.on('SIGINT', () => undefined);
process.on('disconnect', () => process.exit());
