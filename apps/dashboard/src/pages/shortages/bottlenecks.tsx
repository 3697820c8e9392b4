import type { Bottleneck } from '#domain';
import { counted } from '../../model/words.js';
import { changeStock } from '../../orders/cargo-orders.js';
import { unpin } from '../../orders/dispatch-orders.js';
import { changeCapacity, changeFleet } from '../../orders/network-orders.js';
import { changeLink } from '../../orders/route-orders.js';
import { useSnapshot } from '../../shell/context.js';
import { hrefOf } from '../../shell/route.js';
import { OrderButton } from '../../ui/controls.js';
import { Effects } from '../../ui/effects.js';

const Show = ({ choice }: { choice: { link: string } | { place: string } }) => (
  <a className="button" href={hrefOf(useSnapshot().id, 'map', choice)}>
    Show {'link' in choice ? 'link' : 'place'}
  </a>
);

/** The way to report that the obstacle is gone. */
function Remedy({ obstacle }: { obstacle: Bottleneck }) {
  const snapshot = useSnapshot();
  switch (obstacle.kind) {
    case 'route-closed':
      return <Show choice={{ link: obstacle.links[0] }} />;
    case 'timetable':
      return <Show choice={{ link: obstacle.link }} />;
    case 'node-shut':
      return <Show choice={{ place: obstacle.node }} />;
    case 'fleet-busy':
      return <OrderButton order={() => changeFleet(snapshot, obstacle.fleet)}>Change fleet</OrderButton>;
    case 'no-stock':
    case 'stock-late':
      return <OrderButton order={() => changeStock(snapshot, obstacle.node, obstacle.unit)}>Change stock</OrderButton>;
    case 'link-full':
    case 'weight-limit':
      return <OrderButton order={() => changeLink(snapshot, obstacle.link)}>Change link</OrderButton>;
    case 'gate-full':
    case 'store-full':
      return <OrderButton order={() => changeCapacity(snapshot, obstacle.node)}>Change capacity</OrderButton>;
    case 'rejected':
      return <OrderButton order={() => unpin(obstacle.dispatch)}>Lift rejection</OrderButton>;
  }
}

export function Bottlenecks({ bottlenecks }: { bottlenecks: Bottleneck[] }) {
  if (!bottlenecks.length)
    return <p className="muted">No single vehicle, load unit or link was found that would help.</p>;
  return (
    <ul className="entries" aria-label="Bottlenecks">
      {bottlenecks.map((bottleneck, index) => {
        const { text, demands, proven, gain } = bottleneck;
        return (
          <li key={index}>
            <div className="pair">
              <p>
                <b>{text}</b>
                <small>
                  Bears on {counted(demands.length, 'need')}.{' '}
                  {proven ? 'The gain is proven.' : 'Found by a quick trial plan.'}
                </small>
              </p>
              <Remedy obstacle={bottleneck} />
            </div>
            <Effects change={{ cost: -gain.cost, lateness: -gain.lateness, unmet: -gain.unmet, co2Kg: -gain.co2Kg }} />
          </li>
        );
      })}
    </ul>
  );
}
