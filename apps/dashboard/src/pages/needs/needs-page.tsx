import { Plus } from 'lucide-react';
import { groupBy } from '#collections';
import { sortedBy } from '../../model/lists.js';
import { type Need, servedBy, shareInTheEnd, shareOnTime } from '../../model/needs.js';
import { when } from '../../model/times.js';
import { figure, isNil } from '../../model/words.js';
import { addNeed, changeNeed } from '../../orders/cargo-orders.js';
import { named } from '../../orders/order.js';
import { useSnapshot } from '../../shell/context.js';
import { go, hrefOf } from '../../shell/route.js';
import { Choice, NotPlannedYet, OrderButton, Share } from '../../ui/controls.js';
import { Table } from '../../ui/table.js';
import { NeedChart } from './need-chart.js';

const shortfall = (quantity: number) => (isNil(quantity) ? '–' : <b className="mistake">{figure(quantity)}</b>);

function unmet(need: Need) {
  const lacking = need.demand.quantity - servedBy(need, Infinity);
  return need.unplanned && !isNil(lacking) ? <NotPlannedYet /> : shortfall(lacking);
}

export function NeedsPage({ params }: { params: URLSearchParams }) {
  const snapshot = useSnapshot();
  const { id, needs, placeName } = snapshot;
  const byPlace = groupBy(needs, ({ demand }) => demand.node);
  const place = [...byPlace.keys()].find((node) => node === params.get('place')) ?? '';
  const local = byPlace.get(place) ?? needs;
  const items = [...new Set(local.map(({ demand }) => demand.item))];
  const item = items.find((entry) => entry === params.get('item')) ?? items[0];
  const shown = sortedBy(
    local.filter(({ demand }) => demand.item === item),
    ({ due }) => due,
  );
  const hrefTo = (change: object) => hrefOf(id, 'needs', { place, item, ...change });
  const places = [...byPlace].map(([node, own]) => ({ node, onTime: shareOnTime(own), met: shareInTheEnd(own) }));
  const title = `Need against delivery: ${item ?? 'nothing'} in ${place ? placeName(place) : 'all places'}`;
  return (
    <div className="columns side-first">
      <section className="card">
        <h2>Need met, worst served first</h2>
        <Table
          name="Places"
          rows={sortedBy(places, ({ onTime = 1 }) => onTime)}
          keyOf={({ node }) => node}
          empty="No need is due within the plan."
          columns={[
            {
              title: 'Place',
              cell: ({ node }) => (
                <a href={hrefTo({ place: node })} aria-current={node === place}>
                  {placeName(node)}
                </a>
              ),
            },
            { title: 'On time', cell: ({ onTime }) => <Share share={onTime} /> },
            { title: 'In the end', cell: ({ met }) => <Share share={met} /> },
          ]}
        />
        <p className="muted">
          Over the whole plan, with items weighted by priority.
          {needs.some(({ unplanned }) => unplanned) &&
            ` Needs due from ${when(snapshot.state.plannedUntil)} on are not planned yet, and are left out.`}
        </p>
      </section>
      <section className="card">
        <div className="toolbar">
          <h2>Need against delivery</h2>
          <Choice
            label="Place"
            value={place}
            onChange={(node) => go(hrefTo({ place: node }))}
            options={[['', 'All places'], ...named(byPlace.keys(), placeName)]}
          />
          <Choice
            label="Item"
            value={item ?? ''}
            onChange={(chosen) => go(hrefTo({ item: chosen }))}
            options={named(items)}
          />
          <span className="spacer" />
          <a href={hrefOf(id, 'tables', { view: 'items' })}>Items</a>
          <OrderButton order={() => addNeed(snapshot, place || undefined)}>
            <Plus /> Add a need
          </OrderButton>
        </div>
        <NeedChart needs={shown} title={title} />
        <Table<Need>
          name="Needs"
          rows={shown}
          keyOf={({ demand }) => demand.id}
          empty="There is no need to show."
          columns={[
            { title: 'Due', kind: 'tight', cell: ({ demand }) => when(demand.due) },
            { title: 'Place', cell: ({ demand }) => placeName(demand.node) },
            { title: 'Needed', kind: 'number', cell: ({ demand }) => figure(demand.quantity) },
            { title: 'On time', kind: 'number', cell: (need) => figure(servedBy(need, need.due)) },
            {
              title: 'Late',
              kind: 'number',
              cell: (need) => shortfall(servedBy(need, Infinity) - servedBy(need, need.due)),
            },
            {
              title: 'Unmet',
              kind: 'number',
              cell: unmet,
            },
            {
              title: 'Actions',
              kind: 'actions',
              cell: ({ demand }) => <OrderButton order={() => changeNeed(snapshot, demand.id)}>Change</OrderButton>,
            },
          ]}
        />
      </section>
    </div>
  );
}
