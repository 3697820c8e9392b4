import type { Shortage } from '#domain';
import { useShortages } from '../../api/queries.js';
import { when } from '../../model/times.js';
import { useSnapshot } from '../../shell/context.js';
import { Waiting } from '../../ui/notice.js';
import { ShortageList } from './shortage-list.js';

/** Some of the plan's shortages. Those of an earlier version stay on show, marked as such, until the new ones come. */
export function Shortages({ choose, brief }: { choose: (all: Shortage[]) => Shortage[]; brief?: boolean }) {
  const { id, plan, needs, state } = useSnapshot();
  const { data, error } = useShortages(id, plan.version);
  if (!data) return <Waiting error={error}>Finding the reasons…</Waiting>;
  const unplanned = new Set(needs.flatMap((need) => (need.unplanned ? [need.demand.id] : [])));
  const real = data.shortages.filter(({ demand }) => !unplanned.has(demand));
  const shortages = choose(real);
  const isCut = real.length < data.shortages.length;
  const none = real.length
    ? 'No shortage to show here.'
    : `Every need ${isCut ? 'planned so far ' : ''}is met on time.`;
  return (
    <>
      {shortages.length ? <ShortageList shortages={shortages} brief={brief} /> : <p className="muted">{none}</p>}
      {isCut && <p className="muted">Needs due from {when(state.plannedUntil)} on are not planned yet.</p>}
      {data.version < plan.version && <Waiting>These are version {data.version}'s. Updating…</Waiting>}
    </>
  );
}
