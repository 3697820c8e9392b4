import { setImmediate } from 'node:timers/promises';
import { FRONT_POINTS, InputError, measuresToTrade, type Study, studyMeasures } from '#domain';
import type { PayoffTable } from '#optimize';
import { type SweepAxis, readAxis, runsOf, settingsOf, variantOf } from './sweeps.js';
import { type Front, isUnsolved, type StudyOutcome, type StudyResult, type Sweep } from './result.js';
import type { StudySolver } from './study-solver.js';
import { type FrontRequest, rivalMeasures } from './trade-offs.js';

const MOST_RUNS = 200;

/** What a user asks of a study. A front or payoff table that is `true` takes the usual measures. */
export interface StudyRequest {
  front?: string[] | true;
  points?: number;
  payoff?: string[] | true;
  sweep?: string[];
  seed?: number;
}

/** A request that has been checked. It is plain data, so that its runs can be made in any process. */
export interface StudyTask {
  study: Study;
  seed?: number;
  front?: FrontRequest;
  payoff?: string[];
  /** With any, the study is swept. Stored jobs have them under this name. */
  dials: SweepAxis[];
}

export type StudyRun =
  { kind: 'design'; variant: number } | { kind: 'payoff'; measures: string[] } | ({ kind: 'front' } & FrontRequest);

export interface StudyPart {
  answer: StudyResult | PayoffTable | Front;
  seconds: number;
}

/** Finds every mistake before the first solve. `prefix` makes a flag of a field's name. */
export async function prepareStudy(study: Study, request: StudyRequest, prefix = ''): Promise<StudyTask> {
  const { points, front = points ? true : undefined, payoff, sweep = [], seed } = request;
  if (sweep.length && (front ?? payoff))
    throw InputError.at(`${prefix}sweep`, 'cannot be joined with a front or a payoff table');
  const choice = { known: studyMeasures(study), usual: rivalMeasures(study) };
  const between = front && (measuresToTrade(front, { ...choice, most: 2 }, `${prefix}front`) as [string, string]);
  const dials = sweep.map((text) => readAxis(text, `${prefix}sweep`));
  const runs = runsOf(dials);
  if (runs > MOST_RUNS) throw InputError.at(`${prefix}sweep`, `makes ${runs} runs, and the most is ${MOST_RUNS}`);
  for (let run = 0; dials.length && run < runs; run++) {
    variantOf(study, dials, run, `${prefix}sweep`);
    // A long sweep must not hold up a service's other work.
    await setImmediate();
  }
  return {
    study,
    seed,
    front: between && { between, points: points ?? FRONT_POINTS.usual },
    payoff: payoff && measuresToTrade(payoff, choice, `${prefix}payoff`),
    dials,
  };
}

export function studyRuns({ dials, payoff, front }: StudyTask): StudyRun[] {
  return [
    ...Array.from({ length: runsOf(dials) }, (_, variant) => ({ kind: 'design' as const, variant })),
    ...(payoff ? [{ kind: 'payoff' as const, measures: payoff }] : []),
    ...(front ? [{ kind: 'front' as const, ...front }] : []),
  ];
}

export async function makeRun(
  solver: StudySolver,
  { study, dials, seed }: StudyTask,
  run: StudyRun,
  seconds: number,
): Promise<StudyPart> {
  const [began, options] = [Date.now(), { seconds, seed }];
  const ask = () => {
    if (run.kind === 'payoff') return solver.payoff(study, run.measures, options);
    if (run.kind === 'front') return solver.front(study, run, options);
    return solver.solve(dials.length ? variantOf(study, dials, run.variant) : study, options);
  };
  return { answer: await ask(), seconds: (Date.now() - began) / 1000 };
}

/** Joins the parts, which are in the order of the runs. */
export function findingsOf(given: StudyTask, parts: StudyPart[]): StudyOutcome | Sweep {
  const { dials } = given;
  const designOf = ({ answer, seconds }: StudyPart) => ({ ...(answer as StudyResult), seconds });
  if (dials.length) {
    const runs = parts.map((part, run) => ({
      values: settingsOf(dials, run).map(({ label }) => label),
      ...designOf(part),
    }));
    return { varied: dials.map(({ name }) => name), runs };
  }
  const outcome = designOf(parts[0]);
  if (isUnsolved(outcome)) return outcome;
  return studyRuns(given).reduce((joined, { kind }, run) => {
    const { answer } = parts[run];
    if (kind === 'design') return joined;
    if (!isUnsolved(answer)) return { ...joined, [kind]: answer };
    const note = `The ${kind === 'front' ? 'front' : 'payoff table'} has no result. ${answer.message}`;
    return { ...joined, notes: [...joined.notes, note] };
  }, outcome);
}
