import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import type { OperationStatus } from '#domain';
import { operationPath, post } from '../../api/http.js';
import { useAuthor } from '../../shell/session.js';
import { ConfirmDialog } from './confirm-dialog.js';

const WORDS = {
  end: {
    verb: 'End',
    effect:
      'Every dispatch that has not left is cancelled, the later legs of a trip too, and feeds stop. Vehicles that are out drive on to their next stop, and you can still report on them. Call those on a tour home yourself.',
  },
  resume: {
    verb: 'Resume',
    effect: 'What is still needed is planned again, and dispatches are released as they fall due.',
  },
};

export function TransitionDialog(props: {
  operation: OperationStatus;
  transition: keyof typeof WORDS;
  onClose: () => void;
}) {
  const { operation, transition, onClose } = props;
  const { verb, effect } = WORDS[transition];
  const [reason, setReason] = useState('');
  const author = useAuthor();
  const { mutate, isPending, error } = useMutation({
    mutationFn: () => {
      const query = new URLSearchParams({ reason: reason.trim(), author: author().slice(0, 100) });
      return post(operationPath(operation.id, `${transition}?${query.toString()}`), {});
    },
    onSuccess: onClose,
  });
  return (
    <ConfirmDialog
      title={`${verb} ${operation.name || operation.id}?`}
      verb={`${verb} the operation`}
      isReady={!isPending}
      error={error}
      onConfirm={mutate}
      onClose={onClose}
    >
      <p>{effect}</p>
      <label className="field">
        Reason, for the log
        <input value={reason} maxLength={1000} onChange={({ target }) => setReason(target.value)} />
      </label>
    </ConfirmDialog>
  );
}
