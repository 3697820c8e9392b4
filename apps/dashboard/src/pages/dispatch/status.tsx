import { Check, Pin } from 'lucide-react';
import { isEmptyLoad, loadWithout, sumOfLoads } from '../../model/loads.js';
import type { Snapshot } from '../../model/snapshot.js';
import { currentLeg, type Leg, legsToLeave, type Trip, tripPhase } from '../../model/trips.js';
import { cargo } from '../../model/words.js';
import { useNow, useSnapshot } from '../../shell/context.js';
import type { Tone } from '../../ui/notice.js';

export const isStranded = ({ stranded }: Snapshot, { legs }: Trip) =>
  legs.some(({ dispatch }) => stranded.has(dispatch.id));

export function statusOf(snapshot: Snapshot, trip: Trip, now: number): [text: string, tone: Tone] {
  const { dispatch, from } = currentLeg(trip, now);
  const { status } = dispatch;
  const phase = tripPhase(trip, now);
  if (isStranded(snapshot, trip)) return ['Stranded', 'bad'];
  if (phase === 'to-leave') return ['Planned', 'plain'];
  if (status === 'lost') return ['Lost', 'bad'];
  if (status === 'recalled') return [phase === 'over' ? 'Turned back' : 'Turning back', 'bad'];
  if (status === 'arrived') return ['Arrived', 'good'];
  if (phase === 'over') return ['Taken as arrived', 'plain'];
  if (status === 'planned') return [`At ${snapshot.placeName(from)}`, 'info'];
  return status === 'delayed' ? ['Held up', 'warn'] : ['Under way', 'info'];
}

/** What was lost on the way, and what receipts show missing, damaged or extra. */
export function Discrepancies({ legs }: { legs: Leg[] }) {
  const counted = (kind: 'missing' | 'damaged' | 'extra') =>
    sumOfLoads(legs.map(({ dispatch }) => dispatch.receipt?.[kind] ?? {}));
  const [missing, damaged] = [counted('missing'), counted('damaged')];
  const lost = sumOfLoads(legs.map((leg) => (leg.dispatch.status === 'lost' ? {} : leg.lost)));
  const kinds = {
    Lost: loadWithout(lost, sumOfLoads([missing, damaged])),
    Missing: missing,
    Damaged: damaged,
    Extra: counted('extra'),
  };
  return Object.entries(kinds)
    .filter(([, load]) => !isEmptyLoad(load))
    .map(([kind, load]) => (
      <span key={kind} className={`tag ${kind === 'Extra' ? 'warn' : 'bad'}`}>
        {kind} {cargo(load)}
      </span>
    ));
}

/** With `bare`, it leaves out what became of the cargo. */
export function Status({ trip, bare }: { trip: Trip; bare?: boolean }) {
  const snapshot = useSnapshot();
  const [text, tone] = statusOf(snapshot, trip, useNow());
  const ahead = legsToLeave(trip).map(({ dispatch }) => dispatch);
  const ordered = ahead.filter(({ confirmed, pinned }) => confirmed ?? pinned);
  const confirmed = ahead.every((dispatch) => dispatch.confirmed);
  const toConfirm = snapshot.state.approval && !confirmed;
  return (
    <span className="tags">
      {(text !== 'Planned' || !(toConfirm || ordered.length)) && <span className={`tag ${tone}`}>{text}</span>}
      {toConfirm && <span className="tag warn">To confirm</span>}
      {ordered.length > 0 && (
        <span className="tag info">
          {confirmed ? <Check /> : <Pin />}{' '}
          {confirmed ? 'Confirmed' : ordered.length < ahead.length ? 'Partly pinned' : 'Pinned'}
        </span>
      )}
      {!bare && <Discrepancies legs={trip.legs} />}
    </span>
  );
}
