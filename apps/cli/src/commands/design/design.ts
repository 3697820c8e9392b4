import {
  type StudyTask,
  prepareStudy,
  findingsOf,
  isSweep,
  isUnsolved,
  makeRun,
  type StudyPart,
  studyRuns,
  StudySolver,
} from '#design';
import { readStudyFile } from '../../files.js';
import { measuresIn, type TradeOffFlags } from '../../options.js';
import { print } from '../../terminal.js';
import { reportWriter } from './report-file.js';
import { studyLines, sweepLines } from './summary.js';

export interface DesignFlags extends TradeOffFlags {
  timeLimit: number;
  seed: number;
  sweep?: string[];
  html?: string;
  json?: boolean;
}

// What start-up takes beyond this comes out of the time limit.
const START_UP_SECONDS = 0.6;
const THREADS = 2;

export async function design(path: string, flags: DesignFlags): Promise<void> {
  const study = await readStudyFile(path);
  const given = await prepareStudy(
    study,
    { ...flags, front: measuresIn(flags.front), payoff: measuresIn(flags.payoff) },
    '--',
  );
  const writeReport = await reportWriter(flags.html, path);
  const solver = new StudySolver((error) =>
    console.error('warning: the solver failed, so an earlier valid result is used:', error),
  );
  const began = Date.now();
  const parts = await (given.dials.length ? sweep : investigate)(solver, given, flags.timeLimit).finally(() =>
    solver.close(),
  );
  const found = findingsOf(given, parts);
  const findings = isSweep(found) ? found : { ...found, seconds: (Date.now() - began) / 1000 };
  print(flags.json, findings, () => (isSweep(findings) ? sweepLines(study, findings) : studyLines(study, findings)));
  await writeReport?.(study, findings);
  if ((isSweep(findings) ? findings.runs : [findings]).every(isUnsolved)) process.exitCode = 1;
}

/** The study takes one thread, and its payoff table and front share the other. */
async function investigate(solver: StudySolver, given: StudyTask, timeLimit: number): Promise<StudyPart[]> {
  const seconds = Math.max(0.05, timeLimit - Math.max(0, process.uptime() - START_UP_SECONDS));
  const deadline = Date.now() + seconds * 1000;
  if (process.stderr.isTTY) console.error(`Solving for up to ${timeLimit} s…`);
  const [own, ...others] = studyRuns(given);
  const tradeOffs = async () => {
    const parts: StudyPart[] = [];
    for (const run of others)
      parts.push(await makeRun(solver, given, run, (deadline - Date.now()) / 1000 / (others.length - parts.length)));
    return parts;
  };
  return (await Promise.all([makeRun(solver, given, own, seconds), tradeOffs()])).flat();
}

async function sweep(solver: StudySolver, given: StudyTask, timeLimit: number): Promise<StudyPart[]> {
  const [runs, parts] = [studyRuns(given), [] as StudyPart[]];
  const waiting = runs.entries();
  let finished = 0;
  const work = async () => {
    for (const [index, run] of waiting) {
      parts[index] = await makeRun(solver, given, run, timeLimit);
      if (process.stderr.isTTY) console.error(`${++finished} of ${runs.length} runs made`);
    }
  };
  await Promise.all(Array.from({ length: THREADS }, work));
  return parts;
}
