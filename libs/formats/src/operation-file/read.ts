import { createHash } from 'node:crypto';
import { type ArchiveEntry, InputError } from '#domain';
import { isObject, within } from '../reading.js';
import { Entries } from './entries.js';
import { END, LABEL } from './format.js';
import { cutOff, type Line, linesIn } from './lines.js';

/**
 * The entries of an exported operation, plain or gzipped. Only its last line shows that it is whole and unchanged,
 * so nothing may be made final until the stream has ended without an error.
 */
export async function* readArchive(bytes: AsyncIterable<Uint8Array>): AsyncGenerator<ArchiveEntry> {
  const [hash, entries] = [createHash('sha256'), new Entries()];
  let [last, sealed] = [0, false];
  for await (const line of linesIn(bytes)) {
    const place = `line ${line.number}`;
    if (sealed) throw InputError.at(place, 'comes after the end of the export; a file holds one operation');
    const value = jsonOrNothing(line.text);
    if (!last) checkLabel(value);
    else if (!isObject(value)) throw unreadable(line);
    else if (value.kind !== END) yield within(place, () => entries.next(value));
    else if (entries.due()) throw InputError.at(place, `ends the export where ${entries.due()} is due`);
    else if (value.sha256 === hash.copy().digest('hex')) sealed = true;
    else throw InputError.at('', 'was changed after it was exported: its checksum does not match');
    hash.update(`${line.text}\n`);
    last = line.number;
  }
  if (!last) throw InputError.at('', 'is empty, but should hold an exported operation');
  if (!sealed) throw cutOff(last + 1);
}

function jsonOrNothing(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function checkLabel(value: unknown): void {
  if (!isObject(value) || value.kind !== LABEL.kind || typeof value.format !== 'number')
    throw InputError.at('', 'is not an exported operation, as `lifeline export` writes it');
  if (value.format === LABEL.format) return;
  throw InputError.at(
    'format',
    `is ${value.format}, and this Lifeline reads only ${LABEL.format}; upgrade it to import this file`,
  );
}

function unreadable({ number, ended }: Line): InputError {
  return ended
    ? InputError.at(`line ${number}`, 'is not a JSON object; the file was changed or damaged')
    : cutOff(number);
}
