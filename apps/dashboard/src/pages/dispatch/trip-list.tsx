import { useState } from 'react';
import { when } from '../../model/times.js';
import { routeOf, vehiclesOn } from '../../model/trip-words.js';
import type { Trip } from '../../model/trips.js';
import { useSnapshot } from '../../shell/context.js';
import { useFirst } from '../../ui/table.js';
import { Status } from './status.js';
import { TripDialog } from './trip-dialog.js';

/** A few trips, in a narrow place. */
export function TripList({ trips, empty, first = 12 }: { trips: Trip[]; empty: string; first?: number }) {
  const snapshot = useSnapshot();
  const [open, setOpen] = useState<string>();
  const [shown, more] = useFirst(trips, first);
  return (
    <>
      {!trips.length && <p className="muted">{empty}</p>}
      {shown.map((trip) => (
        <button key={trip.key} className="trip" onClick={() => setOpen(trip.key)}>
          <span>
            <b>{routeOf(snapshot, trip, 5)}</b>
            <small>
              {when(trip.legs[0].leaves)} · {vehiclesOn(snapshot, trip)}
            </small>
          </span>
          <Status trip={trip} />
        </button>
      ))}
      {more}
      {open !== undefined && <TripDialog opened={open} onClose={() => setOpen(undefined)} />}
    </>
  );
}
