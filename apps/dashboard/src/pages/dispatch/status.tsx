import { Check, Pin } from 'lucide-react';
import type { Dispatch } from '#domain';
import { phaseOf } from '../../model/trips.js';
import { cargo } from '../../model/words.js';
import { useNow, usePicture } from '../../shell/context.js';
import type { Tone } from '../../ui/notice.js';

export function statusOf(dispatch: Dispatch, now: number, approval: boolean): [text: string, tone: Tone] {
  const { status, confirmed } = dispatch;
  const phase = phaseOf(dispatch, now);
  if (phase === 'to-leave') return approval && !confirmed ? ['To confirm', 'warn'] : ['Planned', 'plain'];
  if (status === 'lost') return ['Lost', 'bad'];
  if (status === 'recalled') return [phase === 'over' ? 'Turned back' : 'Turning back', 'bad'];
  if (status === 'arrived') return ['Arrived', 'good'];
  if (phase === 'over') return ['Taken as arrived', 'plain'];
  return status === 'delayed' ? ['Held up', 'warn'] : ['Under way', 'info'];
}

export function Status({ dispatch }: { dispatch: Dispatch }) {
  const [text, tone] = statusOf(dispatch, useNow(), usePicture().state.approval);
  const ordered = dispatch.status === 'planned' && (dispatch.confirmed ?? dispatch.pinned);
  return (
    <span className="tags">
      {(!ordered || tone !== 'plain') && <span className={`tag ${tone}`}>{text}</span>}
      {ordered && (
        <span className="tag info">
          {dispatch.confirmed ? <Check /> : <Pin />} {dispatch.confirmed ? 'Confirmed' : 'Pinned'}
        </span>
      )}
      {dispatch.lost && dispatch.status !== 'lost' && <span className="tag bad">Lost {cargo(dispatch.lost)}</span>}
    </span>
  );
}
