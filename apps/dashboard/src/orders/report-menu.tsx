import { useState } from 'react';
import type { Snapshot } from '../model/snapshot.js';
import { useOrder, useSnapshot } from '../shell/context.js';
import { hrefOf } from '../shell/route.js';
import { Dialog } from '../ui/dialog.js';
import { addNeed, changeNeed, changeStock } from './cargo-orders.js';
import { addDispatch } from './dispatch-orders.js';
import { addFleet, addLink, addPlace, changeCapacity, changeFleet } from './network-orders.js';
import { NewsUpload } from './news-upload.js';
import type { OrderSpec } from './order.js';
import { changeLink, closeAround, closeLink } from './route-orders.js';

const GROUPS: [string, ((snapshot: Snapshot) => OrderSpec)[]][] = [
  ['Links and roads', [closeLink, closeAround, changeLink, addLink]],
  ['Needs and stock', [changeNeed, addNeed, changeStock]],
  ['Vehicles and places', [changeFleet, addFleet, addDispatch, changeCapacity, addPlace]],
];

export function ReportMenu({ onClose }: { onClose: () => void }) {
  const snapshot = useSnapshot();
  const start = useOrder();
  const [uploading, setUploading] = useState(false);
  if (uploading) return <NewsUpload onClose={onClose} />;
  const choose = (order: OrderSpec) => {
    onClose();
    start(order);
  };
  return (
    <Dialog title="What has happened?" wide onClose={onClose}>
      <div className="menu">
        {GROUPS.map(([title, makers]) => (
          <section key={title}>
            <h3>{title}</h3>
            {makers
              .map((make) => make(snapshot))
              .map((order) => (
                <button key={order.title} onClick={() => choose(order)}>
                  {order.title}
                </button>
              ))}
          </section>
        ))}
      </div>
      <p className="buttons">
        <button onClick={() => setUploading(true)}>Upload a file of news</button>
        <a href={hrefOf(snapshot.id, 'network')} onClick={onClose}>
          Reopen a link
        </a>
        <a href={hrefOf(snapshot.id, 'dispatch', { view: 'under-way' })} onClick={onClose}>
          Report on a dispatch under way
        </a>
      </p>
    </Dialog>
  );
}
