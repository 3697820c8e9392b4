import {
  type Front,
  isUnsolved,
  rivalMeasures,
  type SolvedStudy,
  type StudyResult,
  StudySolver,
  type Unsolved,
} from '#design';
import { FRONT_POINTS, measuresToTrade, type Study, studyMeasures } from '#domain';
import { readStudyFile } from '../../files.js';
import { measuresIn } from '../../options.js';
import { print } from '../../terminal.js';
import { reportWriter } from './report-file.js';
import { studyLines } from './summary.js';
import { sweep } from './sweep.js';

export interface DesignFlags {
  timeLimit: number;
  seed: number;
  front?: string | true;
  points?: number;
  payoff?: string | true;
  sweep?: string[];
  html?: string;
  json?: boolean;
}

export type Outcome = (Unsolved | (SolvedStudy & { front?: Front })) & { seconds: number };

// What start-up takes beyond this comes out of the time limit.
const START_UP_SECONDS = 0.6;

export async function design(path: string, flags: DesignFlags): Promise<void> {
  const study = await readStudyFile(path);
  const writeReport = await reportWriter(flags.html, path);
  const solver = new StudySolver((error) =>
    console.error('warning: the solver failed, so an earlier valid result is used:', error),
  );
  try {
    if (flags.sweep) return await sweep(solver, study, flags, writeReport);
    const outcome = await investigate(solver, study, flags);
    print(flags.json, outcome, () => studyLines(study, outcome));
    await writeReport?.(({ studyReport }) => studyReport(study, outcome));
    if (isUnsolved(outcome)) process.exitCode = 1;
  } finally {
    await solver.close();
  }
}

/** The study takes one thread, and its payoff table and front share the other. */
async function investigate(solver: StudySolver, study: Study, flags: DesignFlags): Promise<Outcome> {
  const { seed, points = FRONT_POINTS.usual } = flags;
  const choice = { known: studyMeasures(study), usual: rivalMeasures(study) };
  const [front, payoff] = [measuresIn(flags.front), measuresIn(flags.payoff)];
  const between = front && (measuresToTrade(front, { ...choice, most: 2 }, '--front') as [string, string]);
  const inTable = payoff && measuresToTrade(payoff, choice, '--payoff');
  const began = Date.now();
  const seconds = Math.max(0.05, flags.timeLimit - Math.max(0, process.uptime() - START_UP_SECONDS));
  const elapsed = () => (Date.now() - began) / 1000;
  if (process.stderr.isTTY) console.error(`Solving for up to ${flags.timeLimit} s…`);

  const tradeOffs = async () => ({
    payoff: inTable && (await solver.payoff(study, inTable, { seconds: between ? seconds / 2 : seconds, seed })),
    front: between && (await solver.front(study, { between, points }, { seconds: seconds - elapsed(), seed })),
  });
  const [result, extras] = await Promise.all([solver.solve(study, { seconds, seed }), tradeOffs()]);
  return { ...withExtras(result, extras), seconds: elapsed() };
}

function withExtras(result: StudyResult, extras: Record<string, object | undefined>): StudyResult {
  if (isUnsolved(result)) return result;
  const given = Object.entries(extras).flatMap(([name, extra]) => (extra ? [[name, extra] as const] : []));
  const missing = given.flatMap(([name, extra]) =>
    isUnsolved(extra) ? `--${name} has no result. ${extra.message}` : [],
  );
  return {
    ...result,
    ...Object.fromEntries(given.filter(([, extra]) => !isUnsolved(extra))),
    notes: [...result.notes, ...missing],
  };
}
