import { fork } from 'node:child_process';
import { once } from 'node:events';
import type { Plan, Scenario } from '#domain';
import { Planner, type SolverPart } from '#planning';

/** One solver's run on one case. */
export interface Run {
  /** Each better score, with the seconds it took. */
  curve: [seconds: number, score: number][];
  peakMb: number;
}

export type LifelineRun = Run & Pick<Plan, 'measures' | 'score' | 'bound' | 'bounds' | 'status' | 'seconds'>;

export interface PlanRequest {
  scenario: Scenario;
  seconds: number;
  seed: number;
  without?: SolverPart[];
}

export function scoreAt({ curve }: Run, seconds: number): number {
  return Math.min(...curve.filter(([time]) => time <= seconds).map(([, score]) => score));
}

/** A solver failure ends the benchmark, where the product would fall back on an earlier plan. */
export function strictPlanner(): Planner {
  return new Planner((error) => {
    throw error;
  });
}

/** Plans in a new process, so that each run starts cold and its memory is its own. */
export async function runLifeline(request: PlanRequest): Promise<LifelineRun> {
  const child = fork(new URL('one-plan.js', import.meta.url));
  let run: LifelineRun | undefined;
  child.once('message', (message) => (run = message as LifelineRun)).send(request);
  await once(child, 'close');
  if (!run) throw new Error(`planning ${request.scenario.id} failed`);
  return run;
}
