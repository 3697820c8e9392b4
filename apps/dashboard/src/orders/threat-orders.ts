import type { Polygon } from 'geojson';
import type { RoadSegment, ThreatView } from '#domain';
import type { Snapshot } from '../model/snapshot.js';
import { roadName } from '../model/roads.js';
import { threatName } from '../model/threats.js';
import { type Data, type Field, type OrderSpec, type Statement } from './order.js';
import { roadExtent } from './road-orders.js';
import { aroundPlace, drawnArea, type Extent, linkExtent } from './route-orders.js';

function termFields({ chance, from, by, until }: Partial<ThreatView> = {}): Field[] {
  const time = { kind: 'time', ahead: true, optional: true } as const;
  return [
    {
      name: 'chance',
      label: 'Chance that it closes (%)',
      kind: 'number',
      least: 1,
      most: 100,
      initial: chance && Number((100 * chance).toFixed(2)),
      hint: 'The plan takes precautions from 5%.',
    },
    { ...time, name: 'from', label: 'From', initial: from, hint: 'Leave empty if it may close at any moment.' },
    {
      ...time,
      name: 'by',
      label: 'At the latest by',
      initial: by,
      hint: 'If it is still open then, the threat is over.',
    },
    { ...time, name: 'until', label: 'Open again by', initial: until, hint: 'Leave empty if nobody knows.' },
  ];
}

const stated = (selector: object, { chance, from, by, until }: Data): Statement => ({
  type: 'lifeline.route.threatened',
  data: { ...selector, chance: Number(chance) / 100, from, by, until },
});

const withdrawn = ({ selector, from, until }: ThreatView) =>
  stated(selector, { chance: 0, from, until: until ?? undefined });

const mark = (title: string, { note, fields, selectorOf }: Extent): OrderSpec => ({
  title,
  note,
  verb: 'Mark as likely to close',
  fields: (entries) => fields(entries, termFields()),
  statements: (data) => [stated(selectorOf(data), data)],
});

export const markLink = (snapshot: Snapshot, id?: string) =>
  mark('A link may close', linkExtent(snapshot, id, 'What may close'));
export const markArea = (snapshot: Snapshot, area: Polygon) => mark('This area may close', drawnArea(snapshot, area));
export const markAround = (snapshot: Snapshot, id?: string) =>
  mark('The area around a place may close', aroundPlace(snapshot, id));
export const markRoad = (segment: RoadSegment) => mark(`A road may close: ${roadName(segment)}`, roadExtent(segment));

export const changeThreat = (snapshot: Snapshot, threat: ThreatView): OrderSpec => ({
  title: `Change the threat: ${threatName(threat, snapshot)}`,
  verb: 'Change the threat',
  fields: () => termFields(threat),
  // New times need not overlap the old ones, which would then stand.
  statements: (data) => [withdrawn(threat), stated(threat.selector, data)],
});

export const withdrawThreat = (snapshot: Snapshot, threat: ThreatView): OrderSpec => ({
  title: `Withdraw the threat: ${threatName(threat, snapshot)}`,
  note: 'The plan then stops taking precautions against it.',
  verb: 'Withdraw',
  statements: () => [withdrawn(threat)],
});
