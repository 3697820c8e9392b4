import type { RoadRestrictionView, RoadSegment } from '#domain';
import { restrictionName, roadName, stretchName } from '../model/roads.js';
import { distance } from '../model/words.js';
import { choice, type Data, type Field, type OrderSpec, states, untilField } from './order.js';
import { closing, type Extent } from './route-orders.js';

const stretch = ({ properties }: RoadSegment) => `This stretch of ${distance(properties.km)}`;

function extentFields(segment: RoadSegment): Field[] {
  const { name } = segment.properties;
  return name === undefined
    ? []
    : [
        choice('extent', 'Where', [
          ['stretch', stretch(segment)],
          ['road', `All of ${name}`],
        ]),
      ];
}

const selectorOf = ({ id, properties }: RoadSegment, extent: unknown): Data =>
  extent === 'road' ? { via: properties.name } : { segments: [id] };

export const roadExtent = (segment: RoadSegment): Extent => ({
  fields: (_, terms) => [...extentFields(segment), ...terms],
  selectorOf: ({ extent }) => selectorOf(segment, extent),
});

export const closeRoad = (segment: RoadSegment): OrderSpec =>
  closing(`Close a road: ${roadName(segment)}`, 'Close the road', {
    ...roadExtent(segment),
    note: 'Vehicles take the quickest way round. A link closes only if there is none.',
  });

export const limitWeight = (segment: RoadSegment): OrderSpec => ({
  title: `Limit the weight: ${roadName(segment)}`,
  note: 'Heavier vehicles take the quickest way round.',
  verb: 'Limit the weight',
  fields: () => [
    ...extentFields(segment),
    {
      name: 'maxGrossKg',
      label: 'Heaviest vehicle in kg',
      kind: 'number',
      hint: 'With its load: 7500 for a sign of 7.5 t.',
    },
    untilField,
  ],
  statements: ({ extent, ...terms }) => states('lifeline.route.changed', selectorOf(segment, extent))(terms),
});

export const slowRoad = (segment: RoadSegment): OrderSpec => ({
  title: `Slow a road: ${roadName(segment)}`,
  note: 'Vehicles go another way where that is quicker.',
  verb: 'Slow the road',
  fields: () => [...extentFields(segment), { name: 'speedKmh', label: 'Speed in km/h', kind: 'number' }, untilField],
  statements: ({ extent, ...terms }) => states('lifeline.route.changed', selectorOf(segment, extent))(terms),
});

export const liftRestriction = (restriction: RoadRestrictionView): OrderSpec => ({
  title: `${restriction.closed ? 'Reopen' : 'Lift the limit'}: ${stretchName(restriction.segments)}`,
  note: `${restrictionName(restriction)} by ${restriction.event.author}. All that this report covers is lifted; other reports stand.`,
  verb: restriction.closed ? 'Reopen' : 'Lift the limit',
  statements: states('lifeline.route.reopened', { closure: restriction.event.id }),
});
