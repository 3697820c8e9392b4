import { Megaphone } from 'lucide-react';
import { memo, useState } from 'react';
import { Problem } from '../api/http.js';
import { isBusy, useLive } from '../api/live.js';
import { showTimesIn } from '../model/times.js';
import { OrderProvider } from '../orders/order-provider.js';
import { ReportMenu } from '../orders/report-menu.js';
import { Notice, Waiting } from '../ui/notice.js';
import { ErrorBoundary } from '../ui/error-boundary.js';
import { Alerts, Freshness } from './alerts.js';
import { Clock } from './clock.js';
import { NowContext, SnapshotContext, RestContext } from './context.js';
import { Figures } from './figures.js';
import { useForgetting } from './forgetting.js';
import { OlderHistory } from './older-history.js';
import type { Page } from './pages.js';
import { useMay } from './session.js';
import { StageNotice } from './stage-notice.js';

const MINUTE_MS = 60_000;

/** One operation: its clock, its figures and one of its pages, all kept up to date. */
export function OperationView({ id, page, params }: { id: string; page: Page; params: URLSearchParams }) {
  const { data: live, error, dataUpdatedAt } = useLive(id);
  const [playing, setPlaying] = useState(false);
  const [reporting, setReporting] = useState(false);
  const mayReport = useMay('dispatcher');
  useForgetting(id, live?.status.generation);
  const gone = error instanceof Problem && error.status === 404;

  if (gone || !live?.snapshot)
    return (
      <main tabIndex={-1}>
        {gone ? (
          <Notice tone="bad">{error.message} Choose another above, or start a new one.</Notice>
        ) : (
          <Waiting error={error}>{live ? 'Making the first plan…' : 'Loading…'}</Waiting>
        )}
      </main>
    );

  const { status, snapshot } = live;
  showTimesIn(snapshot.scenario.timeZone);
  // A wall clock moves the page on once a minute or with news, not at every poll.
  const exact = Date.parse(status.now);
  const now = status.clock === 'wall' ? Math.max(exact - (exact % MINUTE_MS), Date.parse(snapshot.state.now)) : exact;
  return (
    <SnapshotContext value={snapshot}>
      <NowContext value={now}>
        <RestContext value={!isBusy(status) && !(playing && status.nextRelease !== null)}>
          <OrderProvider>
            <section className="bar" aria-label="The operation now">
              <Clock status={status} connected={!error} playing={playing} onPlaying={setPlaying} />
              <Figures />
              <Freshness live={live} connected={!error} />
              {mayReport && status.stage !== 'archived' && (
                <button className="primary" onClick={() => setReporting(true)}>
                  <Megaphone /> Report
                </button>
              )}
            </section>
            <Alerts live={live} lostSince={error ? dataUpdatedAt : undefined} />
            <StageNotice status={status} />
            <OlderHistory />
            <main key={page.path} tabIndex={-1} className={`page-${page.path}`}>
              <ErrorBoundary>
                <PageView page={page} params={params} />
              </ErrorBoundary>
            </main>
            {reporting && <ReportMenu onClose={() => setReporting(false)} />}
          </OrderProvider>
        </RestContext>
      </NowContext>
    </SnapshotContext>
  );
}

// Memoised, so that a poll which brings nothing new draws nothing.
const PageView = memo(function PageView({ page, params }: { page: Page; params: URLSearchParams }) {
  return (
    <>
      <h1 className="unseen">{page.title}</h1>
      <page.View params={params} />
    </>
  );
});
