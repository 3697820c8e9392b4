import { use, useState } from 'react';
import type { Shortage } from '#domain';
import { useExplanation } from '../../api/queries.js';
import { search } from '../../model/lists.js';
import { RestContext, useSnapshot } from '../../shell/context.js';
import { SearchBox } from '../../ui/controls.js';
import { Waiting } from '../../ui/notice.js';
import { BetterPlan } from './better-plan.js';
import { Bottlenecks } from './bottlenecks.js';
import { Fairness } from './fairness.js';
import { Shortages } from './shortages.js';

export function ShortagesPage() {
  const { id, plan, placeName } = useSnapshot();
  const [query, setQuery] = useState('');
  const atRest = use(RestContext);
  const trials = useExplanation(id, plan.version, atRest);
  const explanation = trials.data;
  const textOf = ({ node, item, reasons }: Shortage) =>
    [placeName(node), item, ...reasons.map(({ text }) => text)].join(' ');
  const waiting = (
    <Waiting error={trials.error}>
      {atRest ? 'Trying other plans…' : 'Other plans are tried once the clock and the planner rest.'}
    </Waiting>
  );
  return (
    <div className="columns side-last">
      <section className="card">
        <div className="toolbar">
          <h2>Late or unmet, worst first</h2>
          <span className="spacer" />
          <SearchBox label="Search shortages" value={query} onChange={setQuery} />
        </div>
        <Shortages choose={(all) => search(all, query, textOf)} />
      </section>
      <div className="stack">
        <BetterPlan />
        <Fairness price={explanation?.fairness} waiting={!explanation && waiting} />
        <section className="card">
          <h2>What would help most</h2>
          {explanation ? <Bottlenecks bottlenecks={explanation.bottlenecks} /> : waiting}
        </section>
      </div>
    </div>
  );
}
