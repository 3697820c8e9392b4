import { existsSync, realpathSync, statSync } from 'node:fs';
import { InputError } from '#domain';
import { save, writing } from '../../output.js';
import { printable } from '../../terminal.js';

export type WriteReport = (compose: (reports: typeof import('./report.js')) => string) => Promise<void>;

/** Refuses a path that is plainly wrong before any time is spent on solving. */
export async function reportWriter(path: string | undefined, studyPath: string): Promise<WriteReport | undefined> {
  if (path === undefined) return undefined;
  if (!path || (existsSync(path) && statSync(path).isDirectory())) throw InputError.at('--html', 'must name a file');
  if (existsSync(path) && realpathSync(path) === realpathSync(studyPath))
    throw InputError.at('--html', 'would overwrite the study');
  const reports = await import('./report.js');
  return async (compose) => {
    await writing(path, () => Promise.resolve(save(path, Buffer.from(compose(reports)))));
    console.error(`Wrote ${printable(path)}`);
  };
}
