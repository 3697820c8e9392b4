import type { Link } from '#domain';
import { sortedBy } from '../../model/lists.js';
import { closuresAt, hasEnded, phaseOf } from '../../model/trips.js';
import { figure } from '../../model/words.js';
import { changeLink, closeLink, closureName, reopen } from '../../orders/route-orders.js';
import { useNow, usePicture } from '../../shell/context.js';
import { OrderButton } from '../../ui/controls.js';
import { Mode } from '../../ui/modes.js';
import { Notice } from '../../ui/notice.js';
import { TripList } from '../dispatch/trip-list.js';
import { closureSpan } from '../network/closures.js';

export function LinkPanel({ link }: { link: Link }) {
  const picture = usePicture();
  const now = useNow();
  const closures = picture.state.closures.filter(
    (closure) => closure.links.includes(link.id) && !hasEnded(closure, now),
  );
  const closed = closuresAt(closures, now).length > 0;
  const trips = picture.plan.dispatches.filter((trip) => trip.link === link.id && phaseOf(trip, now) !== 'over');
  const facts = [
    `${link.hoursEstimated ? 'about ' : ''}${figure(link.hours)} h`,
    link.km && `${figure(link.km)} km`,
    link.via?.length && `by ${link.via.join(', ')}`,
  ];
  return (
    <>
      <section>
        <h2 className="lead">{picture.routeName(link.id)}</h2>
        <p className="muted">
          <Mode mode={link.mode} /> · {facts.filter(Boolean).join(' · ')}
        </p>
        {closures.map((closure, index) => (
          <Notice key={index} tone="bad">
            <p>
              <b>Closed {closureSpan(closure)}.</b> {closureName(closure, picture)}
              {closure.event && `, reported by ${closure.event.author}`}.
            </p>
            <OrderButton order={() => reopen(picture, closure)}>Reopen</OrderButton>
          </Notice>
        ))}
        <div className="buttons">
          <OrderButton className={closed ? undefined : 'primary'} order={() => closeLink(picture, link.id)}>
            {closed ? 'Add another closure' : 'Close this link'}
          </OrderButton>
          <OrderButton order={() => changeLink(picture, link.id)}>Change time or cost</OrderButton>
        </div>
      </section>
      <section>
        <h2>Under way and planned</h2>
        <TripList
          dispatches={sortedBy(trips, ({ depart }) => Date.parse(depart))}
          empty="The plan sends nothing more this way."
        />
      </section>
    </>
  );
}
