import type { Demand } from '#domain';
import type { Snapshot } from '../model/snapshot.js';
import { when } from '../model/times.js';
import { choice, type Field, leading, named, type OrderSpec, pick, placeField, randomId, states } from './order.js';

function demandFields({ quantity, due, priority = 1 }: Partial<Demand> = {}): Field[] {
  const hint = quantity === undefined ? undefined : 'The whole need, with what has come already. 0 withdraws it.';
  return [
    { name: 'quantity', label: 'Quantity', kind: 'number', initial: quantity, hint },
    { name: 'due', label: 'Due', kind: 'time', initial: due, ahead: true },
    { name: 'priority', label: 'Priority', kind: 'number', initial: priority, hint: '2 counts twice as much as 1.' },
  ];
}

export function changeNeed({ demands, placeName }: Snapshot, id?: string): OrderSpec {
  const options = named(demands.keys(), (key) => {
    const { node, item, due } = demands.get(key) as Demand;
    return `${placeName(node)}: ${item}, due ${when(due)}`;
  });
  const seriesOf = (key: string) => /^(.+)#[1-9]\d*$/s.exec(key)?.[1] ?? (demands.has(`${key}#2`) ? key : undefined);
  return {
    title: 'Change a need',
    verb: 'Change the need',
    fields: (entries) =>
      leading(pick('id', 'Need', options, id), entries, (key) => {
        const [demand, series] = [demands.get(key), seriesOf(key)];
        if (series === undefined) return demandFields(demand);
        return leading(choice('scope', 'This need recurs. Change', SCOPES), entries, (scope) =>
          scope === 'one' ? demandFields(demand) : scope === 'all' ? demandFields(demand).toSpliced(1, 1) : [],
        );
      }),
    statements: ({ scope, ...data }) => {
      const [key, update] = [data.id as string, states('lifeline.demand.updated')];
      const series = seriesOf(key);
      if (scope === 'end') return update({ id: series, repeatUntil: demands.get(key)?.due });
      // A need that was made to recur later has the id of its series, and `#1` names it alone.
      return update({ ...data, id: scope === 'all' ? series : key === series ? `${key}#1` : key });
    },
  };
}

const SCOPES = [
  ['one', 'Only this one'],
  ['all', 'All that are not yet due'],
  ['end', 'End it after this one'],
] as [string, string][];

const RECURRENCES = [
  ['once', 'No'],
  ['1', 'Every day'],
  ['7', 'Every week'],
  ['14', 'Every 2 weeks'],
  ['30', 'Every 30 days'],
] as [string, string][];

export const repeatUntilField: Field = {
  name: 'repeatUntil',
  label: 'Last due',
  kind: 'time',
  optional: true,
  hint: 'Leave empty for as long as the operation runs.',
};

export function addNeed(snapshot: Snapshot, node?: string): OrderSpec {
  const suffix = randomId(3);
  return {
    title: 'Add a need',
    note: `The plan covers needs that are due before ${when(snapshot.end)}.`,
    verb: 'Add the need',
    fields: (entries) => [
      placeField(snapshot, 'node', 'Place', node),
      pick('item', 'Item', named(snapshot.scenario.items.map(({ id }) => id))),
      ...demandFields(),
      ...leading(choice('recurs', 'Needed again', RECURRENCES), entries, (days) =>
        days === 'once' ? [] : [repeatUntilField],
      ),
    ],
    // Two officers may add a need for one place and item at once; the suffix keeps one from replacing the other.
    statements: ({ recurs, ...data }) =>
      states('lifeline.demand.updated', {
        id: [data.node, data.item, suffix].join('.'),
        ...(recurs !== 'once' && { everyDays: Number(recurs) }),
      })(data),
  };
}

const STOCK_NEWS = {
  counted: ['lifeline.stock.counted', 'It was counted', 'Load units there now'],
  added: ['lifeline.supply.added', 'More has come, or will', 'Load units added'],
  lost: ['lifeline.stock.lost', 'Some was lost', 'Load units lost'],
} as const;
type StockNews = keyof typeof STOCK_NEWS;

export function changeStock(snapshot: Snapshot, node?: string, unit?: string): OrderSpec {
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
      placeField(snapshot, 'node', 'Place', node),
      pick('unit', 'Load unit', named(snapshot.units.keys()), unit),
      ...leading(pick('news', 'What happened', options), entries, (news) => [
        { name: 'quantity', label: STOCK_NEWS[news as StockNews][2], kind: 'count' },
        ...(news === 'added' ? [arrival] : []),
      ]),
    ],
    statements: ({ news, ...data }) => states(STOCK_NEWS[news as StockNews][0])(data),
  };
}

export function setFairness({ scenario }: Snapshot): OrderSpec {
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
