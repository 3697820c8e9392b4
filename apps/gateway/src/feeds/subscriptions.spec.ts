import { expect, it } from '@jest/globals';
import { scratchFolder } from '../../../../test/support/cli.js';
import { readSubscriptions } from './subscriptions.js';

const { write } = scratchFolder();
const feed = { operation: 'flood', name: 'Kahramanmaraş', url: 'http://127.0.0.1/events' };

it.each(['utf8', 'utf16le'] as const)('reads a list that Notepad saved in %s', (encoding) => {
  const bytes = Buffer.from(`\uFEFF${JSON.stringify([feed], null, 2).replaceAll('\n', '\r\n')}`, encoding);
  expect(readSubscriptions(write('feeds.json', bytes))).toMatchObject([{ ...feed, everySeconds: 60 }]);
});

it.each([
  [{ name: '' }, '[0].name: must be 1 to 200 characters on one line'],
  [{ name: 'roads\0' }, '[0].name: must be 1 to 200 characters on one line'],
  [{ operation: 'flood\0' }, '[0].operation: must not hold a NUL'],
])('refuses %j at the start, rather than at every reading', (change, message) => {
  expect(() => readSubscriptions(write('feeds.json', [{ ...feed, ...change }]))).toThrow(message);
});
