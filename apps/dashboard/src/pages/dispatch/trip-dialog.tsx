import { MapIcon, Printer } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Dispatch } from '#domain';
import { isEmptyLoad } from '../../model/loads.js';
import { when } from '../../model/times.js';
import { arrivalOf, routeOf, vehiclesOn } from '../../model/trip-words.js';
import { alone, dispatchKey, findTrip, isTour, type Stop, stopsOf, type Trip } from '../../model/trips.js';
import { cargo, counted, figure } from '../../model/words.js';
import { countOf } from '../../orders/dispatch-orders.js';
import { useNow, useOrder, useSnapshot } from '../../shell/context.js';
import { hrefOf } from '../../shell/route.js';
import { useMay } from '../../shell/session.js';
import { Dialog } from '../../ui/dialog.js';
import { Notice } from '../../ui/notice.js';
import { Table } from '../../ui/table.js';
import { type Action, actionsOn, papersHref, papersName, receiptAction } from './actions.js';
import { Discrepancies, Status } from './status.js';

function Manifests({ dispatch }: { dispatch: Dispatch }) {
  return (
    <Table
      name="Vehicles"
      rows={dispatch.manifests ?? []}
      keyOf={({ vehicle }) => vehicle}
      empty={cargo(dispatch.load)}
      columns={[
        { title: 'Vehicle', cell: ({ vehicle }) => vehicle },
        { title: 'Load', cell: ({ load }) => cargo(load) },
        {
          title: 'Containers',
          cell: ({ containers }) => (containers ? `${containers.length} × ${dispatch.container}` : 'loose'),
        },
      ]}
    />
  );
}

function ReceiptLines({ receipt }: { receipt: NonNullable<Dispatch['receipt']> }) {
  const columns = {
    Expected: receipt.expected,
    Received: receipt.received,
    'Of those damaged': receipt.damaged,
    Missing: receipt.missing,
    Extra: receipt.extra,
  };
  return (
    <Table<string>
      name="Receipt"
      rows={Object.keys({ ...receipt.expected, ...receipt.received })}
      keyOf={(unit) => unit}
      empty="Nothing was to come off, and nothing did."
      columns={[
        { title: 'Load unit', cell: (unit) => unit },
        ...Object.entries(columns).map(([title, load]) => ({
          title,
          kind: 'number' as const,
          cell: (unit: string) => figure(countOf(load, unit)),
        })),
      ]}
    />
  );
}

interface StopsProps {
  trip: Trip;
  onOpen: (key: string) => void;
  buttonFor: (action: Action, name?: string) => ReactNode;
}

function Stops({ trip, onOpen, buttonFor }: StopsProps) {
  const snapshot = useSnapshot();
  const { placeName } = snapshot;
  const now = useNow();
  const receiptButton = ({ before, place, unloaded }: Stop) => {
    const action =
      before && (before.dispatch.receipt ?? !isEmptyLoad(unloaded)) && receiptAction(snapshot, before, now);
    return action && buttonFor(['Receipt', action[1]], `${action[0]} at ${placeName(place)}`);
  };
  return (
    <Table<Stop>
      name="Stops"
      rows={stopsOf(trip)}
      keyOf={({ after }) => after?.dispatch.id ?? ''}
      empty=""
      columns={[
        { title: 'Place', cell: ({ place }) => <b>{placeName(place)}</b> },
        { title: 'Arrives', kind: 'tight', cell: ({ before }) => before && arrivalOf(alone(before)) },
        {
          title: 'Unloads',
          cell: ({ unloaded, before }) => (
            <span className="tags">
              {!isEmptyLoad(unloaded) && cargo(unloaded)} {before && <Discrepancies legs={[before]} />}
            </span>
          ),
        },
        { title: 'Loads', cell: ({ loaded }) => !isEmptyLoad(loaded) && cargo(loaded) },
        { title: 'Leaves', kind: 'tight', cell: ({ after }) => after && when(after.leaves) },
        { title: 'Next leg', cell: ({ after }) => after && <Status trip={alone(after)} bare /> },
        {
          title: 'Actions',
          kind: 'actions',
          cell: ({ after, ...stop }) => (
            <>
              {receiptButton(stop)}
              {after && (
                <button onClick={() => onOpen(dispatchKey(after.dispatch.id))}>Open {after.dispatch.id}</button>
              )}
            </>
          ),
        },
      ]}
    />
  );
}

/** What the plan has flagged about any leg of a trip. */
export function TripFlags({ trip }: { trip: Trip }) {
  return useSnapshot()
    .plan.flags.filter(({ dispatch }) => trip.legs.some((leg) => leg.dispatch.id === dispatch))
    .map(({ message }, index) => (
      <Notice key={index} tone="warn">
        {message}
      </Notice>
    ));
}

/** A trip, a dispatch, or one leg of a trip, by its key. */
export function TripDialog({ opened, onClose }: { opened: string; onClose: () => void }) {
  const snapshot = useSnapshot();
  const now = useNow();
  const start = useOrder();
  const mayOrder = useMay('dispatcher');
  const [key, setKey] = useState(opened);
  const { trip, partOf = [] } = findTrip(snapshot.trips, key) ?? {};
  const name = key[0].toUpperCase() + key.slice(1);
  if (!trip)
    return (
      <Dialog title={name} onClose={onClose}>
        <p>Version {snapshot.plan.version} of the plan no longer has it.</p>
      </Dialog>
    );
  const [{ dispatch, leaves }] = trip.legs;
  const ending = isTour(trip) ? 'end' : dispatch.status === 'recalled' ? 'back at its start' : 'arrival';
  const whole = partOf.length ? partOf : [trip];
  const buttonFor = ([label, order]: Action, name?: string) =>
    mayOrder && (
      <button
        key={label}
        aria-label={name}
        onClick={() => {
          onClose();
          start(order());
        }}
      >
        {label}
      </button>
    );
  return (
    <Dialog
      key={key}
      title={`${name}: ${isTour(trip) ? routeOf(snapshot, trip) : snapshot.linkName(dispatch.link)}`}
      wide
      onClose={onClose}
    >
      <p>
        <Status trip={trip} /> {vehiclesOn(snapshot, trip)} of {trip.fleet}
        {snapshot.fleets.get(trip.fleet)?.movement === 'hired' && ', hired for one way'}. Departure {when(leaves)},{' '}
        {ending} {arrivalOf(trip)}.
        {!isTour(trip) && dispatch.splitFrom !== undefined && ` It set out with dispatch ${dispatch.splitFrom}.`}
      </p>
      {partOf.map((own) => (
        <p key={own.key} className="buttons">
          Leg {own.legs.findIndex((leg) => leg.dispatch === dispatch) + 1} of {counted(own.legs.length, 'leg')}. What
          you do here is for this leg only.
          <button onClick={() => setKey(own.key)}>Open trip {own.id}</button>
        </p>
      ))}
      <TripFlags trip={trip} />
      <div className="buttons">
        <a className="button" href={papersHref(snapshot.id, whole)}>
          <Printer /> {papersName(whole)}
        </a>
        <a className="button" href={hrefOf(snapshot.id, 'map', { trip: whole[0].key })} onClick={onClose}>
          <MapIcon /> On the map
        </a>
        {actionsOn(snapshot, trip, now).map((action) => buttonFor(action))}
      </div>
      {isTour(trip) ? <Stops trip={trip} onOpen={setKey} buttonFor={buttonFor} /> : <Manifests dispatch={dispatch} />}
      {!isTour(trip) && dispatch.receipt && <ReceiptLines receipt={dispatch.receipt} />}
    </Dialog>
  );
}
