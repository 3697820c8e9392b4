import { ChevronDown, ChevronRight } from 'lucide-react';
import { useState } from 'react';
import { when } from '../../model/times.js';
import { arrivalOf, loadOn, routeOf, vehiclesOn } from '../../model/trip-words.js';
import { alone, isTour, type Trip } from '../../model/trips.js';
import { counted } from '../../model/words.js';
import { useOrder, useSnapshot } from '../../shell/context.js';
import { useMay } from '../../shell/session.js';
import { Mode } from '../../ui/modes.js';
import { Table } from '../../ui/table.js';
import { firstAction } from './actions.js';
import { Status } from './status.js';

/** A trip, or with `of` one leg of a trip that has been unfolded. */
type Row = Trip & { of?: string };

export function Board({ trips, onOpen }: { trips: Trip[]; onOpen: (key: string) => void }) {
  const snapshot = useSnapshot();
  const start = useOrder();
  const mayOrder = useMay('dispatcher');
  const [unfolded, setUnfolded] = useState<string[]>([]);
  const rows = trips.flatMap((trip): Row[] =>
    unfolded.includes(trip.key) ? [trip, ...trip.legs.map((leg) => ({ ...alone(leg), of: trip.key }))] : [trip],
  );
  const route = (row: Row) => {
    if (!isTour(row)) return routeOf(snapshot, row);
    const open = unfolded.includes(row.key);
    return (
      <button
        className="unfold"
        aria-expanded={open}
        onClick={() => setUnfolded(open ? unfolded.filter((key) => key !== row.key) : [...unfolded, row.key])}
      >
        {open ? <ChevronDown /> : <ChevronRight />}
        <span>
          {routeOf(snapshot, row)} <span className="muted">({counted(row.legs.length, 'leg')})</span>
        </span>
      </button>
    );
  };
  const vehicles = (row: Row) =>
    !row.of && vehiclesOn(snapshot, row) + (snapshot.fleets.get(row.fleet)?.movement === 'hired' ? ', hired' : '');
  const actions = (row: Row) => {
    const [label, order] = firstAction(snapshot, row) ?? [];
    return (
      <>
        {mayOrder && order && (
          <button aria-label={`${label} ${row.id}`} onClick={() => start(order())}>
            {label}
          </button>
        )}
        <button aria-label={`Open ${row.id}`} onClick={() => onOpen(row.key)}>
          Open
        </button>
      </>
    );
  };
  return (
    <Table<Row>
      name="Dispatches"
      rows={rows}
      keyOf={({ key, of }) => JSON.stringify([of, key])}
      classOf={({ of }) => of && 'leg'}
      empty="No dispatch to show here."
      columns={[
        { title: 'Leaves', kind: 'tight', cell: ({ legs }) => <b>{when(legs[0].leaves)}</b> },
        { title: 'Route', cell: route },
        {
          title: 'Mode',
          kind: 'tight',
          cell: ({ of, fleet }) => !of && <Mode mode={snapshot.vehicleType(fleet)?.mode} />,
        },
        { title: 'Vehicles', kind: 'tight', cell: vehicles },
        { title: 'Load', kind: 'load', cell: (row) => loadOn(snapshot, row) },
        { title: 'Arrives', kind: 'tight', cell: arrivalOf },
        { title: 'No.', kind: 'tight', cell: ({ id }) => <span className="muted">{id}</span> },
        { title: 'Status', cell: (row) => <Status trip={row} /> },
        { title: 'Actions', kind: 'actions', cell: actions },
      ]}
    />
  );
}
