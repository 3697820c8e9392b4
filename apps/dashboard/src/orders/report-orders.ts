import type { Dispatch, Load } from '#domain';
import { isEmptyLoad, sumOfLoads } from '../model/loads.js';
import type { Snapshot } from '../model/snapshot.js';
import { when } from '../model/times.js';
import { summaryOf, tripName } from '../model/trip-words.js';
import { endOf, lastLeg, type Leg, type Trip } from '../model/trips.js';
import { figure, listed } from '../model/words.js';
import { loadFields, countOf } from './dispatch-orders.js';
import { choice, type Data, type Entries, type Field, leading, type OrderSpec, states } from './order.js';

export type Report = 'departed' | 'delayed' | 'arrived' | 'lost';

const AT: Field = { name: 'at', label: 'When', kind: 'time', optional: true, hint: 'Leave empty for now.' };

/** The choice of a vehicle is by its turn, since any text may be a vehicle's name. */
const ALL = 'all';

const vehiclesOf = ({ manifests = [] }: Dispatch) => manifests.map(({ vehicle }) => vehicle);
const originOf = ({ id, splitFrom = id }: Dispatch) => splitFrom;
const othersOf = ({ plan }: Snapshot, dispatch: Dispatch) =>
  plan.dispatches.filter((other) => other.id !== dispatch.id && originOf(other) === originOf(dispatch));

/** Asks which vehicle a report is about, where there is a choice. `fields` gets none for all of them. */
function forVehicle(snapshot: Snapshot, dispatch: Dispatch, fields: (entries: Entries, vehicle?: string) => Field[]) {
  const vehicles = vehiclesOf(dispatch);
  const isSplit = dispatch.splitFrom !== undefined || othersOf(snapshot, dispatch).length > 0;
  const field = {
    ...choice('vehicle', 'Vehicle', [
      [ALL, 'All of them'],
      ...vehicles.map((name, turn) => [String(turn), name] as const),
    ]),
    hint: isSplit
      ? 'A vehicle that was reported lost, late or turned back keeps its own news.'
      : 'With one chosen, the others go on as planned.',
  };
  const chosen = (turn: unknown) => (vehicles.length > 1 ? vehicles[Number(turn)] : isSplit ? vehicles[0] : undefined);
  return {
    fields: (entries: Entries) =>
      vehicles.length > 1
        ? leading(field, entries, (turn) => fields(entries, chosen(turn)))
        : fields(entries, chosen(0)),
    subject: ({ vehicle }: Data) => ({ dispatch: originOf(dispatch), vehicle: chosen(vehicle) }),
  };
}

const loadOf = ({ load, manifests }: Dispatch, vehicle?: string) =>
  manifests?.find((own) => own.vehicle === vehicle)?.load ?? load;

export const reportDone = (snapshot: Snapshot, trip: Trip): OrderSpec => {
  const { dispatch } = lastLeg(trip);
  const isShared = trip.legs.some((leg) => leg.dispatch.vehicles > 1 || othersOf(snapshot, leg.dispatch).length);
  return {
    title: `Report ${tripName(trip)} done`,
    note: `${summaryOf(snapshot, trip)} Every leg is taken to have arrived.`,
    verb: 'Report it done',
    fields: () => [AT],
    statements: states('lifeline.dispatch.arrived', {
      dispatch: originOf(dispatch),
      wholeTrip: true,
      ...(isShared && { vehicle: trip.vehicle }),
    }),
  };
};

function delayFields({ status }: Dispatch, entries: Entries): Field[] {
  const course = choice(
    'course',
    'What happened',
    [
      ['late', status === 'recalled' ? 'It goes on after all' : 'It is late'],
      ['held', 'It is held by a blocked road, with no end in sight'],
      ['back', 'It has turned back with its cargo'],
    ],
    status === 'recalled' ? 'back' : 'late',
  );
  const arrive: Field = { name: 'arrive', label: 'Now expected', ahead: true, kind: 'time', optional: true };
  const hint = 'Leave empty if it drives back for as long as it has driven.';
  return leading(course, entries, (chosen) => {
    if (chosen === 'held') return [];
    return [
      chosen === 'back'
        ? { ...arrive, label: 'Back at its start', hint }
        : { ...arrive, hint: 'Leave empty if nobody knows.' },
    ];
  });
}

