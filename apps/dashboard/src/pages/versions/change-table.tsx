import { useMemo } from 'react';
import { useDiff, usePlan } from '../../api/queries.js';
import { when } from '../../model/times.js';
import { arrivalOf, loadOn, routeOf, vehiclesOn } from '../../model/trip-words.js';
import { type Trip, tripsOf } from '../../model/trips.js';
import type { Revision } from '../../model/versions.js';
import { useSnapshot } from '../../shell/context.js';
import { Waiting } from '../../ui/notice.js';
import { Table } from '../../ui/table.js';
import { type Change, changesOf, touchedBy } from './changes.js';

// What left this shortly before a version is sure to be in its recent plan.
const NEVER_SETTLED_MS = 48 * 3_600_000;

const compared = (tell: (trip: Trip) => string) =>
  function Compared({ before, after }: Change) {
    return (
      <>
        {tell(after)}
        {before && tell(before) !== tell(after) && <small>was {tell(before)}</small>}
      </>
    );
  };

export function ChangeTable({ entry }: { entry: Revision }) {
  const snapshot = useSnapshot();
  const { id, scenario, links, hasTours } = snapshot;
  const diff = useDiff(id, entry);
  // A diff holds only the legs that differ, so whole trips come from the two plans.
  const needsFirst = hasTours && entry.version > 1;
  const touched = diff.data ? touchedBy(diff.data).flat() : [];
  const whole = touched.some(({ depart }) => Date.parse(depart) < Date.parse(entry.at) - NEVER_SETTLED_MS);
  const first = usePlan(id, entry.version - 1, needsFirst && !!diff.data, whole);
  const last = usePlan(id, entry.last, hasTours && !!diff.data, whole);
  const changes = useMemo(() => {
    if (!diff.data || (hasTours && !last.data) || (needsFirst && !first.data)) return undefined;
    const [earlier, later] = last.data ? [first.data?.dispatches ?? [], last.data.dispatches] : touchedBy(diff.data);
    return changesOf(diff.data, tripsOf(scenario, links, earlier), tripsOf(scenario, links, later));
  }, [diff.data, first.data, last.data, hasTours, needsFirst, scenario, links]);
  if (!changes) return <Waiting error={diff.error ?? first.error ?? last.error}>Loading the changes…</Waiting>;
  const [added, cancelled, released] = ['Added', 'Cancelled', 'Released'].map(
    (kind) => changes.filter(({ what }) => what === kind).length,
  );
  return (
    <>
      <h3>
        {hasTours ? 'Trips' : 'Dispatches'}: {added} added, {changes.length - added - cancelled - released} changed,{' '}
        {cancelled} cancelled, {released} released
      </h3>
      <Table<Change>
        name="Changes"
        rows={changes}
        keyOf={({ after }) => after.key}
        empty="Nothing had to change."
        columns={[
          { title: 'Change', cell: ({ what, tone }) => <span className={`tag ${tone}`}>{what}</span> },
          { title: 'No.', kind: 'tight', cell: ({ after }) => after.id },
          { title: 'Route', cell: compared((trip) => routeOf(snapshot, trip, Infinity)) },
          { title: 'Leaves', kind: 'tight', cell: compared(({ legs }) => when(legs[0].leaves)) },
          { title: 'Arrives', kind: 'tight', cell: compared(arrivalOf) },
          { title: 'Vehicles', kind: 'tight', cell: compared((trip) => vehiclesOn(snapshot, trip)) },
          { title: 'Load', kind: 'load', cell: compared((trip) => loadOn(snapshot, trip)) },
        ]}
      />
    </>
  );
}
