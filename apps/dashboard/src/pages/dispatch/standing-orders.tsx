import { groupBy } from '#collections';
import type { Flag, OperationState, OrderView } from '#domain';
import { sortedBy } from '../../model/lists.js';
import { when } from '../../model/times.js';
import { cargo, counted } from '../../model/words.js';
import { unpin } from '../../orders/dispatch-orders.js';
import { useSnapshot } from '../../shell/context.js';
import { OrderButton } from '../../ui/controls.js';
import { Notice } from '../../ui/notice.js';
import { Table } from '../../ui/table.js';

const MOST_UNFOLDED = 3;
const KINDS = { pinned: 'Pinned', added: 'Added', rejected: 'Rejected' };

/** An order on a whole trip stands as one order on each of its legs, which are put together again here. */
export function ordersOf({ orders }: OperationState): OrderView[][] {
  const byEvent = groupBy(orders, ({ event }) => JSON.stringify([event.source, event.id]));
  return [...byEvent.values()].map((legs) => sortedBy(legs, ({ depart = '' }) => Date.parse(depart) || 0));
}

/** What dispatchers have pinned, added or rejected. */
export function StandingOrders() {
  const { state, links, linkName, chainName } = useSnapshot();
  const route = (legs: OrderView[]) => {
    const ends = legs.flatMap(({ link = '' }) => links.get(link) ?? []);
    if (ends.length < 2) return ends.map(({ id }) => linkName(id));
    return chainName([ends[0].from, ...ends.map(({ to }) => to)]);
  };
  return (
    <Table<OrderView[]>
      name="Orders"
      rows={ordersOf(state)}
      keyOf={([{ dispatch }]) => dispatch}
      empty="Nobody has pinned, added or rejected a dispatch."
      columns={[
        {
          title: 'Order',
          cell: (legs) => (
            <b>
              {legs[0].confirmed ? 'Confirmed' : KINDS[legs[0].kind]} {legs.map(({ dispatch }) => dispatch).join(', ')}
            </b>
          ),
        },
        { title: 'Route', cell: route },
        {
          title: 'Leaves',
          cell: ([{ depart, until }]) => [depart, until].flatMap((time) => (time ? when(time) : [])).join(' to '),
        },
        { title: 'Leaves with', cell: ([{ load }]) => load && cargo(load) },
        { title: 'By', cell: ([{ event }]) => `${event.author}, ${when(event.time)}` },
        {
          title: 'In the plan',
          cell: (legs) => {
            const problem = legs.find((leg) => leg.problem)?.problem;
            return problem ? <span className="mistake">{problem}</span> : 'Followed';
          },
        },
        {
          title: 'Actions',
          kind: 'actions',
          cell: (legs) => <OrderButton order={() => unpin(...legs.map(({ dispatch }) => dispatch))}>Lift</OrderButton>,
        },
      ]}
    />
  );
}

/** What the plan says needs a person's eye. Estimated travel times are no warning, and fold away by themselves. */
export function Flags() {
  const { flags } = useSnapshot().plan;
  const broken = flags.filter(({ kind }) => kind === 'pin-broken');
  const estimates = flags.filter(({ kind }) => kind === 'estimated-time');
  const warnings = flags.filter(({ kind }) => !['pin-broken', 'estimated-time', 'cut-short'].includes(kind));
  const lines = (some: Flag[]) =>
    some.map(({ at, message }, index) => (
      <p key={index}>
        {when(at)}: {message}
      </p>
    ));
  return (
    <>
      {broken.map(({ dispatch, message }, index) => (
        <Notice key={index} tone="bad">
          {message} {dispatch !== undefined && <OrderButton order={() => unpin(dispatch)}>Lift the pin</OrderButton>}
        </Notice>
      ))}
      {warnings.length > 0 && (
        <Notice tone="warn">
          <details open={warnings.length <= MOST_UNFOLDED}>
            <summary>{counted(warnings.length, 'thing')} to check</summary>
            {lines(warnings)}
          </details>
        </Notice>
      )}
      {estimates.length > 0 && (
        <details className="muted">
          <summary>Travel time is estimated for {counted(estimates.length, 'link')}</summary>
          {lines(estimates)}
        </details>
      )}
    </>
  );
}
