import { useMutation, useQueryClient } from '@tanstack/react-query';
import { useState } from 'react';
import type { OperationStatus, Stage, Transition } from '#domain';
import { operationPath, post } from '../../api/http.js';
import { hrefOf } from '../../shell/route.js';
import { useMay } from '../../shell/session.js';
import { Issues, issuesOf } from '../../ui/notice.js';
import { type Column, Table } from '../../ui/table.js';
import { DeleteDialog } from './delete-dialog.js';
import { TransitionDialog } from './transition-dialog.js';

type Action = Transition | 'delete';

const STAGE_NAMES: Record<Stage, string> = { running: 'Running', ended: 'Ended', archived: 'Archived' };
const ACTIONS: Record<Stage, Action[]> = {
  running: ['end'],
  ended: ['resume', 'archive', 'delete'],
  archived: ['restore', 'delete'],
};
const LABELS: Record<Action, string> = {
  end: 'End…',
  resume: 'Resume…',
  archive: 'Archive',
  restore: 'Restore',
  delete: 'Delete…',
};

/** Every operation, archived ones too, and what an admin can do with each. */
export function OperationsPage({ operations }: { operations: OperationStatus[] }) {
  const client = useQueryClient();
  const isAdmin = useMay('admin');
  const [asked, setAsked] = useState<{ operation: OperationStatus; action: 'end' | 'resume' | 'delete' }>();
  const refresh = () => client.invalidateQueries({ queryKey: ['operations'] });
  const { mutate, error } = useMutation({
    mutationFn: ({ id, action }: { id: string; action: Action }) => post(operationPath(id, action), {}),
    onSettled: refresh,
  });
  const choose = (operation: OperationStatus, action: Action) =>
    action === 'archive' || action === 'restore'
      ? mutate({ id: operation.id, action })
      : setAsked({ operation, action });
  const close = () => {
    setAsked(undefined);
    void refresh();
  };
  const actions: Column<OperationStatus> = {
    title: 'Actions',
    kind: 'actions',
    cell: (operation) =>
      ACTIONS[operation.stage].map((action) => (
        <button key={action} onClick={() => choose(operation, action)}>
          {LABELS[action]}
        </button>
      )),
  };
  return (
    <div className="start">
      <h1>Operations</h1>
      <p className="muted">
        An admin can end an operation, and then archive or delete it. An archived one can still be read here, and takes
        no events.
      </p>
      <Issues issues={issuesOf(error)} />
      <section className="card">
        <Table
          name="Operations"
          rows={operations}
          keyOf={({ id }) => id}
          empty="There are no operations."
          columns={[
            {
              title: 'Operation',
              cell: ({ id, name }) => (
                <>
                  <a href={hrefOf(id, 'map')}>{name || id}</a> {name && <small>{id}</small>}
                </>
              ),
            },
            { title: 'Clock', cell: ({ clock }) => (clock === 'wall' ? 'Real' : 'Exercise') },
            { title: 'Stage', cell: ({ stage }) => STAGE_NAMES[stage] },
            ...(isAdmin ? [actions] : []),
          ]}
        />
      </section>
      {asked?.action === 'delete' ? (
        <DeleteDialog operation={asked.operation} onClose={close} />
      ) : (
        asked && <TransitionDialog operation={asked.operation} transition={asked.action} onClose={close} />
      )}
    </div>
  );
}
