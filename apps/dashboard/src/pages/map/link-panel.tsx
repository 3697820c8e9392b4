import type { Link } from '#domain';
import { hasEnded, inForceAt } from '../../model/dispatches.js';
import { detourFinder } from '../../model/roads.js';
import { tripsOver } from '../../model/trips.js';
import { distance, duration, listed, weight } from '../../model/words.js';
import { changeLink, closeLink, closureName, reopen, wayBack } from '../../orders/route-orders.js';
import { markLink } from '../../orders/threat-orders.js';
import { useNow, useSnapshot } from '../../shell/context.js';
import { hrefOf } from '../../shell/route.js';
import { OrderButton } from '../../ui/controls.js';
import { Mode } from '../../ui/modes.js';
import { Notice } from '../../ui/notice.js';
import { TripList } from '../dispatch/trip-list.js';
import { closureSpan } from '../network/closures.js';
import { Threats } from './threats.js';

export function LinkPanel({ link }: { link: Link }) {
  const snapshot = useSnapshot();
  const now = useNow();
  const closures = snapshot.state.closures.filter(
    (closure) => closure.links.includes(link.id) && !hasEnded(closure, now),
  );
  const closed = inForceAt(closures, now).length > 0;
  const detour = detourFinder(snapshot.roads)(link.id, now);
  const { hours, km, via } = detour ?? link;
  const usual = snapshot.scenario.links.find(({ id }) => id === link.id) ?? link;
  const back = wayBack(snapshot, link.id);
  const facts = [
    `${link.hoursEstimated ? 'about ' : ''}${duration(hours)}`,
    km && distance(km),
    link.maxGrossKg && `takes ${weight(link.maxGrossKg)}`,
    link.departures && 'on a timetable',
    via?.length && `by ${listed(via)}`,
  ];
  return (
    <>
      <section>
        <h2 className="lead">{snapshot.routeName(link.id)}</h2>
        <p className="muted">
          <Mode mode={link.mode} /> · {facts.filter(Boolean).join(' · ')}
        </p>
        {back && <a href={hrefOf(snapshot.id, 'map', { link: back.id })}>The way back</a>}
        {detour && (
          <Notice tone="warn">
            <b>On a detour {closureSpan(detour)}.</b> Its usual way takes {duration(usual.hours)}
            {usual.km !== undefined && ` for ${distance(usual.km)}`}.
          </Notice>
        )}
        {closures.map((closure, index) => (
          <Notice key={index} tone="bad">
            <p>
              <b>Closed {closureSpan(closure)}.</b> {closureName(closure, snapshot)}
              {closure.event && `, reported by ${closure.event.author}`}.
            </p>
            <OrderButton order={() => reopen(snapshot, closure)}>Reopen</OrderButton>
          </Notice>
        ))}
        <Threats about={({ links }) => links.includes(link.id)} />
        <div className="buttons">
          <OrderButton className={closed ? undefined : 'primary'} order={() => closeLink(snapshot, link.id)}>
            {closed ? 'Add another closure' : 'Close this link'}
          </OrderButton>
          <OrderButton order={() => markLink(snapshot, link.id)}>Likely to close</OrderButton>
          <OrderButton order={() => changeLink(snapshot, link.id)}>Change time or cost</OrderButton>
        </div>
      </section>
      <section>
        <h2>Under way and planned</h2>
        <TripList
          trips={tripsOver(snapshot.trips, new Set([link.id]), now)}
          empty="The plan sends nothing more this way."
        />
      </section>
    </>
  );
}
