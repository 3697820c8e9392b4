import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import type { RevisionPreview } from '#domain';
import { operationPath, post } from '../../api/http.js';
import { counted } from '../../model/words.js';
import { useSnapshot } from '../../shell/context.js';
import { useAuthor } from '../../shell/session.js';
import { Dialog } from '../../ui/dialog.js';
import { Issues, issuesOf, Notice } from '../../ui/notice.js';
import { useFirst } from '../../ui/table.js';
import { type SentFiles, UploadForm } from '../../ui/upload-form.js';

export function RevisionDialog({ onClose }: { onClose: () => void }) {
  const { id } = useSnapshot();
  const [previewed, setPreviewed] = useState<{ answer: RevisionPreview; sent: SentFiles }>();
  return (
    <Dialog title="Upload revised tables" wide onClose={onClose}>
      <UploadForm<RevisionPreview>
        path={operationPath(id, 'revisions/preview')}
        label="File"
        hint="The whole scenario, as a workbook, CSV files or JSON. Nothing changes until you apply it."
        verb="Show the differences"
        onAnswer={(answer, sent) => setPreviewed(answer && sent && { answer, sent })}
      />
      {previewed && <Differences {...previewed} onClose={onClose} />}
    </Dialog>
  );
}

function Differences({ answer, sent, onClose }: { answer: RevisionPreview; sent: SentFiles; onClose: () => void }) {
  const { id } = useSnapshot();
  const author = useAuthor();
  const [skipped, setSkipped] = useState<number[]>([]);
  const [changes, moreChanges] = useFirst(answer.changes, 100);
  const [kept, moreKept] = useFirst(answer.kept, 100);
  const chosen = answer.changes.length - skipped.length;
  const { mutate, isPending, isSuccess, error } = useMutation({
    mutationFn: () => {
      const query = new URLSearchParams([
        ...sent.query,
        ['preview', answer.preview],
        ['skip', skipped.join()],
        ['author', author()],
      ]);
      return post(operationPath(id, `revisions?${query.toString()}`), sent.files);
    },
  });
  if (isSuccess)
    return (
      <div role="status" className="differences">
        <Notice tone="good">{counted(chosen, 'change')} applied. The plan follows.</Notice>
        <button onClick={onClose}>Close</button>
      </div>
    );
  return (
    <section aria-label="Differences" className="differences">
      <h3>{changes.length ? counted(answer.changes.length, 'change') : 'The file changes nothing'}</h3>
      {changes.map(({ text, caution }, turn) => (
        <label key={turn}>
          <input
            type="checkbox"
            checked={!skipped.includes(turn)}
            onChange={({ target }) =>
              setSkipped(target.checked ? skipped.filter((own) => own !== turn) : [...skipped, turn])
            }
          />
          <span>
            {text} {caution && <b className="mistake">{caution}</b>}
          </span>
        </label>
      ))}
      {moreChanges}
      {kept.length + answer.notes.length > 0 && <h3>Not changed, or worth a look</h3>}
      <ul className="muted">
        {[...answer.notes, ...kept].map((text, turn) => (
          <li key={turn}>{text}</li>
        ))}
      </ul>
      {moreKept}
      <Issues issues={issuesOf(error)} />
      {chosen > 0 && (
        <button className="primary" aria-disabled={isPending} onClick={() => !isPending && mutate()}>
          Apply {counted(chosen, 'change')}
        </button>
      )}
    </section>
  );
}
