import { useMutation, useQueryClient } from '@tanstack/react-query';
import { useState } from 'react';
import type { DriverKey } from '#domain';
import { operationPath, remove } from '../../api/http.js';
import { alphabetical, search } from '../../model/lists.js';
import { when } from '../../model/times.js';
import { useSnapshot } from '../../shell/context.js';
import { useMay } from '../../shell/session.js';
import { SearchBox } from '../../ui/controls.js';
import { Dialog } from '../../ui/dialog.js';
import { Issues, issuesOf, Notice, Waiting } from '../../ui/notice.js';
import { Table } from '../../ui/table.js';
import { DriverCode, DriverCodeWarning } from './driver-code.js';
import { listKey, useKeys, type Vehicle } from './keys.js';

const STATES = { valid: ['good', 'Valid'], expired: ['plain', 'Expired'], revoked: ['bad', 'Revoked'] };

const idOf = ({ fleet, vehicle }: Vehicle) => JSON.stringify([fleet, vehicle]);
const lastOf = (times: (string | null)[]) =>
  times.reduce((last, time) => ((time ?? '') > (last ?? '') ? time : last), null);

/** Each vehicle's keys to the driver's page. */
export function DriversPage() {
  const { id, plan, state } = useSnapshot();
  const { data: keys, error } = useKeys();
  const client = useQueryClient();
  const [query, setQuery] = useState('');
  const [open, setOpen] = useState<Vehicle & { shows: 'code' | 'keys' }>();
  const refresh = () => client.invalidateQueries({ queryKey: listKey(id) });
  const close = () => {
    setOpen(undefined);
    void refresh();
  };
  if (!useMay('dispatcher')) return <Notice tone="info">Only dispatchers and admins see drivers' keys.</Notice>;
  if (!keys) return <Waiting error={error}>Loading the keys…</Waiting>;

  const planned = plan.dispatches.flatMap(({ fleet, manifests = [] }) =>
    manifests.map(({ vehicle }) => ({ fleet, vehicle })),
  );
  const vehicles = new Map(
    [...planned, ...keys].map(({ fleet, vehicle }) => [idOf({ fleet, vehicle }), { fleet, vehicle }]),
  );
  const keysOf = ({ fleet, vehicle }: Vehicle) => keys.filter((key) => key.fleet === fleet && key.vehicle === vehicle);
  const matching = search([...vehicles.values()], query, ({ fleet, vehicle }) => `${vehicle} ${fleet}`);
  return (
    <>
      {state.stage === 'running' ? (
        <DriverCodeWarning />
      ) : (
        <Notice tone="info">The operation has ended, so no key works.</Notice>
      )}
      <section className="card">
        <div className="toolbar">
          <SearchBox label="Search vehicles" value={query} onChange={setQuery} />
          <span className="muted">Each trip sheet and waybill has a QR code with a key to that vehicle's page.</span>
        </div>
        <Table
          name="Drivers"
          rows={alphabetical(matching, ({ vehicle }) => vehicle)}
          keyOf={idOf}
          empty="No vehicle has a trip or a key."
          columns={[
            { title: 'Vehicle', cell: ({ vehicle }) => <b>{vehicle}</b> },
            { title: 'Fleet', cell: ({ fleet }) => fleet },
            { title: 'Valid keys', cell: (row) => keysOf(row).filter((key) => key.state === 'valid').length },
            {
              title: 'Phone last connected',
              cell: (row) => timeOrNever(lastOf(keysOf(row).map((key) => key.lastUsedAt))),
            },
            {
              title: 'Actions',
              kind: 'actions',
              cell: (row) => (
                <>
                  {keysOf(row).length > 0 && <button onClick={() => setOpen({ ...row, shows: 'keys' })}>Keys</button>}
                  <button onClick={() => setOpen({ ...row, shows: 'code' })}>New QR code</button>
                </>
              ),
            },
          ]}
        />
      </section>
      {open?.shows === 'code' && (
        <Dialog title={`Driver's page for ${open.vehicle}`} onClose={close}>
          <DriverCodeWarning />
          <DriverCode fleet={open.fleet} vehicle={open.vehicle}>
            Let the driver scan this, or copy the code's link and send it. Whoever has it can report for this vehicle.
          </DriverCode>
        </Dialog>
      )}
      {open?.shows === 'keys' && (
        <Dialog title={`Keys of ${open.vehicle}`} wide onClose={close}>
          <KeyList keys={keysOf(open)} onChange={refresh} />
        </Dialog>
      )}
    </>
  );
}

const timeOrNever = (time: string | null) => (time ? when(time) : 'Never');

function KeyList({ keys, onChange }: { keys: DriverKey[]; onChange: () => Promise<void> }) {
  const { id } = useSnapshot();
  const { mutate: revoke, error } = useMutation({
    mutationFn: (chosen: DriverKey[]) =>
      Promise.all(chosen.map((key) => remove(operationPath(id, `driver-keys/${key.id}`)))),
    onSettled: onChange,
  });
  const valid = keys.filter(({ state }) => state === 'valid');
  return (
    <>
      <Issues issues={issuesOf(error)} />
      <Table
        name="Keys"
        rows={keys.toReversed()}
        keyOf={(key) => key.id}
        empty="It has no keys."
        columns={[
          {
            title: 'State',
            cell: ({ state }) => <span className={`tag ${STATES[state][0]}`}>{STATES[state][1]}</span>,
          },
          {
            title: 'Made',
            cell: ({ createdAt, createdBy }) => [when(createdAt), createdBy].filter(Boolean).join(' by '),
          },
          { title: 'Expires', cell: ({ expiresAt }) => when(expiresAt) },
          { title: 'Last used', cell: ({ lastUsedAt }) => timeOrNever(lastUsedAt) },
          { title: 'Last refused report', cell: ({ lastRefusal: last }) => last && `${when(last.at)}: ${last.detail}` },
          {
            title: 'Actions',
            kind: 'actions',
            cell: (key) => key.state === 'valid' && <button onClick={() => revoke([key])}>Revoke</button>,
          },
        ]}
      />
      {valid.length > 1 && <button onClick={() => revoke(valid)}>Revoke all {valid.length}</button>}
    </>
  );
}
