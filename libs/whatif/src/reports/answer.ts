import { isDeepStrictEqual } from 'node:util';
import type { Findings, FindingsOf, Stressed, Total } from '../findings.js';
import { estimateOf, shareOfGap } from '../stress/statistics.js';
import type { PartNames } from './names.js';
import { amount, percent } from './wording.js';

/** The finding in a sentence or two, by the first figure of the objective in which there is something to tell. */
export function answerOf(findings: Findings, nameOf: PartNames): string {
  if (findings.kind === 'weak-points') return weakestPoint(findings, nameOf);
  return findings.kind === 'stress' ? stressAnswer(findings) : bestAlternative(findings);
}

function phrase(total: Total, value: number, { currency }: Findings): string {
  const figure = amount(Math.abs(value));
  return {
    cost: `${figure} ${currency} in cost`,
    lateness: `${figure} item-hours of lateness`,
    unmet: `${figure} items of unmet need`,
    co2Kg: `${figure} kg of CO₂`,
    score: `${figure} in score`,
  }[total];
}

const lateAndDear = (figures: Record<Total, number>, findings: Findings) =>
  `${phrase('lateness', figures.lateness, findings)} and ${phrase('cost', figures.cost, findings)}`;

/** Best first. Hindsight is a yardstick, and no choice that anybody has. */
function ranked<One extends { policy: string }>(
  all: One[],
  by: Total[],
  figuresOf: (one: One) => Record<Total, number>,
) {
  const open = all.filter(({ policy }) => policy !== 'hindsight');
  const [best, next] = (open.length > 1 ? open : all).toSorted((a, b) =>
    by.reduce((order, total) => order || figuresOf(a)[total] - figuresOf(b)[total], 0),
  ) as [One, One?];
  const decisive = next && by.find((total) => figuresOf(next)[total] - figuresOf(best)[total] > 1e-6);
  const lead = next && decisive ? figuresOf(next)[decisive] - figuresOf(best)[decisive] : 0;
  return { best, next, decisive, lead, aside: open.length > 1 && open.length < all.length ? 'Hindsight aside, ' : '' };
}

function bestAlternative(findings: FindingsOf<'compare' | 'sweep'>): string {
  const { best, next, decisive, lead, aside } = ranked(findings.alternatives, findings.rankedBy, (one) => one.figures);
  const result = lateAndDear(best.figures, findings);
  if (!next) return `“${best.name}” ends with ${result}.`;
  if (!decisive) return `${aside}“${best.name}” and “${next.name}” do equally well, with ${result}.`;
  const doubt = lead <= (best.spread?.[decisive] ?? 0) + (next.spread?.[decisive] ?? 0) ? ', which may be chance' : '';
  return `${aside}“${best.name}” does best, with ${result}; “${next.name}” adds ${phrase(decisive, lead, findings)}${doubt}.`;
}

function stressAnswer(findings: FindingsOf<'stress'>): string {
  const { alternatives, rankedBy, tail, confidence } = findings;
  const figuresOf = (statistic: 'mean' | 'cvar') => (one: Stressed) =>
    Object.fromEntries(Object.entries(one.risks).map(([total, risk]) => [total, risk[statistic]])) as Record<
      Total,
      number
    >;
  const { best, next, decisive, lead, aside } = ranked(alternatives, rankedBy, figuresOf('mean'));
  const worst = `${lateAndDear(figuresOf('cvar')(best), findings)} in the worst ${amount(100 - 100 * tail)}% of disasters`;
  const result = `${lateAndDear(figuresOf('mean')(best), findings)} on average`;
  if (!next) return `Expect ${result}, and ${worst}.`;
  if (!decisive) return `${aside}“${best.name}” and “${next.name}” do equally well, with ${result}.`;
  const gaps = next.draws.map((draw, turn) => draw[decisive] - best.draws[turn][decisive]);
  const doubt = estimateOf(gaps, confidence).low <= 0 ? ', which may be chance' : '';
  const verdict = `${aside}“${best.name}” does best, with ${result}; “${next.name}” adds ${phrase(decisive, lead, findings)}${doubt}.`;
  return [verdict, ...worthOfWarning(findings)].join(' ');
}

function worthOfWarning(findings: FindingsOf<'stress'>): string[] {
  const { alternatives, rankedBy, confidence } = findings;
  const warned = alternatives.find(({ policy }) => policy === 'warned');
  const [replan, hindsight] = ['replan', 'hindsight'].map((policy) =>
    alternatives.find((one) => one.policy === policy && isDeepStrictEqual(one.changes, warned?.changes)),
  );
  if (!warned?.calm || !replan?.calm) return [];
  const [own, usual] = [warned.calm, replan.calm];
  const [more, less] = [1, -1].map((sign) =>
    (['cost', 'lateness'] as const)
      .filter((total) => sign * (own[total] - usual[total]) > 1e-6)
      .map((total) => phrase(total, own[total] - usual[total], findings))
      .join(' and '),
  );
  const price = [more && `adds ${more}`, less && `saves ${less}`].filter(Boolean).join(' and ') || 'costs nothing';
  const shareIn = (total: Total) => {
    const valuesOf = ({ draws }: Stressed) => draws.map((draw) => draw[total]);
    return hindsight && shareOfGap(valuesOf(replan), valuesOf(warned), valuesOf(hindsight), confidence);
  };
  const share = rankedBy.map(shareIn).find(Boolean);
  return [
    ...(share
      ? [
          `Being warned wins back ${percent(share.mean)} of the gap to hindsight (${percent(share.low)} to ${percent(share.high)}).`,
        ]
      : []),
    `If nothing closes, being warned ${price}.`,
  ];
}

function weakestPoint(findings: FindingsOf<'weak-points'>, nameOf: PartNames): string {
  const { losses, rankedBy } = findings;
  for (const total of rankedBy) {
    const worst = losses.find(({ differences }) => differences[total].by > 0 && !differences[total].withinSpread);
    if (worst)
      return `The weakest point is ${nameOf(worst)}: losing it adds ${phrase(total, worst.differences[total].by, findings)}.`;
  }
  return 'No single loss does clear harm.';
}
