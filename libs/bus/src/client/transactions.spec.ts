import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { splitByOutcome, withoutAborted } from './transactions.js';

const actions = fc.array(
  fc.tuple(fc.constantFrom('a', 'b', 'c'), fc.constantFrom('send', 'send', 'plain', 'abort', 'commit')),
  { maxLength: 30, size: 'max' },
);

/** A partition's log, in which each message knows how its transaction ended, and the broker's list of the aborted. */
function logOf(steps) {
  const [records, aborted, open] = [[], [], new Map()];
  for (const [producerId, action] of steps) {
    const isControlRecord = action === 'abort' || action === 'commit';
    if (isControlRecord && !open.has(producerId)) continue;
    const offset = String(records.length);
    if (action === 'send' && !open.has(producerId)) open.set(producerId, { producerId, firstOffset: offset });
    const transaction = action === 'plain' ? { outcome: 'commit' } : open.get(producerId);
    // Every message has the key of an abort marker.
    const key = Buffer.from([0, 0, 0, Number(action === 'commit')]);
    records.push({
      offset,
      key,
      isControlRecord,
      transaction,
      batchContext: { producerId, inTransaction: action !== 'plain' },
    });
    if (!isControlRecord) continue;
    Object.assign(transaction, { outcome: action, lastOffset: Number(offset) });
    if (action === 'abort') aborted.push(transaction);
    open.delete(producerId);
  }
  return { records, aborted };
}

const messagesIn = (records) => records.filter(({ isControlRecord }) => !isControlRecord);
const offsetsOf = (records) => records.map(({ offset }) => offset);
const check = (test) => fc.assert(fc.property(actions.map(logOf), fc.nat(10), test), { seed: 1, numRuns: 500 });

it('a committed read from any offset hides the aborted messages and no others', () =>
  check(({ records, aborted }, from) => {
    const messages = records.slice(from);
    const abortedTransactions = aborted.filter(({ lastOffset }) => lastOffset >= from);
    expect(offsetsOf(messagesIn(withoutAborted({ messages, abortedTransactions }).messages))).toEqual(
      offsetsOf(messagesIn(messages).filter(({ transaction }) => transaction.outcome !== 'abort')),
    );
  }));

it('an uncommitted read in two pieces gives each committed message once, and keeps those of open transactions', () =>
  check(({ records }, cut) => {
    const first = splitByOutcome(records.slice(0, cut));
    const second = splitByOutcome([...first.undecided, ...records.slice(cut)]);
    const ending = (outcome) =>
      offsetsOf(messagesIn(records).filter(({ transaction }) => transaction.outcome === outcome));
    expect(offsetsOf([...first.committed, ...second.committed]).sort((a, b) => a - b)).toEqual(ending('commit'));
    expect(offsetsOf(second.undecided)).toEqual(ending(undefined));
  }));
