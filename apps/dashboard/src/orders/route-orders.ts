import { booleanIntersects } from '@turf/boolean-intersects';
import type { LineString, Polygon } from 'geojson';
import { groupBy } from '#collections';
import type { ClosureView, Link } from '#domain';
import { selectionName } from '../model/news.js';
import type { Snapshot } from '../model/snapshot.js';
import { counted } from '../model/words.js';
import {
  choice,
  type Data,
  type Entries,
  type Field,
  leading,
  named,
  type OrderSpec,
  pick,
  placeField,
  states,
  untilField,
} from './order.js';

const CLOSURE_TERMS: Field[] = [
  untilField,
  choice('underway', 'Vehicles already on the way', [
    ['return', 'Turn back'],
    ['wait', 'Wait until it reopens'],
    ['continue', 'Go on'],
  ]),
];

export const linkField = ({ links, linkName }: Snapshot, initial?: string) =>
  pick('link', 'Link', named(links.keys(), linkName), initial);

const modeField = ({ modes }: Snapshot): Field => ({
  ...choice('mode', 'Modes', [['', 'All modes'], ...named(modes)]),
  optional: true,
});

export function wayBack({ links }: Snapshot, id: string): Link | undefined {
  const link = links.get(id);
  return [...links.values()].find(
    ({ from, to, mode, routedForKg }) =>
      from === link?.to && to === link.from && mode === link.mode && routedForKg === link.routedForKg,
  );
}

/** The part of a form that says where something happens. `terms` are the fields that follow it. */
export interface Extent {
  note?: string;
  fields: (entries: Entries, terms: Field[]) => Field[];
  selectorOf: (data: Data) => Data;
}

export const closing = (title: string, verb: string, { note, fields, selectorOf }: Extent): OrderSpec => ({
  title,
  note,
  verb,
  fields: (entries) => fields(entries, CLOSURE_TERMS),
  statements: (data) =>
    states('lifeline.route.closed', selectorOf(data))({ until: data.until, underway: data.underway }),
});

/** What may be closed along with a link. Each option's value is a selector. */
function extentField(snapshot: Snapshot, id: string, label: string): Field[] {
  const [link, back] = [snapshot.links.get(id), wayBack(snapshot, id)];
  const extents: [object, string][] = [
    ...(back ? [[{ links: [id, back.id] }, 'Both directions'] as [object, string]] : []),
    [{ links: [id] }, back ? 'This direction only' : 'This link only'],
    ...(link?.via ?? []).map((via): [object, string] => [{ via }, `Every link by way of ${via}`]),
  ];
  const options = extents.map(([selector, name]) => [JSON.stringify(selector), name] as const);
  return options.length > 1 ? [choice('extent', label, options)] : [];
}

export const linkExtent = (snapshot: Snapshot, id: string | undefined, label: string): Extent => ({
  fields: (entries, terms) =>
    leading(linkField(snapshot, id), entries, (link) => [...extentField(snapshot, link, label), ...terms]),
  selectorOf: ({ link, extent }) => (extent ? (JSON.parse(extent as string) as Data) : { links: [link] }),
});

export function drawnArea(snapshot: Snapshot, area: Polygon): Extent {
  const touched = [...snapshot.links.values()].filter((link) => {
    const ends = [link.from, link.to].map((id) => snapshot.nodes.get(id));
    const course = link.path ?? ends.flatMap((end) => (end?.lon === undefined ? [] : [[end.lon, end.lat ?? 0]]));
    const coordinates = course.length === 1 ? [course[0], course[0]] : course;
    return course.length > 0 && booleanIntersects({ type: 'LineString', coordinates } as LineString, area);
  });
  const modes = [...groupBy(touched, ({ mode }: Link) => mode)].map(([mode, own]) => `${own.length} ${mode}`);
  return {
    note: touched.length
      ? `It touches ${counted(touched.length, 'link')}: ${modes.join(', ')}.`
      : 'It touches no link.',
    fields: (_, terms) => [modeField(snapshot), ...terms],
    selectorOf: ({ mode }) => ({ area, mode }),
  };
}

export function aroundPlace(snapshot: Snapshot, id?: string): Extent {
  const isLocated = (node: string) => snapshot.nodes.get(node)?.lat !== undefined;
  const radius: Field = {
    name: 'km',
    label: 'Radius in km',
    kind: 'number',
    optional: true,
    hint: "Leave empty for just the place's own links.",
  };
  return {
    fields: (entries, terms) =>
      leading(placeField(snapshot, 'node', 'Place', id), entries, (node) => [
        ...(isLocated(node) ? [radius] : []),
        modeField(snapshot),
        ...terms,
      ]),
    selectorOf: ({ node, km, mode }) => {
      const { lat, lon } = snapshot.nodes.get(node as string) ?? {};
      return km ? { area: { circle: { lat, lon, km } }, mode } : { node, mode };
    },
  };
}

export const closeLink = (snapshot: Snapshot, id?: string) =>
  closing('Close a link', 'Close the link', linkExtent(snapshot, id, 'What is closed'));
export const closeDrawnArea = (snapshot: Snapshot, area: Polygon) =>
  closing('Close this area', 'Close the area', drawnArea(snapshot, area));
export const closeAround = (snapshot: Snapshot, id?: string) =>
  closing('Close the area around a place', 'Close the area', aroundPlace(snapshot, id));

export function closureName({ area, via, node, links, segments }: ClosureView, snapshot: Snapshot): string {
  if (area)
    return `An area with ${segments ? counted(segments.length, 'stretch of road', 'stretches of road') : counted(links.length, 'link')}`;
  return selectionName({ via, node, links, segments }, snapshot);
}

export function reopen(snapshot: Snapshot, closure: ClosureView): OrderSpec {
  const { event, links } = closure;
  return {
    title: `Reopen: ${closureName(closure, snapshot)}`,
    note: event
      ? `This lifts the closure that ${event.author} reported. A link that is closed for another reason too stays closed.`
      : 'This lifts every closure of the link, those announced for later too.',
    verb: 'Reopen',
    statements: states('lifeline.route.reopened', event ? { closure: event.id } : { links }),
  };
}

export function changeLink(snapshot: Snapshot, id?: string): OrderSpec {
  return {
    title: 'Change a link',
    verb: 'Change the link',
    fields: (entries) =>
      leading(linkField(snapshot, id), entries, (link) => {
        return [...termFields(snapshot, snapshot.links.get(link)), untilField];
      }),
    statements: ({ link, ...terms }) => states('lifeline.route.changed', { links: [link] })(terms),
  };
}

export function termFields({ scenario }: Snapshot, terms: Partial<Link> = {}): Field[] {
  return [
    { name: 'hours', label: 'Hours one way', kind: 'number', initial: terms.hours },
    {
      name: 'costPerVehicle',
      label: `Cost per vehicle in ${scenario.currency}`,
      kind: 'number',
      optional: true,
      initial: terms.costPerVehicle,
    },
    { name: 'maxVehicles', label: 'Most vehicles a period', kind: 'count', optional: true, initial: terms.maxVehicles },
    { name: 'maxGrossKg', label: 'Heaviest vehicle in kg', kind: 'number', optional: true, initial: terms.maxGrossKg },
  ];
}
