import type { ReactNode } from 'react';
import { Dialog } from '../../ui/dialog.js';
import { Issues, issuesOf } from '../../ui/notice.js';

interface ConfirmProps {
  title: string;
  verb: string;
  isReady: boolean;
  error: Error | null;
  onConfirm: () => void;
  onClose: () => void;
  children: ReactNode;
}

export function ConfirmDialog({ title, verb, isReady, error, onConfirm, onClose, children }: ConfirmProps) {
  return (
    <Dialog title={title} onClose={onClose}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          if (isReady) onConfirm();
        }}
      >
        {children}
        <Issues issues={issuesOf(error)} />
        <div className="buttons">
          <button className="primary" aria-disabled={!isReady}>
            {verb}
          </button>
          <button type="button" onClick={onClose}>
            Not now
          </button>
        </div>
      </form>
    </Dialog>
  );
}
