import { Printer } from 'lucide-react';
import { useState } from 'react';
import { isEmptyLoad } from '../../model/loads.js';
import { when } from '../../model/times.js';
import { arrivalOf, tripName, vehiclesOn } from '../../model/trip-words.js';
import { alone, cargoStopsOf, type Trip } from '../../model/trips.js';
import { cargo } from '../../model/words.js';
import { useSnapshot } from '../../shell/context.js';
import { hrefOf } from '../../shell/route.js';
import { Mode } from '../../ui/modes.js';
import { papersHref, papersName } from '../dispatch/actions.js';
import { Status } from '../dispatch/status.js';
import { TripDialog, TripFlags } from '../dispatch/trip-dialog.js';

export function TripPanel({ trip }: { trip: Trip }) {
  const snapshot = useSnapshot();
  const [open, setOpen] = useState(false);
  return (
    <>
      <section>
        <h2 className="lead sentence">{tripName(trip)}</h2>
        <p className="muted">
          <Mode mode={snapshot.vehicleType(trip.fleet)?.mode} /> · {vehiclesOn(snapshot, trip)} <Status trip={trip} />
        </p>
        <TripFlags trip={trip} />
        <div className="buttons">
          <button onClick={() => setOpen(true)}>Open</button>
          <a className="button" href={papersHref(snapshot.id, [trip])}>
            <Printer /> {papersName([trip])}
          </a>
        </div>
      </section>
      <section>
        <h2>Stops</h2>
        <ol className="entries" aria-label="Stops">
          {cargoStopsOf(trip).map(({ place, before, loaded, unloaded }, number) => (
            <li key={number}>
              <p className="pair">
                <span>
                  {number > 0 && <span className="stop-number">{number}</span>}{' '}
                  <a href={hrefOf(snapshot.id, 'map', { place })}>{snapshot.placeName(place)}</a>
                </span>
                <span className="tight">{before ? arrivalOf(alone(before)) : when(trip.legs[0].leaves)}</span>
              </p>
              {!isEmptyLoad(unloaded) && <small>Unloads {cargo(unloaded)}</small>}
              {!isEmptyLoad(loaded) && <small>Loads {cargo(loaded)}</small>}
            </li>
          ))}
        </ol>
      </section>
      {open && <TripDialog opened={trip.key} onClose={() => setOpen(false)} />}
    </>
  );
}
