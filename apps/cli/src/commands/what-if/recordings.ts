import { collectArchive } from '#domain';
import { recordingOf } from '#jobs';
import { type History, historyOfRecording, playBack, type Recording, withoutOrders } from '#whatif';
import { readArchiveFile } from '../../archive-file.js';
import { withStore } from '../../database.js';
import type { SourceFlags } from './source-flags.js';

export function storedRecording(id: string, data: string): Promise<Recording> {
  return recordingOf((version) => withStore(data, ({ archives }) => archives.collect(id, version)));
}

export function archivedRecording(path: string): Promise<Recording> {
  return recordingOf((version) => collectArchive(readArchiveFile(path), version));
}

const chosenBy = ({ operation, archive = '', data }: SourceFlags) =>
  operation === undefined ? archivedRecording(archive) : storedRecording(operation, data);

export async function playedBack(flags: SourceFlags): ReturnType<typeof playBack> {
  return playBack(await chosenBy(flags));
}

/** An operation from its start, with each piece of news as late as it really came. */
export async function heardAgain(flags: SourceFlags): Promise<History> {
  const history = await historyOfRecording(await chosenBy(flags), undefined);
  return withoutOrders(history, (note) => console.error(`note: ${note}`));
}
