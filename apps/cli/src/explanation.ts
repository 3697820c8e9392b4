import type { Bottleneck, Explanation, Scenario, Shortage } from '#domain';
import { percent } from './summary.js';
import { amount, printable, table } from './terminal.js';

const MOST_SHORTAGES = 12;

export function explanationLines(scenario: Scenario, { shortages, bottlenecks, fairness }: Explanation): string[] {
  const names = new Map(scenario.nodes.map(({ id, name = id }) => [id, name]));
  const shortageLines = ({ demand, node, item, quantity, late, unmet, reasons }: Shortage) => {
    const open = isBeyondHorizon({ reasons }) ? 'not planned' : 'unmet';
    const parts = [late && `${amount(late)} late`, unmet && `${amount(unmet)} ${open}`].filter(Boolean).join(' and ');
    const heading = `${names.get(node)}: of ${amount(quantity)} ${item}, ${parts} (${demand})`;
    return [heading, ...reasons.map(({ text }) => `  ${text}`)].map(printable);
  };
  const rest = shortages.length - MOST_SHORTAGES;
  return [
    ...(shortages.length ? ['', `Shortages, worst first (times in ${scenario.timeZone ?? 'UTC'})`, ''] : []),
    ...shortages.slice(0, MOST_SHORTAGES).flatMap(shortageLines),
    ...(rest > 0 ? [`… and ${rest} more; --json lists them all`] : []),
    ...horizonLines(shortages.filter(isBeyondHorizon)),
    ...bottleneckLines(scenario, bottlenecks),
    ...fairnessLines(scenario, fairness),
  ];
}

const isBeyondHorizon = ({ reasons }: Pick<Shortage, 'reasons'>) =>
  reasons.some(({ kind }) => kind === 'beyond-horizon');

/** They add no lateness, so they come last and may be cut from the list. */
function horizonLines(beyond: Shortage[]): string[] {
  if (!beyond.length) return [];
  const items = amount(beyond.reduce((sum, { unmet }) => sum + unmet, 0));
  const [demands, are] = beyond.length === 1 ? ['1 demand', 'is'] : [`${amount(beyond.length)} demands`, 'are'];
  return [
    '',
    `${demands} (${items} items) ${are} due beyond the horizon, and ${are} not planned or counted in the measures.`,
  ];
}

const signed = (change: number) => (change > 0 ? '+' : '') + amount(change || 0);

function bottleneckLines({ currency }: Scenario, bottlenecks: Bottleneck[]): string[] {
  if (!bottlenecks.length) return [];
  const rows = bottlenecks.map(({ text, gain }) => [
    text,
    ...[gain.lateness, gain.unmet, gain.cost].map((fall) => signed(-fall)),
  ]);
  const note = bottlenecks.every(({ proven }) => proven)
    ? []
    : ['These come from quick repairs; a full re-plan may gain more.'];
  return ['', ...table([['What would help', 'lateness', 'unmet', `cost (${currency})`], ...rows]), ...note];
}

function fairnessLines({ currency }: Scenario, fairness: Explanation['fairness']): string[] {
  if (!fairness) return [];
  const { level, price } = fairness;
  return [
    '',
    `With fairness ${level}, the worst served place gets ${percent(fairness.with.leastShare)} of its need; without, ${percent(fairness.without.leastShare)}.`,
    `Its price: cost ${signed(price.cost)} ${printable(currency)}, lateness ${signed(price.lateness)}, unmet ${signed(price.unmet)}.`,
  ];
}
