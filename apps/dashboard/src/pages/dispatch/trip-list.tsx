import { useState } from 'react';
import type { Dispatch } from '#domain';
import { when } from '../../model/times.js';
import { usePicture } from '../../shell/context.js';
import { DispatchDialog } from './dispatch-dialog.js';
import { Status } from './status.js';

/** A few dispatches, in a narrow place. */
export function TripList({ dispatches, empty }: { dispatches: Dispatch[]; empty: string }) {
  const { routeName, vehiclesOf } = usePicture();
  const [open, setOpen] = useState<string>();
  return (
    <>
      {!dispatches.length && <p className="muted">{empty}</p>}
      {dispatches.map((dispatch) => (
        <button key={dispatch.id} className="trip" onClick={() => setOpen(dispatch.id)}>
          <span>
            <b>{routeName(dispatch.link)}</b>
            <small>
              {when(dispatch.depart)} · {vehiclesOf(dispatch)}
            </small>
          </span>
          <Status dispatch={dispatch} />
        </button>
      ))}
      {open !== undefined && <DispatchDialog id={open} onClose={() => setOpen(undefined)} />}
    </>
  );
}
