import { groupBy, sumOf } from '#collections';
import { alphabetical, search } from '../../model/lists.js';
import { inForceAt } from '../../model/dispatches.js';
import { when } from '../../model/times.js';
import { isTour, tripPhase } from '../../model/trips.js';
import { counted, figure } from '../../model/words.js';
import { changeStock } from '../../orders/cargo-orders.js';
import { capacityOf, changeCapacity, changeFleet, MOVEMENTS } from '../../orders/network-orders.js';
import type { OrderSpec } from '../../orders/order.js';
import { changeLink, closeLink } from '../../orders/route-orders.js';
import { useNow, useSnapshot } from '../../shell/context.js';
import { hrefOf } from '../../shell/route.js';
import { OrderButton } from '../../ui/controls.js';
import { Mode } from '../../ui/modes.js';
import { type Column, Table } from '../../ui/table.js';

type Query = { query: string };

const limit = (value?: number | null) => (typeof value === 'number' ? figure(value) : 'no limit');
const found = <Row,>(rows: Row[], query: string, textOf: (row: Row) => string) =>
  alphabetical(search(rows, query, textOf), textOf);

const actions = <Row,>(orders: Record<string, (row: Row) => OrderSpec>): Column<Row> => ({
  title: 'Actions',
  kind: 'actions',
  cell: (row) =>
    Object.entries(orders).map(([label, order]) => (
      <OrderButton key={label} order={() => order(row)}>
        {label}
      </OrderButton>
    )),
});

export function Links({ query }: Query) {
  const snapshot = useSnapshot();
  const closed = new Set(inForceAt(snapshot.state.closures, useNow()).flatMap(({ links }) => links));
  return (
    <Table
      name="Links"
      rows={found([...snapshot.links.values()], query, ({ id, via = [] }) =>
        [snapshot.linkName(id), id, ...via].join(' '),
      )}
      keyOf={({ id }) => id}
      empty="No link to show."
      columns={[
        {
          title: 'Link',
          cell: ({ id }) => <a href={hrefOf(snapshot.id, 'map', { link: id })}>{snapshot.routeName(id)}</a>,
        },
        { title: 'Mode', cell: ({ mode }) => <Mode mode={mode} /> },
        { title: 'By way of', cell: ({ via }) => via?.join(', ') },
        { title: 'Hours', kind: 'number', cell: ({ hours }) => figure(hours) },
        { title: 'Now', cell: ({ id }) => (closed.has(id) ? <span className="tag bad">Closed</span> : 'Open') },
        actions<{ id: string }>({
          Close: ({ id }) => closeLink(snapshot, id),
          Change: ({ id }) => changeLink(snapshot, id),
        }),
      ]}
    />
  );
}

export function Fleets({ query }: Query) {
  const snapshot = useSnapshot();
  const now = useNow();
  const strength = new Map(snapshot.state.fleets.map((fleet) => [fleet.id, fleet]));
  const away = groupBy(
    snapshot.trips.filter((trip) => tripPhase(trip, now) === 'under-way'),
    ({ fleet }) => fleet,
  );
  return (
    <Table
      name="Fleets"
      rows={found(
        snapshot.scenario.fleets,
        query,
        ({ id, base, vehicleType }) => `${snapshot.placeName(base)} ${id} ${vehicleType}`,
      )}
      keyOf={({ id }) => id}
      empty="No fleet to show."
      columns={[
        { title: 'Base', cell: ({ base }) => <b>{snapshot.placeName(base)}</b> },
        { title: 'Fleet', cell: ({ id }) => id },
        { title: 'Mode', cell: ({ id }) => <Mode mode={snapshot.vehicleType(id)?.mode} /> },
        {
          title: 'Moves',
          cell: ({ id, movement = 'shuttle', maxTripHours, maxStops }) => (
            <>
              {MOVEMENTS[movement]}
              <small>
                {[
                  snapshot.vehicleType(id)?.operatingHours?.join(', '),
                  maxTripHours && `up to ${figure(maxTripHours)} h`,
                  maxStops && `up to ${counted(maxStops, 'stop')}`,
                ]
                  .filter(Boolean)
                  .join(' · ')}
              </small>
            </>
          ),
        },
        { title: 'In service', kind: 'number', cell: ({ id, count }) => figure(strength.get(id)?.count ?? count) },
        {
          title: 'Under way',
          kind: 'number',
          cell: ({ id }) => sumOf(away.get(id) ?? [], (trip) => (isTour(trip) ? 1 : trip.legs[0].dispatch.vehicles)),
        },
        { title: 'Out of service', cell: ({ id }) => strength.get(id)?.unavailable.join(', ') },
        actions<{ id: string }>({ Change: ({ id }) => changeFleet(snapshot, id) }),
      ]}
    />
  );
}

export function Stock({ query }: Query) {
  const snapshot = useSnapshot();
  return (
    <Table
      name="Stock"
      rows={found(snapshot.state.inventory, query, ({ node, unit }) => `${snapshot.placeName(node)} ${unit}`)}
      keyOf={({ node, unit }) => JSON.stringify([node, unit])}
      empty="No stock to show."
      columns={[
        { title: 'Place', cell: ({ node }) => <b>{snapshot.placeName(node)}</b> },
        { title: 'Load unit', cell: ({ unit }) => unit },
        { title: 'On hand', kind: 'number', cell: ({ onHand }) => limit(onHand) },
        { title: 'Committed', kind: 'number', cell: ({ committed }) => figure(committed) },
        { title: 'Free', kind: 'number', cell: ({ onHand, committed }) => limit(onHand && onHand - committed) },
        { title: 'Incoming', kind: 'number', cell: ({ incoming }) => limit(incoming) },
        { title: 'Next arrival', kind: 'tight', cell: ({ nextArrival }) => nextArrival && when(nextArrival) },
        actions<{ node: string; unit: string }>({ Change: ({ node, unit }) => changeStock(snapshot, node, unit) }),
      ]}
    />
  );
}

export function Places({ query }: Query) {
  const snapshot = useSnapshot();
  return (
    <Table
      name="Places"
      rows={found(snapshot.scenario.nodes, query, ({ id }) => `${snapshot.placeName(id)} ${id}`)}
      keyOf={({ id }) => id}
      empty="No place to show."
      columns={[
        {
          title: 'Place',
          cell: ({ id }) => <a href={hrefOf(snapshot.id, 'map', { place: id })}>{snapshot.placeName(id)}</a>,
        },
        { title: 'Open', cell: ({ openHours }) => openHours?.join(', ') ?? 'day and night' },
        {
          title: 'Load units it can store',
          kind: 'number',
          cell: ({ id }) => limit(capacityOf(snapshot, id)?.storage),
        },
        {
          title: 'Containers a period',
          kind: 'number',
          cell: ({ id }) => limit(capacityOf(snapshot, id)?.containersPerPeriod),
        },
        actions<{ id: string }>({ Change: ({ id }) => changeCapacity(snapshot, id) }),
      ]}
    />
  );
}
