import { extname } from 'node:path';
import { Command } from 'commander';
import {
  type ArchiveEntry,
  type ArchiveHead,
  formatTime,
  InputError,
  type LifelineEvent,
  type SituationView,
} from '#domain';
import { needsPlan, type Progress, resumeOperation } from '#operation';
import { dataFlag, unknownOperation, withStore } from '../database.js';
import { jsonFlag } from '../options.js';
import { save, writing } from '../output.js';
import { shortened } from '../summary.js';
import { print, printable, table } from '../terminal.js';

interface ReportFlags {
  data: string;
  day?: string;
  out?: string;
  json?: boolean;
}

export function reportCommand(): Command {
  return new Command('report')
    .description("a day's situation report of an operation")
    .argument('<id>', "the operation's id")
    .option('--day <date>', "such as 2026-03-01, in the scenario's time zone (default: the operation's today)")
    .option('--out <file>', 'also write it to an .html page to print, or an .xlsx workbook')
    .addOption(dataFlag())
    .addOption(jsonFlag())
    .action(report);
}

async function report(id: string, { data, day, out, json }: ReportFlags): Promise<void> {
  const format = out && extname(out).toLowerCase();
  if (out !== undefined && format !== '.html' && format !== '.xlsx')
    throw InputError.at(out, 'must end in .html or .xlsx');
  const { operation, status } = await withStore(data, async (store) => {
    const entries = await store.archives.read(id, { plans: [], decisions: false });
    if (!entries) throw await unknownOperation(store, id);
    return standingOf(entries);
  });
  // Loaded late, since the library for pages would slow the start of every other command.
  const { situationOf, situationPage, situationWorkbook, viewOf } = await import('#situation');
  const found = situationOf(operation, status, day);
  print(json, found, () => linesOf(viewOf(found)));
  if (out)
    await writing(out, async () =>
      save(out, format === '.html' ? Buffer.from(situationPage(found)) : await situationWorkbook(found)),
    );
}

async function standingOf(entries: AsyncGenerator<ArchiveEntry>) {
  const { scenario, clock, progress, versions } = (await entries.next()).value as ArchiveHead;
  if (!progress)
    throw InputError.at('', `${JSON.stringify(scenario.id)} has no plan yet; \`lifeline serve\` makes one`);
  const news: LifelineEvent[] = [];
  let hasPending = false;
  for await (const entry of entries) {
    if (entry.kind !== 'event') break;
    if (entry.state === 'taken') news.push(entry.event);
    hasPending ||= entry.state === 'pending';
  }
  const operation = resumeOperation(scenario, news, progress as Progress);
  const now = formatTime(clock === 'wall' ? Date.now() : operation.progress.clock);
  return { operation, status: { now, version: versions, stale: hasPending || needsPlan(operation) } };
}

function linesOf({ headline, warnings, sections, method }: SituationView): string[] {
  const tables = sections.flatMap(({ title, empty, columns, rows }) => {
    const [header, ...body] = table([
      columns.map((column) => column.title),
      ...rows.map((row) => row.map(({ text }) => text)),
    ]);
    return ['', title, ...(body.length ? [header, ...shortened(body)] : [empty]).map((line) => `  ${line}`)];
  });
  return [...[headline, ...warnings.map((warning) => `note: ${warning}`)].map(printable), ...tables, '', method];
}
