import { useState } from 'react';
import { changeStock } from '../../orders/cargo-orders.js';
import { addFleet, addLink, addPlace } from '../../orders/network-orders.js';
import { closeLink } from '../../orders/route-orders.js';
import { useSnapshot } from '../../shell/context.js';
import { go, hrefOf } from '../../shell/route.js';
import { OrderButton, SearchBox, Switch } from '../../ui/controls.js';
import { Closures } from './closures.js';
import { Fleets, Links, Places, Stock } from './inventory.js';

const VIEWS = [
  { key: 'closures', title: 'Closures', List: Closures, add: closeLink },
  { key: 'links', title: 'Links', List: Links, add: addLink },
  { key: 'fleets', title: 'Fleets', List: Fleets, add: addFleet },
  { key: 'stock', title: 'Stock', List: Stock, add: changeStock },
  { key: 'places', title: 'Places', List: Places, add: addPlace },
];

export function NetworkPage({ params }: { params: URLSearchParams }) {
  const snapshot = useSnapshot();
  const [query, setQuery] = useState('');
  const { key, List, add } = VIEWS.find((view) => view.key === params.get('view')) ?? VIEWS[0];
  const order = add(snapshot);
  return (
    <>
      <div className="toolbar">
        <Switch
          label="View"
          value={key}
          onChange={(view) => go(hrefOf(snapshot.id, 'network', { view }))}
          options={VIEWS.map((view) => [view.key, view.title])}
        />
        <SearchBox label={`Search ${key}`} value={query} onChange={setQuery} />
        <span className="spacer" />
        <a className="button" href={hrefOf(snapshot.id, 'tables', { view: key === 'places' ? 'nodes' : key })}>
          Tables and settings
        </a>
        <OrderButton order={() => order}>{order.title}</OrderButton>
      </div>
      <section className="card">
        <List query={query} />
      </section>
    </>
  );
}
