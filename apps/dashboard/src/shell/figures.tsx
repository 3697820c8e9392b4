import { memo } from 'react';
import { sumOf } from '#collections';
import { gapOf } from '../model/gap.js';
import { unitsIn } from '../model/loads.js';
import { shareInTheEnd, shareOnTime } from '../model/needs.js';
import { brief, figure, percent, tonnes } from '../model/words.js';
import { useNow, useSnapshot } from './context.js';

function Figure(props: { name: string; value: string; more?: string; meaning: string }) {
  return (
    <div className="figure" title={props.meaning}>
      <dt>{props.name}</dt>
      <dd>
        {props.value} {props.more && <small>{props.more}</small>}
      </dd>
    </div>
  );
}

/** The plan's headline figures, for the whole operation. */
export const Figures = memo(function Figures() {
  const { plan, needs, scenario, kgOf } = useSnapshot();
  const now = useNow();
  const { cost } = plan.measures;
  // Deliveries count each unit once, where it is handed over, however many legs it has ridden.
  const weighed =
    scenario.items.some(({ weightKg }) => weightKg) || !!scenario.loadUnits?.some(({ weightKg }) => weightKg);
  const [soFar, inAll] = [now, Infinity].map((time) => {
    const loads = plan.deliveries.flatMap(({ at, load }) => (Date.parse(at) > time ? [] : [load]));
    const amount = sumOf([plan.settled?.delivered ?? {}, ...loads], weighed ? kgOf : unitsIn);
    return weighed ? `${tonnes(amount)} t` : figure(amount);
  });
  const gap = gapOf(plan);
  return (
    <dl className="figures">
      <Figure
        name="Delivered so far"
        value={soFar}
        more={`of ${inAll}`}
        meaning="Handed over by now, of all that the plan delivers. What nobody reports on is taken to run as planned"
      />
      <Figure
        name="Need met by the plan"
        value={percent(shareInTheEnd(needs, plan.settled))}
        more={needs.length || plan.settled?.need ? `${percent(shareOnTime(needs, plan.settled))} on time` : undefined}
        meaning="Of all need planned for, weighted by priority, if the plan is followed"
      />
      <Figure
        name="Cost"
        value={`${cost < 1e6 ? figure(cost) : brief(cost)} ${scenario.currency}`}
        meaning="Spent and planned"
      />
      <Figure
        name="Vehicle fill"
        value={percent(plan.indicators.fillRate)}
        meaning="How full the vehicles leave, on average"
      />
      {gap && <Figure name="Gap to best" value={gap.brief} meaning={gap.sentence} />}
    </dl>
  );
});
