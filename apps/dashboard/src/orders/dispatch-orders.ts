import type { Dispatch, Load } from '#domain';
import type { Picture } from '../model/picture.js';
import { when } from '../model/times.js';
import { cargo } from '../model/words.js';
import { fleetField } from './network-orders.js';
import { choice, type Field, leading, named, type Order, pick, randomId, states } from './order.js';

const MOST_DEPARTURES = 200;

const summary = (picture: Picture, dispatch: Dispatch) =>
  `${picture.vehiclesOf(dispatch)}, ${picture.routeName(dispatch.link)}, at ${when(dispatch.depart)}, with ${cargo(dispatch.load)}.`;

/** All of it is sent, so that what the officer saw is what holds, even if a new version came meanwhile. */
const asSeen = ({ id, link, fleet, depart, container, load }: Dispatch) => ({
  dispatch: id,
  link,
  fleet,
  depart,
  container,
  load,
});

const loadFields = (units: Iterable<string>, load: Load = {}): Field[] =>
  [...units].map((unit) => ({
    name: `load.${unit}`,
    label: unit,
    kind: 'count',
    optional: true,
    initial: Object.hasOwn(load, unit) ? load[unit] : undefined,
  }));

export const pin = (picture: Picture, dispatch: Dispatch): Order => ({
  title: `Pin dispatch ${dispatch.id}`,
  note: `${summary(picture, dispatch)} Later plans will keep it as it is.`,
  verb: 'Pin',
  quick: true,
  statements: states('lifeline.dispatch.pinned', asSeen(dispatch)),
});

export const confirm = (picture: Picture, dispatches: Dispatch[]): Order => ({
  title: dispatches.length > 1 ? `Confirm ${dispatches.length} dispatches` : `Confirm dispatch ${dispatches[0].id}`,
  note: dispatches.length > 1 ? 'Each is pinned, and released at its time.' : summary(picture, dispatches[0]),
  verb: 'Confirm',
  quick: dispatches.length === 1,
  statements: () => dispatches.map((dispatch) => ({ type: 'lifeline.dispatch.confirmed', data: asSeen(dispatch) })),
});

export const unpin = (dispatch: string): Order => ({
  title: `Lift the order on dispatch ${dispatch}`,
  note: 'The planner is free to decide on it again.',
  verb: 'Lift the order',
  quick: true,
  statements: states('lifeline.dispatch.unpinned', { dispatch }),
});

export const reject = (picture: Picture, dispatch: Dispatch): Order => ({
  title: `Reject dispatch ${dispatch.id}`,
  note: summary(picture, dispatch),
  verb: 'Reject',
  fields: () => [
    {
      name: 'until',
      label: 'Keep this fleet off the link until',
      ahead: true,
      kind: 'time',
      optional: true,
      hint: 'Leave empty to rule out this departure only.',
    },
  ],
  statements: states('lifeline.dispatch.rejected', { dispatch: dispatch.id }),
});

export function addDispatch(picture: Picture): Order {
  const { links, fleets, state, end, periodMs } = picture;
  const dispatch = `own-${randomId(3)}`;
  const departures: [string, string][] = [];
  for (
    let time = Date.parse(state.nextRelease ?? '');
    time < end && departures.length < MOST_DEPARTURES;
    time += periodMs
  )
    departures.push([new Date(time).toISOString(), when(time)]);
  const fieldsFor = (fleet: string): Field[] => {
    const type = picture.vehicleType(fleet);
    const own = [...links.values()].filter(({ from, mode }) => from === fleets.get(fleet)?.base && mode === type?.mode);
    const containers = Object.keys(type?.carries ?? {});
    const routes = named(
      own.map(({ id }) => id),
      picture.routeName,
    );
    return [
      pick('link', 'Link', routes),
      choice('depart', 'Leaves', departures),
      ...(containers.length > 1 ? [choice('container', 'Container', named(containers))] : []),
      ...loadFields(picture.units.keys()),
    ];
  };
  return {
    title: 'Add a dispatch',
    note: 'Say how many of each load unit it carries. The number of vehicles follows from that.',
    verb: 'Add the dispatch',
    fields: (entries) => leading(fleetField(picture), entries, fieldsFor),
    statements: states('lifeline.dispatch.added', { dispatch, load: {} }),
  };
}

export type Report = 'departed' | 'delayed' | 'arrived' | 'lost';

export function report(picture: Picture, dispatch: Dispatch, kind: Report): Order {
  const units = Object.keys(dispatch.load);
  const at: Field = { name: 'at', label: 'When', kind: 'time', optional: true, hint: 'Leave empty for now.' };
  const extent = choice('extent', 'What is lost', [
    ['all', 'The vehicles and all their cargo'],
    ['cargo', 'Only some cargo'],
  ]);
  const fields: Record<Report, Order['fields']> = {
    departed: () => [at, ...loadFields(units, dispatch.load)],
    delayed: () => [
      {
        name: 'arrive',
        label: 'Now expected',
        ahead: true,
        kind: 'time',
        optional: true,
        hint: 'Leave empty if nobody knows.',
      },
    ],
    arrived: () => [at],
    lost: (entries) => leading(extent, entries, (chosen) => (chosen === 'all' ? [] : loadFields(units))),
  };
  return {
    title: `Report dispatch ${dispatch.id} ${kind}`,
    note: summary(picture, dispatch),
    verb: `Report ${kind}`,
    fields: fields[kind],
    // An empty load is sent as such, and refused: left out, it would mean the whole load.
    statements: ({ extent: chosen, ...data }) =>
      states(`lifeline.dispatch.${kind}`, {
        dispatch: dispatch.id,
        ...((chosen === 'cargo' || kind === 'departed') && { load: {} }),
      })(data),
  };
}

export const setApproval = (required: boolean): Order => ({
  title: `Turn approval mode ${required ? 'on' : 'off'}`,
  note: required
    ? 'Nothing will be released until a dispatcher confirms it. What is not confirmed in time is planned again for later.'
    : 'Dispatches will be released at their time, confirmed or not.',
  verb: `Turn it ${required ? 'on' : 'off'}`,
  statements: states('lifeline.approval.changed', { required }),
});
