import { CircleCheck, LoaderCircle, TriangleAlert, WifiOff } from 'lucide-react';
import type { AlertKind } from '#domain';
import { isBusy, type Live } from '../api/live.js';
import { useDoubts } from '../api/queries.js';
import { isSearching } from '../model/versions.js';
import { counted } from '../model/words.js';
import { searchLonger } from '../orders/search-order.js';
import { CallListLink, CallReminder } from '../pages/calls/call-reminder.js';
import { DriverAlerts } from '../pages/drivers/driver-alerts.js';
import { OrderButton } from '../ui/controls.js';
import { Notice } from '../ui/notice.js';
import { useSnapshot } from './context.js';
import { hrefOf, useRoute } from './route.js';
import { useMay } from './session.js';

const STALLED_MS = 30_000;
const HEADLINES: Record<AlertKind, string> = {
  'solver-failed': 'Running on a fallback plan.',
  'planning-failed': 'News is not being planned for.',
  'releases-held': 'Departures are on hold.',
  'releases-untold': 'Releases went out late.',
  'departures-missed': 'Departures were missed.',
  'news-unread': 'News is not coming in.',
  'recall-unacknowledged': 'A recall is not acknowledged.',
};

export function Freshness({ live: { status }, connected }: { live: Live; connected: boolean }) {
  const { version } = useSnapshot().plan;
  const [tone, Icon, text] = !connected
    ? ['bad', WifiOff, 'Offline']
    : isBusy(status)
      ? ['warn busy', LoaderCircle, 'Re-planning…']
      : status.stale
        ? ['warn', TriangleAlert, 'Out of date']
        : ['good', CircleCheck, 'Live'];
  return (
    <p className={`freshness tag ${tone}`} role="status" aria-label="State of the plan">
      <Icon /> {text} · version {version}
    </p>
  );
}

/** What must be seen on every page. */
export function Alerts({ live, lostSince }: { live: Live; lostSince?: number }) {
  const { id, plan, state, history } = useSnapshot();
  const broken = plan.flags.filter(({ kind }) => kind === 'pin-broken').length;
  // Where the solver has failed, more time is not what is missing.
  const failed = live.status.alerts.some(({ kind }) => kind === 'solver-failed');
  const cutShort = !failed && plan.flags.some(({ kind }) => kind === 'cut-short');
  const stranded = plan.flags.filter(({ kind }) => kind === 'stranded').length;
  const missed = plan.flags.filter(({ kind }) => kind === 'goal-missed');
  const waiting = plan.dispatches.filter(
    ({ status, confirmed, depart }) => status === 'planned' && !confirmed && depart === live.status.nextRelease,
  ).length;
  const doubts = useDoubts(id, plan.version, 0).data?.pressing ?? 0;
  const { page } = useRoute();
  const mayCall = useMay('dispatcher');
  const board = <a href={hrefOf(id, 'dispatch')}>Open the dispatch board</a>;
  return (
    <div className="alerts" role="alert">
      {lostSince !== undefined && (
        <Notice tone="bad">
          <b>No connection to Lifeline since {new Date(lostSince).toLocaleTimeString('en-GB')} on this computer.</b>{' '}
          Version {plan.version} may be out of date. The page keeps trying, and will catch up by itself.
        </Notice>
      )}
      {lostSince === undefined && live.stalledMs > STALLED_MS && (
        <Notice tone="warn">
          <b>Re-planning is taking long; the planner may be down.</b> News is stored, but version {plan.version} may not
          allow for it yet.
        </Notice>
      )}
      {cutShort && (
        <Notice tone="warn">
          <b>The search was cut short.</b> This plan may leave out needs that could be served.{' '}
          {isSearching(history) ? (
            'A longer search is under way.'
          ) : (
            <OrderButton order={searchLonger}>Search longer</OrderButton>
          )}
        </Notice>
      )}
      <DriverAlerts />
      {missed.map(({ message }) => (
        <Notice key={message} tone="warn">
          <b>A goal is missed:</b> {message}.
        </Notice>
      ))}
      {live.status.alerts.map(({ kind, message }) => (
        <Notice key={kind} tone={kind === 'solver-failed' ? 'warn' : 'bad'}>
          <b>{HEADLINES[kind]}</b> {message} {kind === 'recall-unacknowledged' && page !== 'calls' && <CallListLink />}
        </Notice>
      ))}
      {mayCall && page !== 'calls' && <CallReminder />}
      {doubts > 0 && page !== 'doubts' && (
        <Notice tone="warn">
          <b>{counted(doubts, 'report matches', 'reports match')} no link, or only doubtfully.</b>{' '}
          <a href={hrefOf(id, 'doubts')}>Settle {doubts > 1 ? 'them' : 'it'}</a>
        </Notice>
      )}
      {broken > 0 && (
        <Notice tone="bad">
          <b>{counted(broken, 'pinned dispatch', 'pinned dispatches')} cannot run as ordered.</b> {board}
        </Notice>
      )}
      {stranded > 0 && (
        <Notice tone="bad">
          <b>{counted(stranded, 'vehicle')} cannot get home.</b> {board}
        </Notice>
      )}
      {state.approval && waiting > 0 && (
        <Notice tone="warn">
          <b>{counted(waiting, 'dispatch', 'dispatches')} of the next departure will not leave unless confirmed.</b>{' '}
          {board}
        </Notice>
      )}
    </div>
  );
}
