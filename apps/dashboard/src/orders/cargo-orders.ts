import type { Demand } from '#domain';
import type { Picture } from '../model/picture.js';
import { when } from '../model/times.js';
import { type Field, leading, named, type Order, pick, placeField, randomId, states } from './order.js';

function demandFields({ quantity, due, priority = 1 }: Partial<Demand> = {}): Field[] {
  const hint = quantity === undefined ? undefined : 'The whole need, with what has come already. 0 withdraws it.';
  return [
    { name: 'quantity', label: 'Quantity', kind: 'number', initial: quantity, hint },
    { name: 'due', label: 'Due', kind: 'time', initial: due, ahead: true },
    { name: 'priority', label: 'Priority', kind: 'number', initial: priority, hint: '2 counts twice as much as 1.' },
  ];
}

export function changeNeed({ demands, placeName }: Picture, id?: string): Order {
  const options = named(demands.keys(), (key) => {
    const { node, item, due } = demands.get(key) as Demand;
    return `${placeName(node)}: ${item}, due ${when(due)}`;
  });
  return {
    title: 'Change a need',
    verb: 'Change the need',
    fields: (entries) => leading(pick('id', 'Need', options, id), entries, (key) => demandFields(demands.get(key))),
    statements: states('lifeline.demand.updated'),
  };
}

export function addNeed(picture: Picture, node?: string): Order {
  const suffix = randomId(3);
  return {
    title: 'Add a need',
    note: `The plan covers needs that are due before ${when(picture.end)}.`,
    verb: 'Add the need',
    fields: () => [
      placeField(picture, 'node', 'Place', node),
      pick('item', 'Item', named(picture.scenario.items.map(({ id }) => id))),
      ...demandFields(),
    ],
    // Two officers may add a need for one place and item at once; the suffix keeps one from replacing the other.
    statements: (data) => states('lifeline.demand.updated', { id: [data.node, data.item, suffix].join('.') })(data),
  };
}

const STOCK_NEWS = {
  counted: ['lifeline.stock.counted', 'It was counted', 'Load units there now'],
  added: ['lifeline.supply.added', 'More has come, or will', 'Load units added'],
  lost: ['lifeline.stock.lost', 'Some was lost', 'Load units lost'],
} as const;
type StockNews = keyof typeof STOCK_NEWS;

export function changeStock(picture: Picture, node?: string, unit?: string): Order {
  const options = Object.entries(STOCK_NEWS).map(([key, [, label]]) => [key, label] as const);
  const arrival: Field = {
    name: 'at',
    label: 'There from',
    ahead: true,
    kind: 'time',
    optional: true,
    hint: 'Leave empty for now.',
  };
  return {
    title: 'Change stock',
    verb: 'Change the stock',
    fields: (entries) => [
      placeField(picture, 'node', 'Place', node),
      pick('unit', 'Load unit', named(picture.units.keys()), unit),
      ...leading(pick('news', 'What happened', options), entries, (news) => [
        { name: 'quantity', label: STOCK_NEWS[news as StockNews][2], kind: 'count' },
        ...(news === 'added' ? [arrival] : []),
      ]),
    ],
    statements: ({ news, ...data }) => states(STOCK_NEWS[news as StockNews][0])(data),
  };
}

export function setFairness({ scenario }: Picture): Order {
  const hint = '0 plans for the best total. 100 first evens out the share of need met between places.';
  return {
    title: 'Set fairness',
    verb: 'Plan with it',
    fields: () => [
      {
        name: 'fairness',
        label: 'Fairness in %',
        kind: 'count',
        most: 100,
        initial: Math.round((scenario.fairness ?? 0) * 100),
        hint,
      },
    ],
    statements: ({ fairness }) => states('lifeline.fairness.changed')({ fairness: Number(fairness) / 100 }),
  };
}
