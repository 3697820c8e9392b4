import { range, sumOf } from '#collections';
import { HOUR_MS, LEAST_CHANCE, type Threat } from '#domain';

// A road that is still open after its time, with no `by`, is taken to close within this long.
const OVERDUE_MS = 24 * HOUR_MS;
const MOST_LEVELS = 3;
// Chances that are closer than this are not worth outcomes of their own.
const LEAST_LEVEL_GAP = 0.12;

/** A threat as it stands at some moment: the chance that is left, and the span in which it would strike. */
export interface Forecast {
  threat: Threat;
  chance: number;
  earliest: number;
  latest: number;
}

/** A threat that comes true at a time. */
export interface Onset {
  threat: Threat;
  at: number;
}

/** One way in which things may go. */
export interface Outcome {
  probability: number;
  onsets: Onset[];
}

export const isOver = ({ by = Infinity, until }: Threat, now: number) => now > by || now >= until;

/** Those that are worth a precaution between two times. */
export function forecastsOf(threats: readonly Threat[], now: number, end: number): Forecast[] {
  return threats.flatMap((threat): Forecast[] => {
    const { from, by, until, links, segments } = threat;
    if (isOver(threat, now) || from >= end || !(links.length + segments.length)) return [];
    const earliest = Math.max(from, now);
    const latest = by ?? (from > now ? from : Math.min(until, now + OVERDUE_MS));
    // By Bayes' rule, each hour in which the road stays open lowers the chance.
    const left = threat.chance * (by !== undefined && by > from ? (by - earliest) / (by - from) : 1);
    const chance = left && left / (1 - threat.chance + left);
    return chance >= LEAST_CHANCE ? [{ threat, chance, earliest, latest }] : [];
  });
}

/** `share` says how far into its span each one strikes. */
export function onsetsOf(forecasts: readonly Forecast[], share: number): Onset[] {
  return forecasts.map(({ threat, earliest, latest }) => ({
    threat,
    at: Math.round(earliest + share * (latest - earliest)),
  }));
}

/**
 * Nested sets of threats: the likeliest alone, then with the next likeliest, and so on, each with the probability that
 * just that set comes true. So each threat keeps about its own chance, and they strike together, as in one storm.
 */
export function levelsOf(forecasts: readonly Forecast[]): { probability: number; forecasts: Forecast[] }[] {
  const groups = clusters(forecasts, ({ chance }) => -chance, MOST_LEVELS, LEAST_LEVEL_GAP);
  const chances = groups.map((group) => sumOf(group, ({ chance }) => chance) / group.length);
  return groups.map((_, level) => ({
    probability: chances[level] - (chances.at(level + 1) ?? 0),
    forecasts: groups.slice(0, level + 1).flat(),
  }));
}

export const isTimeUncertain = (forecasts: readonly Forecast[]) => forecasts.some((one) => one.latest > one.earliest);

/** All but the one in which nothing closes. Where the time is uncertain, each level strikes early and late. */
export function outcomesOf(forecasts: readonly Forecast[]): Outcome[] {
  return levelsOf(forecasts).flatMap(({ probability, forecasts: own }) => {
    const shares = isTimeUncertain(own) ? [0.25, 0.75] : [0];
    return shares.map((share) => ({ probability: probability / shares.length, onsets: onsetsOf(own, share) }));
  });
}

/** Sorts rows and cuts them into a few groups, by halving the range of the widest. */
export function clusters<Row>(rows: readonly Row[], valueOf: (row: Row) => number, most: number, leastGap: number) {
  const groups = rows.length ? [rows.toSorted((a, b) => valueOf(a) - valueOf(b))] : [];
  const widthOf = (group: Row[]) => valueOf(group[group.length - 1]) - valueOf(group[0]);
  while (groups.length < most) {
    const widest = range(groups.length).sort((a, b) => widthOf(groups[b]) - widthOf(groups[a]))[0] ?? -1;
    const group = groups[widest] as Row[] | undefined;
    if (!group || widthOf(group) <= leastGap) break;
    const cut = group.findIndex((row) => valueOf(row) > valueOf(group[0]) + widthOf(group) / 2);
    groups.splice(widest, 1, group.slice(0, cut), group.slice(cut));
  }
  return groups;
}
