import type { WeakPoints } from '#domain';
import type { Figure } from '../figures.js';
import type { Difference, Findings } from '../findings.js';
import { FIRST_PLAN_FACTOR } from '../opening.js';

export function amount(value: number): string {
  return value.toLocaleString('en-US', { maximumFractionDigits: Math.abs(value) < 100 ? 2 : 0 });
}

export const percent = (share: number) => `${(100 * share).toFixed(1)}%`;

const points = (share: number) => `${(100 * share).toFixed(1)} points`;

export const signed = (value: number, text = amount) =>
  value ? `${value > 0 ? '+' : '−'}${text(Math.abs(value))}` : '0';

const TITLES: Record<Figure, string> = {
  cost: 'Cost',
  lateness: 'Lateness (item-hours)',
  unmet: 'Unmet (items)',
  co2Kg: 'CO₂ (kg)',
  score: 'Score',
  vehicles: 'Vehicle trips',
  containers: 'Containers',
  fillRate: 'Fill rate',
  unitsStored: 'Stored (unit-periods)',
  modeChangeShare: 'Transfers that change mode',
  worstOnTimeShare: 'On time at the worst place',
  hoursToRecover: 'Hours to recover',
};

export const titleOf = (figure: Figure, { currency }: Findings) =>
  figure === 'cost' ? `Cost (${currency})` : TITLES[figure];

const textFor = (figure: Figure) => (/(Rate|Share)$/.test(figure) ? percent : amount);

export function figureText(figure: Figure, value: number | null): string {
  if (value === null) return figure === 'hoursToRecover' ? 'not recovered' : '–';
  return textFor(figure)(value);
}

export function differenceText(figure: Figure, difference: Difference | undefined): string {
  const text = textFor(figure) === percent ? points : amount;
  return difference ? `${difference.withinSpread ? '≈ ' : ''}${signed(difference.by, text)}` : '–';
}

function lossText({ afterHours, repairHours }: Omit<WeakPoints, 'of'>): string {
  const length = repairHours === undefined ? 'to the end' : `for ${amount(repairHours)} h`;
  return `Each part is lost alone, ${afterHours ? `after ${amount(afterHours)} h` : 'at once'} and ${length}.`;
}

/** What a reader needs to know to trust the figures. */
export function remarksOn(findings: Findings): string[] {
  const { kind, effort, seed, repeats, forkedAt, recoveredAt, notes } = findings;
  const spread =
    repeats > 1
      ? `≈ marks a difference that the solver's own spread over ${repeats} seeds could explain.`
      : "With one seed, the solver's own spread is unknown; set repeats to measure it.";
  return [
    ...(forkedAt ? [`The runs share their history up to ${forkedAt}, and the figures cover the whole operation.`] : []),
    ...(findings.kind === 'weak-points' ? [lossText(findings.loss)] : []),
    ...notes,
    'Lateness and unmet need are weighted by priority.',
    ...(kind === 'compare' || kind === 'sweep'
      ? [
          `Recovery runs from when under ${100 * recoveredAt}% of what is due has been served until that is over for good.`,
        ]
      : []),
    ...(kind !== 'stress' ? [spread] : findings.alternatives.length > 1 ? [`All meet the same draws. ${spread}`] : []),
    `Seed ${seed}; effort ${amount(effort)} for each re-plan, and ${amount(FIRST_PLAN_FACTOR * effort)} for the first plan.`,
  ];
}
