import { type Calendar, driveEnd, driveSpan, HOUR_MS, type Span } from '#domain';
import type { Departure } from '../network/types.js';
import type { Wording } from '../rules/wording.js';

/** A time in which a link cannot be used: closures, and between them the openings into which no trip fits. */
interface Outage extends Span {
  openings: Span[];
}

/** The outage that a drive meets. Openings that began before `since` end it, as they were not too short but missed. */
function outageOf(closures: readonly Span[], drive: Span, calendar: Calendar, since: number): Outage {
  const fits = ({ from, until }: Span) => calendar.startOf(calendar.roundUp(from)) + drive.until - drive.from <= until;
  const end = calendar.startOf(calendar.periods);
  const outages: Outage[] = [];
  for (const { from, until } of closures.toSorted((a, b) => a.from - b.from || 0)) {
    const last = outages.at(-1);
    const opening = { from: last?.until ?? -Infinity, until: from };
    if (last && from <= last.until) last.until = Math.max(last.until, until);
    else if (last && since <= opening.from && opening.from < end && !fits(opening)) {
      last.openings.push(opening);
      last.until = until;
    } else outages.push({ from, until, openings: [] });
  }
  return outages.find(({ from, until }) => from < drive.until && until > drive.from) ?? { ...drive, openings: [] };
}

const lengthOf = ({ from, until }: Span) => until - from;
const hoursIn = (span: Span) => `${Number((lengthOf(span) / HOUR_MS).toFixed(2))} h`;

/** When a closed departure's link is closed, and why its openings from a period on are of no use. */
export function closureInWords(
  words: Wording,
  { lane: { link, rig, hours }, depart }: Departure,
  since: number,
): string {
  const { catalog } = words;
  const { conditions } = catalog.problem;
  const leaves = catalog.startOf(depart);
  const drive = {
    from: leaves,
    until: driveEnd(catalog.scenario, rig.vehicleType, leaves, hours) ?? driveSpan(leaves, { hours }).until,
  };
  const closures = conditions.closures.get(link.id) ?? [];
  const { from, until, openings } = outageOf(closures, drive, catalog.calendar, catalog.startOf(since));
  const begins = from > leaves ? ` from ${words.time(from)}` : '';
  if (!openings.length)
    return `${words.link(link.id)} is closed${begins}${until < Infinity ? ` until ${words.time(until)}` : ', with no reopening announced'}`;
  const ends = until < catalog.startOf(catalog.periods) ? ` until ${words.time(until)}` : '';
  const [longest] = openings.toSorted((a, b) => lengthOf(b) - lengthOf(a));
  const [trip, span] = [
    `its ${hoursIn(drive)} trip`,
    `from ${words.time(longest.from)} to ${words.time(longest.until)}`,
  ];
  const why =
    lengthOf(longest) < lengthOf(drive)
      ? `no opening is long enough for ${trip}: the longest lasts ${hoursIn(longest)}, ${span}`
      : `no period start fits ${trip} into its opening ${span}: periods start every ${catalog.scenario.time.periodMinutes} minutes`;
  return `${words.link(link.id)} cannot be used${begins}${ends}, because ${why}`;
}
