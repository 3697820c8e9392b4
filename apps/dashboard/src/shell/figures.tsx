import { memo } from 'react';
import type { Plan } from '#domain';
import { shareOnTime, unplannedLateness } from '../model/needs.js';
import { brief, figure, percent } from '../model/words.js';
import { usePicture } from './context.js';

function gapOf({ status, score, bound, satisfaction }: Plan): string {
  if (status === 'optimal') return 'none';
  if (satisfaction !== undefined && bound !== null) return `≤ ${(bound - satisfaction).toFixed(3)} in satisfaction`;
  if (bound === null || (bound <= 0 && score > 0)) return 'not known';
  return `≤ ${(Math.ceil((score ? Math.max(0, score - bound) / score : 0) * 1000) / 10).toFixed(1)}%`;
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
    ['Gap to best', gapOf(plan), 'How much of the score a perfect plan could save at most, by a proven bound'],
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
