import { existsSync, statSync } from 'node:fs';
import { basename, dirname, extname, resolve } from 'node:path';
import { InputError, POLICIES } from '#domain';
import { readExperiment, whatIfJob } from '#jobs';
import { givenHints } from '../../files.js';
import { save, writing } from '../../output.js';
import { print, printable, table } from '../../terminal.js';
import { readJsonFile } from '../design/json-file.js';
import { runHere } from './run-here.js';
import { type SourceFlags, sourceOf } from './source-flags.js';
import { sourcesIn } from './sources.js';

export interface RunFlags extends SourceFlags {
  effort?: number;
  seed?: number;
  repeats?: number;
  workers: number;
  html?: string;
  csv?: string;
  json?: boolean;
}
export type CompareFlags = RunFlags & { policies?: string[]; fork?: string; change?: string[] };
export type WeakPointFlags = RunFlags & { of?: string[]; afterHours?: number; repairHours?: number };

const readObject = (path: string) =>
  readJsonFile(path, (value) => {
    if (typeof value !== 'object' || !value || Array.isArray(value))
      throw InputError.at('', 'must hold one JSON object');
    return value;
  });

export async function whatIf(path: string, flags: RunFlags): Promise<void> {
  await answer(await readObject(path), flags, dirname(path), [path], (field) => (field ? `${path}: ${field}` : path));
}

export async function compare(
  scenario: string | undefined,
  events: string | undefined,
  flags: CompareFlags,
): Promise<void> {
  const { change: files = [], policies = files.length ? ['replan'] : POLICIES, fork } = flags;
  const alternatives: object[] = policies.map((policy) => ({ policy }));
  for (const path of files) alternatives.push({ name: basename(path, extname(path)), ...(await readObject(path)) });
  const at = fork === undefined ? undefined : /^\d+$/.test(fork) ? { version: Number(fork) } : { time: fork };
  const experiment = { format: 1, ...sourceOf(scenario, events, flags), fork: at, alternatives };
  await answer(experiment, flags, '.', [scenario, events, ...files], (field) =>
    asFlag(field).replace(
      /^alternatives\[(\d+)\]\.?/,
      (_, index: string) => `${files[Number(index) - policies.length] ?? '--policies'}: `,
    ),
  );
}

export async function weakPoints(
  scenario: string | undefined,
  events: string | undefined,
  flags: WeakPointFlags,
): Promise<void> {
  const { of, afterHours, repairHours } = flags;
  const experiment = { format: 1, ...sourceOf(scenario, events, flags), weakPoints: { of, afterHours, repairHours } };
  await answer(experiment, flags, '.', [scenario, events], asFlag);
}

/** The flag or the file behind a field of the experiment that a command has put together. */
function asFlag(field: string): string {
  return field
    .replace(/^(scenario|events|archive)\./, '')
    .replace(
      /^weakPoints\.(\w+)/,
      (_, name: string) => `--${name.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`)}`,
    )
    .replace(/^(fork|effort|repeats|operation)(\.\w+)?$/, '--$1')
    .replace(/^policy$/, '--policies');
}

async function answer(
  given: object,
  flags: RunFlags,
  folder: string,
  inputs: (string | undefined)[],
  placeOf: (field: string) => string,
): Promise<void> {
  const { effort, seed, repeats, html, csv } = flags;
  for (const [flag, path] of Object.entries({ '--html': html, '--csv': csv }))
    checkOutput(flag, path, [...inputs, flags.archive]);
  const settings = Object.fromEntries(
    Object.entries({ effort, seed, repeats }).filter(([, value]) => value !== undefined),
  );
  const experiment = await readExperiment(
    { ...given, ...settings },
    sourcesIn(folder, flags.data),
    givenHints().timeZone,
  ).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
    const place = (field: string) => (field in settings ? `--${field}` : placeOf(field).replace(/: $/, ''));
    throw new InputError(error.issues.map(({ field, message }) => ({ field: place(field), message })));
  });
  const conclusion = await runHere(whatIfJob(experiment), flags.workers);
  const { title, answer: sentence = '', sheets, remarks } = conclusion.summary;
  print(flags.json, conclusion.result, () => [
    printable(sentence),
    '',
    printable(title),
    ...sheets.flatMap((sheet) => ['', printable(sheet.title), ...table([sheet.header, ...sheet.rows])]),
    '',
    ...remarks.map(printable),
  ]);
  for (const [path, bytes] of [
    [html, Buffer.from(conclusion.html)],
    [csv, conclusion.csv],
  ] as const) {
    if (path === undefined) continue;
    await writing(path, () => Promise.resolve(save(path, bytes)));
    console.error(`Wrote ${printable(path)}`);
  }
}

/** Refuses a path that is plainly wrong before any time is spent on runs. */
function checkOutput(flag: string, path: string | undefined, inputs: (string | undefined)[]): void {
  if (path === undefined) return;
  if (!path || (existsSync(path) && statSync(path).isDirectory())) throw InputError.at(flag, 'must name a file');
  if (inputs.some((input) => input !== undefined && resolve(input) === resolve(path)))
    throw InputError.at(flag, 'would overwrite one of the inputs');
}
