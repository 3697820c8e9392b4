import { DateTime } from 'luxon';
import { InputError } from '#domain';
import { quoted } from './reading.js';

export const refuse = (message: string): never => {
  throw InputError.at('', message);
};

/** A time as ISO 8601 writes it, with an offset or without. */
const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d(?:\.\d+)?)?\s?(Z|[+-]\d\d(?::?\d\d)?)?)?$/i;
export const isIsoTime = (text: string) => ISO_TIME.test(text);

/** Completes an ISO 8601 time to RFC 3339. One without an offset is on the clocks of the zone. */
export function withOffset(text: string, zone: string | undefined): string {
  const [, date, minute = '00:00', second = ':00', offset] =
    ISO_TIME.exec(text) ?? refuse(`${quoted(text)} is not a time`);
  const local = `${date}T${minute}${second}`;
  const clock = DateTime.fromISO(local, { zone: 'utc' });
  if (!clock.isValid) refuse(`${quoted(text)} is not on the calendar`);
  // 24:00 is the start of the next day.
  const plain = minute === '24:00' ? clock.toFormat("yyyy-MM-dd'T'HH:mm:ss") : local;
  if (offset)
    return plain + (/z/i.test(offset) ? 'Z' : `${offset.slice(0, 3)}:${offset.length > 3 ? offset.slice(-2) : '00'}`);
  if (zone === undefined)
    refuse(`${quoted(text)} has no offset; set timeZone (like Europe/Istanbul, or UTC), or add one (like +03:00)`);
  const time = DateTime.fromISO(plain, { zone });
  if (!time.isValid) refuse(`${quoted(text)} has no offset, and timeZone ${quoted(String(zone))} is unknown`);
  if (time.hour !== clock.hour || time.minute !== clock.minute)
    refuse(`${quoted(text)} does not exist in ${zone}, where the clocks go forward then`);
  const offsets = time.getPossibleOffsets().map((reading) => reading.toFormat('ZZ'));
  if (offsets.length > 1)
    refuse(`${quoted(text)} comes twice in ${zone}, where the clocks go back then; add ${offsets.join(' or ')}`);
  return plain + (time.offset ? offsets[0] : 'Z');
}
