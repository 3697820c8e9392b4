import { memo } from 'react';
import type { Measure, Plan } from '#domain';
import { shareOnTime, unplannedLateness } from '../model/needs.js';
import { brief, figure, percent } from '../model/words.js';
import { usePicture } from './context.js';

// A larger gap says more about the bound than about the plan.
const WIDEST_GAP = 0.5;

function gapOf({ status, score, bound, bounds, measures, satisfaction }: Plan): string {
  if (status === 'optimal') return 'none';
  if (satisfaction !== undefined && bound !== null) return `≤ ${(bound - satisfaction).toFixed(3)} in satisfaction`;
  if (bound === null) return 'not known';
  // Under an order, the first measure that is not yet proven is the one that a better plan would improve.
  const stages = bounds
    ? Object.entries(bounds).map(([name, least]) => [` of ${name}`, measures[name as Measure], least] as const)
    : [['', score, bound] as const];
  const gaps = stages.map(([of, value, least]) => ({ of, gap: value ? Math.max(0, value - least) / value : 0 }));
  const { of, gap } = gaps.find((stage) => stage.gap > 1e-4) ?? gaps[gaps.length - 1];
  return gap > WIDEST_GAP ? 'not known' : `≤ ${(Math.ceil(gap * 1000) / 10).toFixed(1)}%${of}`;
}

/** The plan's headline figures, for the whole operation. */
export const Figures = memo(function Figures() {
  const { plan, needs, scenario, end } = usePicture();
  const { cost } = plan.measures;
  const lateness = Math.max(0, Number((plan.measures.lateness - unplannedLateness(needs, end)).toFixed(2)));
  const figures = [
    [
      'Need met on time',
      percent(shareOnTime(needs)),
      'Of all need planned for, weighted by priority, if the plan is followed',
    ],
    ['Cost', `${cost < 1e6 ? figure(cost) : brief(cost)} ${scenario.currency}`, 'Spent and planned'],
    ['Lateness', brief(lateness), 'Items × hours late × priority, of the need planned for'],
    ['Vehicle fill', percent(plan.indicators.fillRate), 'How full the vehicles leave, on average'],
    ['Gap to best', gapOf(plan), 'How much a perfect plan could save at most, by a proven bound'],
  ];
  return (
    <dl className="figures">
      {figures.map(([name, value, meaning]) => (
        <div className="figure" key={name} title={meaning}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
});
