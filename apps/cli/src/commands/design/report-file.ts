import { existsSync, realpathSync, statSync } from 'node:fs';
import { type StudyOutcome, studyPages, type Sweep } from '#design';
import { InputError, type Study } from '#domain';
import { save, writing } from '../../output.js';
import { printable } from '../../terminal.js';

type WriteReport = (study: Study, findings: StudyOutcome | Sweep) => Promise<void>;

/** Refuses a path that is plainly wrong before any time is spent on solving. */
export async function reportWriter(path: string | undefined, studyPath: string): Promise<WriteReport | undefined> {
  if (path === undefined) return undefined;
  if (!path || (existsSync(path) && statSync(path).isDirectory())) throw InputError.at('--html', 'must name a file');
  if (existsSync(path) && realpathSync(path) === realpathSync(studyPath))
    throw InputError.at('--html', 'would overwrite the study');
  const { reportOn } = await studyPages();
  return async (study, findings) => {
    await writing(path, () => Promise.resolve(save(path, Buffer.from(reportOn(study, findings)))));
    console.error(`Wrote ${printable(path)}`);
  };
}
