import type { Calendar, Span } from '#domain';

/** A time in which a link cannot be used: closures, and between them the openings into which no trip fits. */
export interface Blockade extends Span {
  openings: Span[];
}

/** The blockade that a drive meets. Openings that began before `since` end it, as they were not too short but missed. */
export function blockadeOf(closures: readonly Span[], drive: Span, calendar: Calendar, since: number): Blockade {
  const fits = ({ from, until }: Span) => calendar.startOf(calendar.roundUp(from)) + drive.until - drive.from <= until;
  const end = calendar.startOf(calendar.periods);
  const blockades: Blockade[] = [];
  for (const { from, until } of closures.toSorted((a, b) => a.from - b.from || 0)) {
    const last = blockades.at(-1);
    const opening = { from: last?.until ?? -Infinity, until: from };
    if (last && from <= last.until) last.until = Math.max(last.until, until);
    else if (last && since <= opening.from && opening.from < end && !fits(opening)) {
      last.openings.push(opening);
      last.until = until;
    } else blockades.push({ from, until, openings: [] });
  }
  return blockades.find(({ from, until }) => from < drive.until && until > drive.from) ?? { ...drive, openings: [] };
}