/** On a dispatch or one of its vehicles, or on one leg of a trip. */
export function report(snapshot: Snapshot, leg: Trip, kind: Report): OrderSpec {
  const [{ dispatch }] = leg.legs;
  const extent = choice('extent', 'What is lost', [
    ['all', 'The vehicles and all their cargo'],
    ['cargo', 'Only some cargo'],
  ]);
  // A load for all vehicles would also be for those that are now listed apart.
  const isLoadAsked = (vehicle?: string) =>
    !isEmptyLoad(loadOf(dispatch, vehicle)) && (vehicle !== undefined || !othersOf(snapshot, dispatch).length);
  const { fields, subject } = forVehicle(snapshot, dispatch, (entries, vehicle) => {
    const load = loadOf(dispatch, vehicle);
    if (kind === 'delayed') return delayFields(dispatch, entries);
    if (kind === 'lost')
      return isEmptyLoad(load)
        ? []
        : leading(extent, entries, (all) => (all === 'all' ? [] : loadFields(Object.keys(load))));
    return [AT, ...(kind === 'departed' && isLoadAsked(vehicle) ? loadFields(Object.keys(load), load) : [])];
  });
  return {
    title: `Report dispatch ${dispatch.id} ${kind}`,
    note: summaryOf(snapshot, leg),
    verb: `Report ${kind}`,
    fields,
    statements: ({ extent: lost, course, ...data }) => {
      const about = subject(data);
      // An empty load is sent as such, and refused: left out, it would mean the whole load.
      const hasLoad = lost === 'cargo' || (kind === 'departed' && isLoadAsked(about.vehicle));
      const turnedBack = course === 'back' || (course === 'late' && dispatch.status === 'recalled' ? false : undefined);
      return states(`lifeline.dispatch.${kind}`, hasLoad ? { load: {} } : {})({ ...data, ...about, turnedBack });
    },
  };
}

/** The legs that a receipt is for: one vehicle's, or those of all that have come with the dispatch. */
function countedLegs(snapshot: Snapshot, dispatch: Dispatch, now: number, vehicle?: string): Leg[] {
  const hasCome = ({ status, arrive }: Dispatch) =>
    status !== 'recalled' &&
    arrive !== null &&
    (status !== 'delayed' || arrive === dispatch.arrive || Date.parse(arrive) <= now);
  const parts = [dispatch, ...(vehicle === undefined ? othersOf(snapshot, dispatch).filter(hasCome) : [])];
  return snapshot.trips.flatMap((trip) =>
    trip.legs.filter((leg) => parts.includes(leg.dispatch) && (trip.vehicle ?? vehicle) === (vehicle ?? trip.vehicle)),
  );
}

/** What came off at the end of a dispatch or a leg. A second receipt corrects the first. */
export function enterReceipt(snapshot: Snapshot, leg: Trip, now: number): OrderSpec {
  const [{ dispatch }] = leg.legs;
  const { arrive, status, receipt } = dispatch;
  const isOver = arrive !== null && Date.parse(arrive) <= now;
  const at: Field =
    status === 'arrived' || receipt
      ? { ...AT, label: 'Arrived', hint: 'Leave empty to keep the time that was reported.' }
      : { ...AT, label: 'Arrived', ...(isOver && { initial: arrive, hint: `It was expected by ${when(arrive)}.` }) };
  const { fields, subject } = forVehicle(snapshot, dispatch, (_, vehicle) => {
    const legs = countedLegs(snapshot, dispatch, now, vehicle);
    const isPart = vehicle !== undefined && dispatch.vehicles > 1 && legs.at(0)?.load === dispatch.load;
    const total = (part: (leg: Leg) => Load | undefined) => sumOfLoads(legs.map((one) => part(one) ?? {}));
    const dueOn = ({ dispatch: { receipt: own, status: fate }, load, unloaded }: Leg) =>
      own?.expected ?? (fate === 'lost' ? load : unloaded);
    const expected = isPart ? loadOf(dispatch, vehicle) : total(dueOn);
    const received = isPart ? expected : total((one) => one.dispatch.receipt?.received ?? dueOn(one));
    const damaged = isPart ? {} : total((one) => one.dispatch.receipt?.damaged);
    const names = [...new Set(legs.flatMap((one) => vehiclesOf(one.dispatch)))];
    const from = vehicle === undefined && names.length > 1 ? ` from ${listed(names)}` : '';
    const units = Object.keys({ ...expected, ...received, ...loadOf(dispatch, vehicle) });
    return [
      at,
      ...units.flatMap((unit): Field[] => [
        {
          name: `received.${unit}`,
          label: `${unit} received`,
          kind: 'count',
          initial: countOf(received, unit),
          hint: `${figure(countOf(expected, unit))} expected${from}. Count the damaged ones too.`,
        },
        {
          name: `damaged.${unit}`,
          label: `${unit} damaged`,
          kind: 'count',
          optional: true,
          initial: countOf(damaged, unit) || undefined,
        },
      ]),
    ];
  });
  const countsIn = (data: Data, prefix: string) =>
    Object.fromEntries(
      Object.entries(data).flatMap(([name, count]) =>
        name.startsWith(prefix) ? [[name.slice(prefix.length), count]] : [],
      ),
    );
  return {
    title: `Receipt for dispatch ${dispatch.id} at ${snapshot.placeName(endOf(leg.legs[0]))}`,
    note: `${summaryOf(snapshot, leg)} What is missing or damaged is planned again.`,
    verb: receipt ? 'Correct the receipt' : 'Enter the receipt',
    fields,
    statements: (data) =>
      states(
        'lifeline.dispatch.arrived',
        subject(data),
      )({
        at: data.at,
        received: countsIn(data, 'received.'),
        damaged: countsIn(data, 'damaged.'),
      }),
  };
}
