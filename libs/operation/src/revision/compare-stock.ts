import type { Supply } from '#domain';
import type { Comparison } from './comparison.js';
import { receiptKey } from './stated-tables.js';

const amountIn = (row: Supply | undefined) => (row ? (row.quantity ?? Infinity) : 0);

/**
 * A row of supplies says what was received, so an unchanged one never resets the stock, and a changed one alters it by
 * the difference. `onHand` tells what is left.
 */
export function compareStock(comparison: Comparison, onHand: (supply: Supply) => number): void {
  const { revised, base, now, words, changes, kept, time } = comparison;
  const [revisedRows, baseRows, nowRows] = [revised, base, now].map(
    ({ file }) => new Map(file.supplies.map((row) => [receiptKey(row), row])),
  );
  const figure = (amount: number) => (amount < Infinity ? words.value('quantity', amount) : 'no limit');
  const nameOf = ({ unit, node, at }: Supply) =>
    `supply of ${unit} at ${words.place(node)}${at ? ` on ${words.time(at)}` : ''}`;
  const hasCome = ({ at }: Supply) => !at || Date.parse(at) <= time;
  const fresh = [...revisedRows].flatMap(([key, row]) => (nowRows.has(key) || !amountIn(row) ? [] : [row]));
  for (const row of fresh)
    changes.push({ text: `Add a ${nameOf(row)}: ${figure(amountIn(row))}.`, type: 'lifeline.supply.added', data: row });

  for (const [key, row] of nowRows) {
    const [wanted, known, was] = [revisedRows, baseRows, nowRows].map((rows) => amountIn(rows.get(key)));
    if (wanted === was || now.isWithdrawn('supplies', row)) continue;
    const [{ node, unit, at }, name] = [row, `The ${nameOf(row)}`];
    const isRedated = fresh.some((other) => other.node === node && other.unit === unit && amountIn(other) === was);
    if (wanted === known) kept.push(`${name} stays ${figure(was)}, as events have made it since.`);
    else if (!revisedRows.has(key) && hasCome(row) && !isRedated)
      kept.push(`${name} stays, as it has come. If it never did, give it the quantity 0.`);
    else {
      const left = onHand(row);
      const takesStock = hasCome(row) && wanted < was;
      const effect =
        was === Infinity
          ? `${figure(wanted)} are then on hand.`
          : `${figure(was - wanted)} are taken off the ${figure(left)} on hand, which leaves ${figure(Math.max(0, left - was + wanted))}.`;
      const cautions = [
        takesStock &&
          !isRedated &&
          'A row of supplies is what was received, not what is left. To say what is left, count the stock instead.',
        known !== was && 'An event has changed this supply since the file was made.',
      ].filter(Boolean);
      changes.push({
        text: `${name}: from ${figure(was)} to ${figure(wanted)}.${takesStock ? ` ${effect}` : ''}`,
        ...(cautions.length && { caution: cautions.join(' ') }),
        type: 'lifeline.supply.corrected',
        data: {
          node,
          unit,
          ...(at && { at }),
          ...(was < Infinity && { was }),
          ...(wanted < Infinity && { quantity: wanted }),
        },
      });
    }
  }
}
