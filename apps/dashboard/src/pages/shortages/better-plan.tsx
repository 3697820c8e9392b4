import { gapOf } from '../../model/gap.js';
import { versionTitle } from '../../model/news.js';
import { isSearching } from '../../model/versions.js';
import { searchLonger } from '../../orders/search-order.js';
import { useSnapshot } from '../../shell/context.js';
import { hrefOf } from '../../shell/route.js';
import { OrderButton } from '../../ui/controls.js';
import { Waiting } from '../../ui/notice.js';

export function BetterPlan() {
  const snapshot = useSnapshot();
  const { id, plan, history } = snapshot;
  const latest = history[history.length - 1];
  return (
    <section className="card" aria-label="A better plan">
      <div className="toolbar">
        <h2>Is there a better plan?</h2>
        <span className="spacer" />
        {plan.status !== 'optimal' && <OrderButton order={searchLonger}>Search longer</OrderButton>}
      </div>
      <p>{gapOf(plan)?.sentence ?? 'There may be. Lifeline cannot prove how near this plan is to the best.'}</p>
      {isSearching(history) ? (
        <Waiting>A longer search is under way.</Waiting>
      ) : (
        latest.searchedOn && (
          <a href={hrefOf(id, 'versions', { version: String(latest.version) })}>{versionTitle(latest, snapshot)}</a>
        )
      )}
    </section>
  );
}
