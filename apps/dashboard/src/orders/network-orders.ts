import type { Snapshot } from '../model/snapshot.js';
import {
  choice,
  type Data,
  type Field,
  leading,
  named,
  type OrderSpec,
  pick,
  placeField,
  states,
  untilField,
} from './order.js';
import { termFields } from './route-orders.js';

/** The user names things; an id is made from the name, with a number after it if that is taken. */
function freeId(wanted: string, taken: ReadonlyMap<string, unknown>): string {
  let id = wanted;
  for (let number = 2; taken.has(id); number++) id = `${wanted}-${number}`;
  return id;
}

export const fleetField = ({ fleets, placeName }: Snapshot, initial?: string) =>
  pick(
    'fleet',
    'Fleet',
    named(fleets.keys(), (id) => `${placeName(fleets.get(id)?.base ?? '')}: ${id}`),
    initial,
  );

export function changeFleet(snapshot: Snapshot, id?: string): OrderSpec {
  return {
    title: 'Change a fleet',
    note: 'Vehicles under way finish their trip.',
    verb: 'Change the fleet',
    fields: (entries) =>
      leading(fleetField(snapshot, id), entries, (fleet) => [
        {
          name: 'count',
          label: 'Vehicles in service',
          kind: 'count',
          initial: snapshot.state.fleets.find((entry) => entry.id === fleet)?.count,
        },
        untilField,
      ]),
    statements: states('lifeline.fleet.changed'),
  };
}

export function capacityOf({ state, nodes }: Snapshot, id: string) {
  return state.nodes.find((node) => node.id === id) ?? nodes.get(id);
}

function capacityFields(now?: { storage?: number | null; containersPerPeriod?: number | null }): Field[] {
  const limit = { kind: 'count', optional: true, hint: 'Leave empty for no limit.' } as const;
  return [
    { ...limit, name: 'storage', label: 'Load units it can store', initial: now?.storage },
    {
      ...limit,
      name: 'containersPerPeriod',
      label: 'Containers it can take a period',
      initial: now?.containersPerPeriod,
    },
  ];
}

export function changeCapacity(snapshot: Snapshot, id?: string): OrderSpec {
  return {
    title: "Change a place's capacity",
    verb: 'Change the capacity',
    fields: (entries) =>
      leading(placeField(snapshot, 'node', 'Place', id), entries, (node) => [
        ...capacityFields(capacityOf(snapshot, node)),
        untilField,
      ]),
    statements: states('lifeline.node.changed', { storage: null, containersPerPeriod: null }),
  };
}

export function addPlace({ nodes }: Snapshot): OrderSpec {
  return {
    title: 'Add a place',
    note: 'Add a link next, so that cargo can reach it.',
    verb: 'Add the place',
    fields: () => [
      { name: 'name', label: 'Name', kind: 'text' },
      { name: 'lat', label: 'Latitude', kind: 'number', optional: true, hint: 'In degrees; south is negative.' },
      { name: 'lon', label: 'Longitude', kind: 'number', optional: true, hint: 'In degrees; west is negative.' },
      {
        name: 'openHours',
        label: 'Open',
        kind: 'spans',
        optional: true,
        hint: 'Such as 08:00-12:00, 14:00-18:00. Leave empty for day and night.',
      },
      ...capacityFields(),
    ],
    statements: (data) => states('lifeline.node.added', { id: freeId(data.name as string, nodes) })(data),
  };
}

export function addLink(snapshot: Snapshot): OrderSpec {
  return {
    title: 'Add a link',
    note: 'Shuttles use the links of their mode that start at their base. Touring vehicles use any, and need a way home.',
    verb: 'Add the link',
    fields: () => [
      placeField(snapshot, 'from', 'From'),
      placeField(snapshot, 'to', 'To'),
      choice('mode', 'Mode', named(snapshot.modes), snapshot.modes[0]),
      choice(
        'ways',
        'Runs',
        [
          ['one', 'One way'],
          ['both', 'Both ways'],
        ],
        snapshot.hasTours ? 'both' : 'one',
      ),
      ...termFields(snapshot),
      { name: 'km', label: 'Length in km', kind: 'number', optional: true },
    ],
    statements: ({ ways, ...data }) =>
      [data, ...(ways === 'both' ? [{ ...data, from: data.to, to: data.from }] : [])].flatMap((link: Data) =>
        states('lifeline.link.added', { id: freeId([link.from, link.to, link.mode].join('.'), snapshot.links) })(link),
      ),
  };
}

export const MOVEMENTS = {
  shuttle: 'Out and back on one link',
  tour: 'Tours that end at the base',
  free: 'Anywhere, without coming back',
  hired: 'Hired for one way',
};

function movementFields(movement: string): Field[] {
  const limit = { optional: true, hint: 'Leave empty for no limit.' };
  const count: Field = { name: 'count', label: 'Vehicles', kind: 'count' };
  if (movement === 'hired') return [{ ...count, hint: 'How many can leave in each period.' }];
  if (movement !== 'tour') return [count];
  return [
    count,
    { ...limit, name: 'maxTripHours', label: 'Longest trip in hours', kind: 'number' },
    { ...limit, name: 'maxStops', label: 'Most stops on a trip', kind: 'count' },
  ];
}

export function addFleet(snapshot: Snapshot): OrderSpec {
  return {
    title: 'Add a fleet',
    verb: 'Add the fleet',
    fields: (entries) => [
      placeField(snapshot, 'base', 'Base'),
      pick('vehicleType', 'Vehicle type', named(snapshot.scenario.vehicleTypes.map(({ id }) => id))),
      ...leading(
        choice('movement', 'Moves', Object.entries(MOVEMENTS), snapshot.hasTours ? 'tour' : 'shuttle'),
        entries,
        movementFields,
      ),
    ],
    statements: (data) =>
      states('lifeline.fleet.added', { id: freeId([data.base, data.vehicleType].join('-'), snapshot.fleets) })(data),
  };
}
