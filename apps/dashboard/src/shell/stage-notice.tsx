import type { OperationStatus } from '#domain';
import { when } from '../model/times.js';
import { counted } from '../model/words.js';
import { Notice } from '../ui/notice.js';
import { useNow, useSnapshot } from './context.js';
import { hrefOf } from './route.js';

/** Says that an operation has ended, and who is still out. */
export function StageNotice({ status: { id, stage, endedAt } }: { status: OperationStatus }) {
  const { plan } = useSnapshot();
  const now = useNow();
  if (!endedAt) return null;
  const out = plan.dispatches
    .filter(
      ({ status, arrive }) =>
        !['planned', 'arrived', 'lost'].includes(status ?? 'planned') && (!arrive || Date.parse(arrive) > now),
    )
    .reduce((count, { vehicles }) => count + vehicles, 0);
  return (
    <div className="alerts" role="status" aria-label="Stage of the operation">
      <Notice tone="info">
        This operation was ended on {when(endedAt)}
        {stage === 'archived'
          ? ', and is archived. It takes no events.'
          : '. It takes only reports on dispatches.'}{' '}
        {out > 0 && stage === 'ended' && (
          <>
            <a href={hrefOf(id, 'dispatch')}>
              {counted(out, 'vehicle')} {out === 1 ? 'is' : 'are'} still on the way
            </a>
            .{' '}
          </>
        )}
        <a href={hrefOf(undefined, 'operations')}>All operations</a>
      </Notice>
    </div>
  );
}
