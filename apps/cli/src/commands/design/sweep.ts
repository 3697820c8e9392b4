import { changed, isUnsolved, type StudyResult, type StudySolver } from '#design';
import { InputError, type Study } from '#domain';
import { print, printable } from '../../terminal.js';
import type { DesignFlags } from './design.js';
import type { WriteReport } from './report-file.js';
import { sweepLines } from './summary.js';
import { type Dial, readDial } from './sweep-flag.js';

export interface Sweep {
  varied: string[];
  runs: (StudyResult & { values: string[]; seconds: number })[];
}

const MOST_RUNS = 200;
const THREADS = 2;

/** Solves the study for every combination of the swept values. */
export async function sweep(
  solver: StudySolver,
  study: Study,
  flags: DesignFlags,
  writeReport?: WriteReport,
): Promise<void> {
  const dials = (flags.sweep ?? []).map(readDial);
  const variants = variantsOf(study, dials);
  const result: Sweep = { varied: dials.map(({ name }) => name), runs: [] };
  const waiting = variants.entries();
  const work = async () => {
    for (const [index, { variant, values, title }] of waiting) {
      const began = Date.now();
      const solved = await solver.solve(variant, { seconds: flags.timeLimit, seed: flags.seed });
      result.runs[index] = { values, ...solved, seconds: (Date.now() - began) / 1000 };
      if (process.stderr.isTTY)
        console.error(printable(`${index + 1} of ${variants.length}, ${title}: ${solved.status}`));
    }
  };
  await Promise.all(Array.from({ length: THREADS }, work));
  print(flags.json, result, () => sweepLines(study, result));
  await writeReport?.(({ sweepReport }) => sweepReport(study, result));
  if (result.runs.every(isUnsolved)) process.exitCode = 1;
}

/** All are made and read before the first is solved, so that a mistake shows at once. */
function variantsOf(study: Study, dials: Dial[]) {
  const count = dials.reduce((product, { settings }) => product * settings.length, 1);
  if (count > MOST_RUNS) throw InputError.at('--sweep', `makes ${count} runs, and the most is ${MOST_RUNS}`);
  const combinations = dials.reduce<Dial['settings'][]>(
    (earlier, { settings }) => earlier.flatMap((chosen) => settings.map((setting) => [...chosen, setting])),
    [[]],
  );
  return combinations.map((chosen) => {
    const title = chosen.map(({ label }, index) => `${dials[index].name}=${label}`).join(' ');
    try {
      return {
        title,
        values: chosen.map(({ label }) => label),
        variant: changed(
          study,
          chosen.map(({ change }) => change),
        ),
      };
    } catch (error) {
      // The same mistake would be listed for every row of the table.
      throw error instanceof InputError ? new InputError(error.issues.slice(0, 1)).within(`--sweep ${title}`) : error;
    }
  });
}
