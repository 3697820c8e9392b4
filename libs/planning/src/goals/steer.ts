import { type Measure, type Measures } from '#domain';
import type { Budget } from '#optimize';
import { measured, type Shortlist } from './shortlist.js';

// Each round's factor on a weight; they shrink, so that the weights close in on the ones that suit the goals.
const FACTORS = [6, 4, 2.5, 1.8, 1.4, 1.2];
const MOST_SECONDS_A_ROUND = 0.4;

/** Weights under which the known plans differ about as much in each of some measures. The others count a little. */
export function evenWeights({ plans }: Shortlist, named: readonly Measure[]): Measures {
  return measured((measure) => {
    const values = plans.map(({ measures }) => measures[measure]);
    const spread = Math.max(...values) - Math.min(...values) || Math.max(1, ...values);
    return (named.includes(measure) ? 1 : 1e-3) / spread;
  });
}

/** The search takes its scales from prices, so the weights are given in units of cost. */
export const weighted = (weights: Measures) =>
  ({ method: 'weighted', weights: measured((measure) => weights[measure] / weights.cost) }) as const;

/**
 * HiGHS is slow to find good plans under a limit on a measure, and the search knows only weighted sums. So the search
 * is run several times, each with more weight on the measure that the plan before it most needed less of.
 */
export async function steer(
  shortlist: Shortlist,
  named: readonly Measure[],
  mostWanted: (measures: Measures) => Measure | undefined,
  budget: Budget,
): Promise<void> {
  const weights = evenWeights(shortlist, named);
  for (const [round, factor] of FACTORS.entries()) {
    const found = await shortlist.search(
      budget.share(1 / (FACTORS.length - round), MOST_SECONDS_A_ROUND),
      weighted(weights),
    );
    const wanted = found && mostWanted(found.measures);
    if (!wanted || budget.exhausted) return;
    weights[wanted] *= factor;
  }
}
