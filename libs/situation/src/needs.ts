import { entryOf } from '#collections';
import { type Demand, placeNames, type SituationReport } from '#domain';
import { type Operation, servedAsStated } from '#operation';
import type { Day } from './day.js';

export const NOTHING = 1e-6;

/** A demand as last stated, with what it had been given by the day's end, and on that day. */
export type Standing = Demand & { met: number; thatDay: number };

export function standingsOf({ conditions: { scenario }, progress }: Operation, day: Day): Standing[] {
  const standings = new Map(scenario.demands.map((demand) => [demand.id, { ...demand, met: 0, thatDay: 0 }]));
  const planned = day.basis === 'planned' ? progress.future.served : [];
  for (const { demand, at, quantity } of [...servedAsStated(scenario, progress.handedOut), ...planned]) {
    const [standing, time] = [standings.get(demand), Date.parse(at)];
    if (!standing || time >= day.until) continue;
    standing.met += quantity;
    if (time >= day.from) standing.thatDay += quantity;
  }
  return [...standings.values()].filter(({ quantity }) => quantity > 0);
}

/** By place and item, the least met first. */
export function needsOf({ conditions }: Operation, standings: Standing[], day: Day): SituationReport['needs'] {
  const nameOf = placeNames(conditions.scenario);
  const rows = new Map<string, SituationReport['needs'][number]>();
  for (const { node, item, quantity, due, met, thatDay } of standings) {
    const blank = () => ({ node, place: nameOf(node), item, due: 0, met: 0, deliveredThatDay: 0, later: 0 });
    const row = entryOf(rows, JSON.stringify([node, item]), blank);
    row.deliveredThatDay += thatDay;
    if (Date.parse(due) >= day.until) row.later += Math.max(0, quantity - met);
    else Object.assign(row, { due: row.due + quantity, met: row.met + met });
  }
  const share = ({ due, met }: { due: number; met: number }) => (due ? met / due : 2);
  return [...rows.values()].sort(
    (a, b) => share(a) - share(b) || a.place.localeCompare(b.place, 'en') || a.item.localeCompare(b.item, 'en'),
  );
}
