import type { ClosureView } from '#domain';
import type { Snapshot } from '../../model/snapshot.js';
import { HOUR_MS, when } from '../../model/times.js';
import { choice, type OrderSpec, untilField } from '../../orders/order.js';
import { reopen } from '../../orders/route-orders.js';
import { useSnapshot } from '../../shell/context.js';
import { OrderButton } from '../../ui/controls.js';
import { Notice } from '../../ui/notice.js';
import { useKeys } from './keys.js';

const REFUSAL_SHOWN_MS = HOUR_MS;

/** Puts the dispatcher's closure in the place of the driver's, which the driver can then no longer lift. */
function confirmClosure({ routeName }: Snapshot, { event, links }: ClosureView): OrderSpec {
  return {
    title: `Confirm the closure: ${routeName(links[0])}`,
    verb: 'Confirm the closure',
    fields: () => [
      untilField,
      choice('underway', 'Vehicles on this road', [
        ['wait', 'Keep waiting'],
        ['return', 'Turn back'],
      ]),
    ],
    statements: (terms) => [
      { type: 'lifeline.route.closed', data: { links, ...terms } },
      { type: 'lifeline.route.reopened', data: { closure: event?.id } },
    ],
  };
}

/** What drivers have reported that needs a dispatcher: blocked roads, and reports that were refused. */
export function DriverAlerts() {
  const snapshot = useSnapshot();
  const { data: keys = [], dataUpdatedAt } = useKeys();
  const blocked = snapshot.state.closures.filter(({ event, until }) => event?.source.startsWith('driver/') && !until);
  const refused = keys.filter(
    ({ lastRefusal }) => dataUpdatedAt - Date.parse(lastRefusal?.at ?? '') < REFUSAL_SHOWN_MS,
  );
  return (
    <>
      {blocked.map((closure) => (
        <Notice key={closure.event?.id} tone="bad">
          <b>Road blocked: {snapshot.routeName(closure.links[0])}.</b> {closure.event?.author} reported it at{' '}
          {when(closure.from ?? '')}. The plan avoids it, and vehicles on it wait.{' '}
          <OrderButton order={() => confirmClosure(snapshot, closure)}>Confirm the closure</OrderButton>{' '}
          <OrderButton order={() => reopen(snapshot, closure)}>Reopen</OrderButton>
        </Notice>
      ))}
      {refused.map(({ id, vehicle, lastRefusal }) => (
        <Notice key={id} tone="warn">
          <b>A report from the driver of {vehicle} was refused.</b> Ask what happened. {lastRefusal?.detail}
        </Notice>
      ))}
    </>
  );
}
