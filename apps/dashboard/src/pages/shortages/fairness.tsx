import type { ReactNode } from 'react';
import { groupBy } from '#collections';
import type { Explanation } from '#domain';
import { shareInTheEnd } from '../../model/needs.js';
import { sortedBy } from '../../model/lists.js';
import { percent } from '../../model/words.js';
import { setFairness } from '../../orders/cargo-orders.js';
import { useSnapshot } from '../../shell/context.js';
import { OrderButton } from '../../ui/controls.js';
import { Effects } from '../../ui/effects.js';

export function Fairness({ price, waiting }: { price: Explanation['fairness']; waiting: ReactNode }) {
  const snapshot = useSnapshot();
  const { fairness } = snapshot.scenario;
  const places = [...groupBy(snapshot.needs, ({ demand }) => demand.node)];
  const [worst] = sortedBy(
    places.map(([node, needs]) => ({ node, share: shareInTheEnd(needs) ?? 1 })),
    ({ share }) => share,
  );
  return (
    <section className="card" aria-label="Fairness">
      <div className="toolbar">
        <h2>Fairness: {fairness ? percent(fairness) : 'off'}</h2>
        <span className="spacer" />
        <OrderButton order={() => setFairness(snapshot)}>Set fairness</OrderButton>
      </div>
      <p>
        {worst && percent(worst.share) !== '100%'
          ? `${snapshot.placeName(worst.node)} is served worst, with ${percent(worst.share)} of its need in the end.`
          : `Every place gets all it needs ${snapshot.needs.some(({ unplanned }) => unplanned) ? 'as far as the plan looks ahead' : 'in the end'}.`}{' '}
        {!fairness && <span className="muted">Fairness shares a shortage out between places, at a price.</span>}
      </p>
      {!!fairness && waiting}
      {price && (
        <>
          <p>
            Without fairness the worst served place would get {percent(price.without.leastShare)}, against{' '}
            {percent(price.with.leastShare)} with it. Its price:
          </p>
          <Effects change={price.price} />
        </>
      )}
    </section>
  );
}
