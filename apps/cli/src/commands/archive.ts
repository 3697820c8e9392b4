import { Command } from 'commander';
import type { ArchiveEntry, ArchiveHead } from '#domain';
import { readArchiveFile, writeArchiveFile } from '../archive-file.js';
import { dataFlag, unknownOperation, withStore } from '../database.js';
import { jsonFlag } from '../options.js';
import { print, printable } from '../terminal.js';

interface ArchiveFlags {
  data: string;
  json?: boolean;
}

type Contents = Pick<ArchiveHead, 'clock' | 'events' | 'versions' | 'decisions'> & { id: string };

export function archiveCommands(): Command[] {
  return [
    new Command('export')
      .description('write a whole live operation to one file')
      .argument('<id>', "the operation's id")
      .argument('<file>', 'the file to write, gzipped if it ends in .gz')
      .option('--compact', 'write settled history once, and not in every version')
      .action(exportOperation),
    new Command('import')
      .description('take in an exported operation, all of it or nothing; unless it had ended, it then runs on')
      .argument('<file>', 'a file that `lifeline export` wrote')
      .action(importOperation),
  ].map((command) => command.addOption(dataFlag()).addOption(jsonFlag()));
}

function exportOperation(
  id: string,
  path: string,
  { data, json, compact }: ArchiveFlags & { compact?: boolean },
): Promise<void> {
  return withStore(data, async (store) => {
    const entries = await store.archives.read(id, { compact });
    if (!entries) throw await unknownOperation(store, id);
    const head = (await entries.next()).value as ArchiveHead;
    await writeArchiveFile(path, preceded(head, entries));
    const { clock, events, versions, decisions } = head;
    report(json, 'Exported', { id, clock, events, versions, decisions });
  });
}

async function importOperation(path: string, { data, json }: ArchiveFlags): Promise<void> {
  const entries = readArchiveFile(path);
  // A wrong file is refused before a database is made for it.
  const head = (await entries.next()).value as ArchiveHead;
  report(
    json,
    'Imported',
    await withStore(data, ({ archives }) => archives.restore(preceded(head, entries)), { create: true }),
  );
}

async function* preceded(head: ArchiveHead, rest: AsyncIterable<ArchiveEntry>): AsyncGenerator<ArchiveEntry> {
  yield head;
  yield* rest;
}

function report(json: boolean | undefined, verb: string, contents: Contents): void {
  const { id, events, versions, decisions } = contents;
  print(json, contents, () => [
    `${verb} ${printable(id)} (events: ${events}, versions: ${versions}, decisions: ${decisions})`,
  ]);
}
