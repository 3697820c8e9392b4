import { groupBy } from '#collections';
import { shareOnTime } from '../../model/needs.js';
import { inForceAt } from '../../model/dispatches.js';
import { tripsOver } from '../../model/trips.js';
import { figure } from '../../model/words.js';
import { addNeed, changeStock } from '../../orders/cargo-orders.js';
import { changeCapacity } from '../../orders/network-orders.js';
import { closeAround } from '../../orders/route-orders.js';
import { markAround } from '../../orders/threat-orders.js';
import { useNow, useSnapshot } from '../../shell/context.js';
import { hrefOf } from '../../shell/route.js';
import { OrderButton, Share } from '../../ui/controls.js';
import { useFirst } from '../../ui/table.js';
import { TripList } from '../dispatch/trip-list.js';
import { Shortages } from '../shortages/shortages.js';

export function PlacePanel({ place }: { place: string }) {
  const snapshot = useSnapshot();
  const { id, state } = snapshot;
  const now = useNow();
  const closed = new Set(inForceAt(state.closures, now).flatMap(({ links }) => links));
  const needs = groupBy(
    snapshot.needs.filter(({ demand }) => demand.node === place),
    ({ demand }) => demand.item,
  );
  const stock = state.stock.filter(({ node, quantity }) => node === place && quantity !== 0);
  const links = [...snapshot.links.values()].filter(({ from, to }) => from === place || to === place);
  const [shown, more] = useFirst(links, 12);
  const inward = new Set(links.filter(({ to }) => to === place).map((link) => link.id));
  const open = snapshot.nodes.get(place)?.openHours;
  return (
    <>
      <section>
        <h2 className="lead">{snapshot.placeName(place)}</h2>
        {open && <p className="muted">Open {open.join(', ')}</p>}
        <div className="buttons">
          <OrderButton order={() => addNeed(snapshot, place)}>Add a need</OrderButton>
          <OrderButton order={() => changeStock(snapshot, place)}>Change stock</OrderButton>
          <OrderButton order={() => changeCapacity(snapshot, place)}>Change capacity</OrderButton>
          <OrderButton order={() => closeAround(snapshot, place)}>Close its links</OrderButton>
          <OrderButton order={() => markAround(snapshot, place)}>Likely to be cut off</OrderButton>
        </div>
      </section>
      {needs.size > 0 && (
        <section>
          <h2>Need met on time, as planned</h2>
          {[...needs].map(([item, own]) => (
            <p className="pair" key={item}>
              <a href={hrefOf(id, 'needs', { place, item })}>{item}</a> <Share share={shareOnTime(own)} />
            </p>
          ))}
          <Shortages choose={(all) => all.filter(({ node }) => node === place)} />
        </section>
      )}
      {stock.length > 0 && (
        <section>
          <h2>Stock</h2>
          {stock.map(({ unit, quantity }) => (
            <p className="pair" key={unit}>
              {unit} <b>{quantity === null ? 'no limit' : figure(quantity)}</b>
            </p>
          ))}
        </section>
      )}
      <section>
        <h2>Coming here</h2>
        <TripList trips={tripsOver(snapshot.trips, inward, now)} empty="Nothing is on its way or planned." first={4} />
      </section>
      <section>
        <h2>Links</h2>
        {shown.map((link) => (
          <p className="pair" key={link.id}>
            <a href={hrefOf(id, 'map', { link: link.id })}>{snapshot.linkName(link.id)}</a>
            {closed.has(link.id) && <span className="tag bad">Closed</span>}
          </p>
        ))}
        {more}
        {!links.length && <p className="muted">No link reaches it.</p>}
      </section>
    </>
  );
}
