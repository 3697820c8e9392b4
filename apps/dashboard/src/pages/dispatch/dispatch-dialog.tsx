import { Printer } from 'lucide-react';
import type { Dispatch } from '#domain';
import type { Picture } from '../../model/picture.js';
import { when } from '../../model/times.js';
import { cargo } from '../../model/words.js';
import { confirm, pin, reject, report, type Report, unpin } from '../../orders/dispatch-orders.js';
import type { Order } from '../../orders/order.js';
import { useOrder, usePicture } from '../../shell/context.js';
import { hrefOf } from '../../shell/route.js';
import { useMay } from '../../shell/session.js';
import { Dialog } from '../../ui/dialog.js';
import { Table } from '../../ui/table.js';
import { Status } from './status.js';

/** The one thing that is most often done to a dispatch before it leaves. */
export function firstAction(picture: Picture, dispatch: Dispatch): [string, Order] {
  if (picture.state.approval && !dispatch.confirmed) return ['Confirm', confirm(picture, [dispatch])];
  if (dispatch.confirmed) return ['Withdraw', unpin(dispatch.id)];
  return dispatch.pinned ? ['Unpin', unpin(dispatch.id)] : ['Pin', pin(picture, dispatch)];
}

function actionsOn(picture: Picture, dispatch: Dispatch): [string, Order][] {
  const reports = (...kinds: Report[]) =>
    kinds.map((kind): [string, Order] => [`Report ${kind}`, report(picture, dispatch, kind)]);
  if (dispatch.status !== 'planned') return reports('arrived', 'delayed', 'lost', 'departed');
  return [firstAction(picture, dispatch), ['Reject', reject(picture, dispatch)], ...reports('departed')];
}

export const waybillsHref = (operation: string, dispatches: Dispatch[]) =>
  hrefOf(
    operation,
    'waybills',
    dispatches.map(({ id }) => ['dispatch', id]),
  );

export const arrivalOf = ({ arrive, status }: Dispatch) =>
  arrive ? when(arrive) : status === 'lost' ? 'never' : 'not known';

export function DispatchDialog({ id, onClose }: { id: string; onClose: () => void }) {
  const picture = usePicture();
  const start = useOrder();
  const mayOrder = useMay('dispatcher');
  const dispatch = picture.plan.dispatches.find((entry) => entry.id === id);
  if (!dispatch)
    return (
      <Dialog title={`Dispatch ${id}`} onClose={onClose}>
        <p>Version {picture.plan.version} of the plan no longer has it.</p>
      </Dialog>
    );
  const act = (order: Order) => {
    onClose();
    start(order);
  };
  return (
    <Dialog title={`Dispatch ${id}: ${picture.linkName(dispatch.link)}`} wide onClose={onClose}>
      <p>
        <Status dispatch={dispatch} /> {picture.vehiclesOf(dispatch)} of {dispatch.fleet}. Departure{' '}
        {when(dispatch.depart)}, {dispatch.status === 'recalled' ? 'back at base' : 'arrival'} {arrivalOf(dispatch)}.
      </p>
      <div className="buttons">
        <a className="button" href={waybillsHref(picture.id, [dispatch])}>
          <Printer /> Waybills
        </a>
        {(mayOrder ? actionsOn(picture, dispatch) : []).map(([label, order]) => (
          <button key={label} onClick={() => act(order)}>
            {label}
          </button>
        ))}
      </div>
      <Table
        name="Vehicles"
        rows={dispatch.manifests ?? []}
        keyOf={({ vehicle }) => vehicle}
        empty={cargo(dispatch.load)}
        columns={[
          { title: 'Vehicle', cell: ({ vehicle }) => vehicle },
          { title: 'Load', cell: ({ load }) => cargo(load) },
          {
            title: 'Containers',
            cell: ({ containers }) => (containers ? `${containers.length} × ${dispatch.container}` : 'loose'),
          },
        ]}
      />
    </Dialog>
  );
}
