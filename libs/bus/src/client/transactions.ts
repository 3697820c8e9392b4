import type { FetchedPartition, LogRecord } from './internals.js';

const ABORT = 0;
const COMMIT = 1;

/** A marker's key holds a version and then a type, in two bytes each. */
const markerOf = ({ isControlRecord, key }: LogRecord) => (isControlRecord ? key?.readInt16BE(2) : undefined);

/**
 * Disguises aborted messages as markers, so that kafkajs steps over them. Its own filter lets some through: it expects
 * the transactions in order of their start, where the broker lists them by their end; it enters only one of them at
 * each message; and it takes any key of four zero bytes for a marker.
 */
export function withoutAborted(fetched: FetchedPartition): FetchedPartition {
  if (!fetched.abortedTransactions.length) return fetched;
  const ahead = fetched.abortedTransactions.toSorted((a, b) => Number(b.firstOffset) - Number(a.firstOffset));
  const aborting = new Set<string>();
  const messages = fetched.messages.map((record) => {
    for (let next; (next = ahead.at(-1)) && Number(next.firstOffset) <= Number(record.offset); ahead.pop())
      aborting.add(next.producerId);
    const { producerId, inTransaction } = record.batchContext;
    if (markerOf(record) === ABORT) aborting.delete(producerId);
    return inTransaction && aborting.has(producerId) ? { ...record, isControlRecord: true } : record;
  });
  return { ...fetched, messages, abortedTransactions: [] };
}

/** Sorts the records of an uncommitted read into the messages that count, and those whose transaction is still open. */
export function splitByOutcome(records: LogRecord[]): { committed: LogRecord[]; undecided: LogRecord[] } {
  const [committed, undecided]: LogRecord[][] = [[], []];
  // Backwards, so that each transaction's marker is met before its messages.
  const outcomes = new Map<string, number>();
  for (const record of records.toReversed()) {
    const { producerId, inTransaction } = record.batchContext;
    const marker = markerOf(record);
    const outcome = inTransaction ? outcomes.get(producerId) : COMMIT;
    if (marker !== undefined) outcomes.set(producerId, marker);
    else if (outcome === undefined) undecided.push(record);
    else if (outcome === COMMIT) committed.push(record);
  }
  return { committed: committed.reverse(), undecided: undecided.reverse() };
}
