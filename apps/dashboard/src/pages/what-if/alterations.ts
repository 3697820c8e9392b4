import type { Changes } from '#domain';
import { headline } from '../../model/news.js';
import type { Snapshot } from '../../model/snapshot.js';
import { HOUR_MS, when } from '../../model/times.js';
import type { Options } from '../../ui/controls.js';

/** One way in which a fork can differ: a thing to choose, and perhaps a number. */
export interface Alteration {
  title: string;
  /** `from` is the version of the fork, or 0. Each value is JSON. */
  options: (snapshot: Snapshot, from: number) => Options;
  amount?: { label: string; initial: string };
  changes: (chosen: object, amount: number, at: number) => Changes;
}

const option = (value: object, label: string) => [JSON.stringify(value), label] as const;

const laterEvents: Alteration['options'] = (snapshot, from) =>
  snapshot.history
    .filter(({ version }) => version > from)
    .flatMap(({ events }) => events)
    .filter(({ type }) => !/^lifeline\.(dispatch|approval|clock)\./.test(type))
    .map((event) =>
      option({ id: event.id, source: event.source }, `${when(event.time)}: ${headline(event, snapshot)}`),
    );

export const ALTERATIONS: Alteration[] = [
  {
    title: 'Close a link',
    options: ({ scenario, linkName, placeName }) => [
      ...[...new Set(scenario.links.flatMap(({ via = [] }) => via))].map((via) => option({ via }, via)),
      ...scenario.links.map(({ id }) => option({ links: [id] }, linkName(id))),
      ...scenario.nodes.map(({ id }) => option({ node: id }, `All links of ${placeName(id)}`)),
    ],
    amount: { label: 'For (hours)', initial: '24' },
    changes: (selector, hours, at) => ({
      addEvents: [{ type: 'route.closed', data: { ...selector, until: new Date(at + hours * HOUR_MS).toISOString() } }],
    }),
  },
  { title: 'Drop an event', options: laterEvents, changes: (event) => ({ dropEvents: [event] }) },
  {
    title: 'Shift an event',
    options: laterEvents,
    amount: { label: 'Later by (hours)', initial: '12' },
    changes: (event, hours) => ({ shiftEvents: [{ ...event, hours }] }),
  },
  {
    title: 'Hear of an event sooner',
    options: laterEvents,
    amount: { label: 'Sooner by (hours)', initial: '12' },
    changes: (event, hours) => ({ shiftEvents: [{ ...event, hours: -hours, newsOnly: true }] }),
  },
  {
    title: 'Change a fleet',
    options: ({ scenario }) => scenario.fleets.map(({ id, count }) => option({ id }, `${id} (${count})`)),
    amount: { label: 'More vehicles', initial: '2' },
    changes: (fleet, add) => ({ fleets: [{ ...fleet, add }] }),
  },
  {
    title: 'Change stock',
    options: ({ scenario, units, placeName }) =>
      [...new Set(scenario.links.map(({ from }) => from))].flatMap((node) =>
        [...units.keys()].map((unit) => option({ node, unit }, `${unit} at ${placeName(node)}`)),
      ),
    amount: { label: 'More load units', initial: '10' },
    changes: (place, add) => ({ stock: [{ ...place, add }] }),
  },
  {
    title: 'Change a priority',
    options: ({ scenario: { demands }, placeName }) => [
      ...[...new Set(demands.map(({ node }) => node))].map((node) => option({ node }, placeName(node))),
      ...[...new Set(demands.map(({ item }) => item))].map((item) => option({ item }, `Every need for ${item}`)),
    ],
    amount: { label: 'Times', initial: '3' },
    changes: (demands, times) => ({ priorities: [{ ...demands, times }] }),
  },
];

export function joined(all: Changes[]): Changes {
  const lists: Record<string, unknown[]> = {};
  for (const [field, rows] of all.flatMap((changes) => Object.entries(changes)))
    lists[field] = [...(lists[field] ?? []), ...(rows as unknown[])];
  return lists;
}
