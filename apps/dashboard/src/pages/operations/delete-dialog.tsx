import { useMutation, useQueryClient } from '@tanstack/react-query';
import { useState } from 'react';
import type { OperationStatus } from '#domain';
import { operationPath, Problem, remove } from '../../api/http.js';
import { ConfirmDialog } from './confirm-dialog.js';

export function DeleteDialog({
  operation: { id, name },
  onClose,
}: {
  operation: OperationStatus;
  onClose: () => void;
}) {
  const client = useQueryClient();
  const [confirm, setConfirm] = useState('');
  const [force, setForce] = useState(false);
  const { mutate, isPending, error } = useMutation({
    mutationFn: () => {
      const query = new URLSearchParams({ confirm, force: String(force) });
      return remove(`api/scenarios/${encodeURIComponent(id)}?${query.toString()}`);
    },
    onSuccess: () => {
      client.removeQueries({ predicate: ({ queryKey }) => queryKey[1] === id });
      onClose();
    },
  });
  return (
    <ConfirmDialog
      title={`Delete ${name || id}?`}
      verb={isPending ? 'Deleting…' : 'Delete for good'}
      isReady={confirm === id && !isPending}
      error={error}
      onConfirm={mutate}
      onClose={onClose}
    >
      <p>
        Its events, versions, decisions, contacts and experiments are removed, and this cannot be undone. To keep a
        copy,{' '}
        <a href={operationPath(id, 'export')} download>
          export it first
        </a>
        .
      </p>
      <label className="field">
        <span>
          To confirm, type its id: <b>{id}</b>
        </span>
        <input value={confirm} autoComplete="off" onChange={({ target }) => setConfirm(target.value)} />
      </label>
      {(force || (error instanceof Problem && error.status === 409)) && (
        <label>
          <input type="checkbox" checked={force} onChange={({ target }) => setForce(target.checked)} /> Force it: other
          systems will never get those decisions
        </label>
      )}
    </ConfirmDialog>
  );
}
