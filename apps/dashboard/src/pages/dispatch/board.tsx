import type { Dispatch } from '#domain';
import { when } from '../../model/times.js';
import { cargo } from '../../model/words.js';
import { useOrder, usePicture } from '../../shell/context.js';
import { useMay } from '../../shell/session.js';
import { Mode } from '../../ui/modes.js';
import { Table } from '../../ui/table.js';
import { arrivalOf, firstAction } from './dispatch-dialog.js';
import { Status } from './status.js';

export function Board({ dispatches, onOpen }: { dispatches: Dispatch[]; onOpen: (id: string) => void }) {
  const picture = usePicture();
  const start = useOrder();
  const mayOrder = useMay('dispatcher');
  const actions = (dispatch: Dispatch) => {
    const [label, order] = firstAction(picture, dispatch);
    return (
      <>
        {mayOrder && dispatch.status === 'planned' && (
          <button aria-label={`${label} ${dispatch.id}`} onClick={() => start(order)}>
            {label}
          </button>
        )}
        <button aria-label={`Open ${dispatch.id}`} onClick={() => onOpen(dispatch.id)}>
          Open
        </button>
      </>
    );
  };
  return (
    <Table
      name="Dispatches"
      rows={dispatches}
      keyOf={({ id }) => id}
      empty="No dispatch to show here."
      columns={[
        { title: 'Leaves', kind: 'tight', cell: ({ depart }) => <b>{when(depart)}</b> },
        { title: 'Route', cell: ({ link }) => picture.routeName(link) },
        { title: 'Mode', kind: 'tight', cell: ({ link }) => <Mode mode={picture.links.get(link)?.mode} /> },
        { title: 'Vehicles', kind: 'tight', cell: picture.vehiclesOf },
        { title: 'Load', cell: ({ load }) => cargo(load) },
        { title: 'Arrives', kind: 'tight', cell: arrivalOf },
        { title: 'No.', kind: 'tight', cell: ({ id }) => <span className="muted">{id}</span> },
        { title: 'Status', cell: (dispatch) => <Status dispatch={dispatch} /> },
        { title: 'Actions', kind: 'actions', cell: actions },
      ]}
    />
  );
}
