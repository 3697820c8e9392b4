import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { realTimeOf } from './report-time.js';

const CONTACT = Date.parse('2026-03-01T08:00:00Z');
const DAY_MS = 86_400_000;
const wait = fc.integer({ min: 0, max: DAY_MS });
const error = fc.integer({ min: -CONTACT, max: CONTACT });

/** The time found for a tap, given how wrong the phone's clock was at the last contact, the tap and the sending. */
function found(untilTap, untilSending, [atContact, atTap, atSending]) {
  const [tap, sending] = [CONTACT + untilTap, CONTACT + untilTap + untilSending];
  const lastContact = { phoneTime: CONTACT + atContact, serverTime: CONTACT, now: '' };
  return realTimeOf({ tappedAt: tap + atTap, lastContact }, sending + atSending, sending) - CONTACT;
}
const holds = (test) =>
  fc.assert(fc.property(wait, wait, error, error, error, test), { seed: Number(process.env.PROPERTY_SEED ?? 1) });

it('finds the time of a tap on a wrong clock, also one that is set when the network comes back', () =>
  holds((untilTap, untilSending, wrong, later) => {
    expect(found(untilTap, untilSending, [wrong, wrong, wrong])).toBe(untilTap);
    expect(found(untilTap, untilSending, [wrong, wrong, later])).toBe(untilTap);
  }));

it('finds it on a clock that an empty battery put back by years before the tap', () =>
  holds((untilTap, untilSending) => {
    const reset = -3650 * DAY_MS;
    expect(found(untilTap, untilSending, [0, reset, reset])).toBe(untilTap);
  }));

it('never gives a time before the last contact or after the sending, whatever the clock did', () =>
  holds((untilTap, untilSending, ...errors) => {
    const time = found(untilTap, untilSending, errors as [number, number, number]);
    expect(time).toBeGreaterThanOrEqual(0);
    expect(time).toBeLessThanOrEqual(untilTap + untilSending);
  }));
