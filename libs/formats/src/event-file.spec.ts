import { expect, it } from '@jest/globals';
import { sentEvent, valley } from '../../../test/support/valley.js';
import { readEventFile } from './event-file.js';

const events = ['Ağrı', 'Huế'].map((via) => sentEvent(via, 1, 'route.closed', { via }));
const lines = events.map((event) => JSON.stringify(event));
const read = (bytes) => readEventFile(Buffer.from(bytes), valley()).map(({ id }) => id);

it.each([
  ['lines', lines.join('\n')],
  ['Windows lines with a byte-order mark and blank lines', `\uFEFF${lines.join('\r\n\r\n')}\r\n`],
  ['UTF-16', Buffer.from(`\uFEFF${lines.join('\n')}`, 'utf16le')],
  ['big-endian UTF-16 with no mark', Buffer.from(lines.join('\n'), 'utf16le').swap16()],
  ['an array', JSON.stringify(events, null, 2)],
])('reads %s', (_, bytes) => {
  expect(read(bytes)).toEqual(['Ağrı', 'Huế']);
});

it.each([
  [
    'a code page',
    Buffer.from(`${lines[0]}\n{"id":"é"}`.replaceAll('Ağrı', 'x'), 'latin1'),
    'line 2: is not valid UTF-8',
  ],
  ['a cut-off line', `${lines[0]}\n{"id":`, 'line 2, column 7: is not valid JSON'],
  ['a field given twice', '{"id":1,"id":2}', 'line 1, column 9: the field "id" is given twice'],
  ['a comma too many', '{"id":1,}', 'remove the comma before it'],
  ['endless nesting', '['.repeat(100_000), 'is nested more than 64 deep'],
])('refuses %s', (_, bytes, message) => {
  expect(() => read(bytes)).toThrow(message);
});
