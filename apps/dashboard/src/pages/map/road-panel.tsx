import type { NearestRoad } from '#domain';
import { hasEnded, inForceAt } from '../../model/dispatches.js';
import { linksAffected } from '../../model/detours.js';
import { restrictionName, ROAD_CLASSES, roadName } from '../../model/roads.js';
import { tripsOver } from '../../model/trips.js';
import { distance, weight } from '../../model/words.js';
import { closeRoad, liftRestriction, limitWeight, slowRoad } from '../../orders/road-orders.js';
import { markRoad } from '../../orders/threat-orders.js';
import { useNow, useSnapshot } from '../../shell/context.js';
import { hrefOf } from '../../shell/route.js';
import { OrderButton } from '../../ui/controls.js';
import { Notice } from '../../ui/notice.js';
import { useFirst } from '../../ui/table.js';
import { TripList } from '../dispatch/trip-list.js';
import { closureSpan } from '../network/closures.js';
import { Threats } from './threats.js';

export function RoadPanel({ road }: { road: NearestRoad }) {
  const snapshot = useSnapshot();
  const { id, roads, trips, routeName } = snapshot;
  const now = useNow();
  const restrictions = (roads?.restrictions ?? []).filter(
    (restriction) => !hasEnded(restriction, now) && restriction.segments.some((segment) => segment.id === road.id),
  );
  const closed = inForceAt(restrictions, now).some((restriction) => restriction.closed);
  const over = tripsOver(trips, new Set(road.links), now);
  const affected = restrictions.length ? linksAffected(snapshot, road, now) : [];
  const [shown, more] = useFirst(affected, 5);
  const { km, bridge, oneWay, maxGrossKg, class: kind } = road.properties;
  const facts = [
    ROAD_CLASSES[kind][0],
    distance(km),
    bridge && 'with a bridge',
    oneWay && 'one way',
    maxGrossKg && `takes ${weight(maxGrossKg)}`,
  ];
  return (
    <>
      <section>
        <h2 className="lead">{roadName(road)}</h2>
        <p className="muted sentence">{facts.filter(Boolean).join(' · ')}</p>
        {restrictions.map((restriction, index) => (
          <Notice key={index} tone={restriction.closed ? 'bad' : 'warn'}>
            <p>
              <b>
                {restrictionName(restriction)} {closureSpan(restriction)}.
              </b>{' '}
              Reported by {restriction.event.author}.
            </p>
            <OrderButton order={() => liftRestriction(restriction)}>
              {restriction.closed ? 'Reopen' : 'Lift the limit'}
            </OrderButton>
          </Notice>
        ))}
        <Threats about={({ segments }) => segments.some((segment) => segment.id === road.id)} />
        <div className="buttons">
          <OrderButton className={closed ? undefined : 'primary'} order={() => closeRoad(road)}>
            {closed ? 'Add a closure' : 'Close this road'}
          </OrderButton>
          <OrderButton order={() => markRoad(road)}>Likely to close</OrderButton>
          <OrderButton order={() => limitWeight(road)}>Limit weight</OrderButton>
          <OrderButton order={() => slowRoad(road)}>Slow it</OrderButton>
        </div>
      </section>
      {affected.length > 0 && (
        <section>
          <h2>Detours</h2>
          {shown.map(({ link, detour }) => (
            <p className="pair" key={link.id}>
              <a href={hrefOf(id, 'map', { link: link.id })}>{routeName(link.id)}</a>
              {detour ? (
                <span className="tag warn">
                  {distance(detour.km)}, was {distance(link.km ?? 0)}
                </span>
              ) : (
                <span className="tag bad">No way round</span>
              )}
            </p>
          ))}
          {more}
        </section>
      )}
      <section>
        <h2>Trips whose usual way is here</h2>
        <TripList trips={over} empty="None is under way or planned." />
      </section>
    </>
  );
}
