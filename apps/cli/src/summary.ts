import { type Flag, isRouted, type Measure, placeNames, type Plan, type Scenario, type Verdict } from '#domain';
import { answerOf } from './answer.js';
import { movementTables } from './movements.js';
import { amount, printable, table } from './terminal.js';

const MOST_ROWS = 25;

const degree = (satisfaction: number) => satisfaction.toFixed(4);
export const percent = (share: number) => `${(100 * share).toFixed(share && share < 0.1 ? 2 : 0)}%`;

export function measureLines(
  scenario: Scenario,
  { measures, indicators, flags, goals }: Omit<Verdict, 'faults'>,
): string[] {
  const { currency, fairness, fleets } = scenario;
  const { vehicles, containers, fillRate, onTimeShare, metShare = {} } = indicators;
  const leastShare = Math.min(1, ...Object.values(metShare));
  const [worst] = Object.entries(onTimeShare).sort(([, a], [, b]) => a - b);
  const warnings = flags.filter(({ kind }) => kind !== 'estimated-time');
  const transport = [
    `${amount(vehicles)} ${fleets.some(isRouted) ? 'legs' : 'trips'}`,
    containers && `${amount(containers)} containers`,
    fillRate && `${percent(fillRate)} full`,
  ];
  return [
    ...table([
      ['cost', `${amount(measures.cost)} ${currency}`],
      ['lateness', `${amount(measures.lateness)} item-hours, by priority`],
      ['unmet', `${amount(measures.unmet)} items, by priority`],
      ...(measures.co2Kg ? [['CO₂', `${amount(measures.co2Kg)} kg`]] : []),
      ['vehicles', transport.filter(Boolean).join(', ')],
      ...(worst?.[1] < 1 ? [['worst served', `${placeNames(scenario)(worst[0])}, ${percent(worst[1])} on time`]] : []),
      ...(fairness
        ? [
            [
              'fairness',
              `${fairness}: every place gets ${percent(leastShare)} of its need or more; "lifeline explain" shows the price`,
            ],
          ]
        : []),
    ]),
    ...goalLines(goals),
    ...shortened(warnings.map(({ message }) => `note: ${printable(message)}`)),
    ...estimateLines(flags.filter((flag) => !warnings.includes(flag))),
  ];
}

/** One line, since a scenario without travel times has an estimate for every link. */
function estimateLines(flags: Flag[]): string[] {
  if (flags.length < 2) return flags.map(({ message }) => `note: ${printable(message)}`);
  return [`note: the hours of ${flags.length} links are an estimate from their distance; --json lists them`];
}

// A larger gap says more about the bound than about the plan.
const WIDEST_GAP = 0.5;

function boundInWords(value: number, bound: number): string {
  const gap = value ? 1 - bound / value : 0;
  if (gap <= 1e-4) return 'the least possible';
  return gap > WIDEST_GAP ? 'no useful bound proven' : `at most ${percent(gap)} of it avoidable`;
}

function scoreInWords({ status, score, bound, bounds, measures, satisfaction, deviations }: Plan): string {
  const isOpen = bound !== null && status !== 'optimal';
  if (satisfaction !== undefined)
    return `satisfaction ${degree(satisfaction)}${isOpen ? `, at best ${degree(bound)}` : ''}`;
  if (deviations)
    return deviations.some(Boolean) ? `over the targets by ${deviations.map(amount).join('; ')}` : 'every target met';
  if (isOpen && bounds)
    return Object.entries(bounds)
      .map(
        ([name, least]) =>
          `${name} ${amount(measures[name as Measure])} (${boundInWords(measures[name as Measure], least)})`,
      )
      .join(', then ');
  return `score ${amount(score)}${isOpen ? `, ${boundInWords(score, bound)}` : ''}`;
}

function goalLines(goals: Plan['goals'] = []): string[] {
  const fields = (['value', 'target', 'deviation', 'best', 'worst', 'satisfaction'] as const).filter((field) =>
    goals.some((goal) => goal[field] !== undefined),
  );
  const cell = (value: number | undefined, field: string) =>
    value === undefined ? '' : (field === 'satisfaction' ? degree : amount)(value);
  const rows = goals.map((goal) => [goal.measure, ...fields.map((field) => cell(goal[field], field))]);
  return goals.length ? ['', ...table([['goal', ...fields], ...rows])] : [];
}

const PATHS = { exact: 'the exact model', search: 'search', repair: 'a repair' };

/** `more` stands between the measures and the dispatches, and `method` at the very end. */
export function planLines(
  scenario: Scenario,
  plan: Plan,
  { more = [], method }: { more?: string[]; method: string },
): string[] {
  const { status, seconds, dispatches, solver, measures } = plan;
  const tables = movementTables(scenario, dispatches).flatMap(([header, ...rows]) => [
    '',
    ...table([header, ...rows.slice(0, MOST_ROWS)]),
    ...remainder(rows.length),
  ]);
  return [
    printable(`${scenario.name ?? scenario.id}: ${answerOf(scenario, plan, measures.cost)}`),
    '',
    ...measureLines(scenario, plan),
    ...more,
    ...(tables.length ? tables : ['', 'Nothing is dispatched.']),
    '',
    `Result: ${status}, ${scoreInWords(plan)}. Method: ${'versions' in plan ? '' : `${PATHS[solver.path]}, `}${method}, ${seconds.toFixed(1)} s.`,
  ];
}

export function shortened(lines: string[]): string[] {
  return [...lines.slice(0, MOST_ROWS), ...remainder(lines.length)];
}

function remainder(rows: number): string[] {
  return rows > MOST_ROWS ? [`… and ${rows - MOST_ROWS} more; --json lists them all`] : [];
}
