import type { Budget } from '#optimize';
import type { Claim } from '../../network/types.js';
import type { Cuts } from '../../solution/budgeting.js';
import { allot } from '../../solution/fitting.js';
import type { Solution } from '../../solution/solution.js';
import type { Insertion } from './insertion.js';
import type { Policy } from '../../solution/request.js';

export const WORK_PER_STEP = 10;
// As a share of the price of a trip.
const SPLIT_PRICE = 0.005;

/** Hands out landed cargo where it lies. This takes no search, so it is done however short the time. */
export function deliverOnTheSpot(solution: Solution): void {
  const { network, lotLeft, open } = solution;
  for (const lot of network.lots.filter(({ landed }) => landed)) {
    for (const { need, items } of network.sites[lot.node].yields[lot.unit]) {
      for (const claim of need.claims) {
        const units = Math.min(lotLeft[lot.index], Math.ceil(open[claim.index] / items - 1e-9));
        const at = Math.max(lot.from, claim.earliest);
        if (units > 0)
          solution.book(
            { lot, legs: [], node: lot.node, at },
            units,
            allot(solution, lot.node, lot.unit, units, at, claim),
          );
      }
    }
  }
}

/** Soonest due first suits a response that can keep up. Where it cannot, what is most urgent for its size should lead. */
export type InsertionOrder = 'soonest' | 'densest';

// Under `densest`, being due this much sooner counts as much as being e times as urgent.
const HOURS_PER_RANK = 50;

/** Serves every open claim that pays, with a node's claims as one consignment. Returns whether the budget sufficed. */
export function construct(
  solution: Solution,
  insertion: Insertion,
  budget: Budget,
  order: InsertionOrder = 'soonest',
): boolean {
  const { network, open, ranking } = solution;
  const rankOf = ({ index, priority, due }: Claim) =>
    order === 'soonest'
      ? 0
      : Math.ceil(
          (due * network.periodHours) / HOURS_PER_RANK - Math.log(priority / insertion.pending.profiles[index].size),
        );
  const claims = network.claims
    .filter(({ index }) => open[index] > 1e-9)
    .map((claim) => ({ claim, rank: rankOf(claim), urgency: open[claim.index] * claim.priority }))
    .sort(
      (a, b) => a.rank - b.rank || a.claim.due - b.claim.due || a.claim.node - b.claim.node || b.urgency - a.urgency,
    )
    .map(({ claim }) => claim);
  const policy: Policy = {
    weights: ranking.strict,
    optimism: 1,
    judgesInBulk: order === 'soonest',
    lead: Infinity,
    timing: 0,
    splitPrice: SPLIT_PRICE * ranking.tripPrice,
    blink: 0,
    noise: 0,
    salt: 1,
  };
  const { search } = insertion;
  const finished = insertion.insert(claims, policy, () => {
    budget.spend(WORK_PER_STEP * search.steps);
    search.steps = 0;
    return !budget.exhausted;
  });
  solution.commit();
  return finished;
}

/** Cancels the dispatches that cost more than their cargo is worth: insertion counts on company that may not come. */
export function dropUnprofitable(solution: Solution): void {
  for (const dispatch of solution.dispatchesOn.flat()) {
    const { mark, measures, excess } = solution;
    for (const booking of dispatch.bookings.slice()) solution.cancel(booking);
    if (solution.excess > excess || solution.ranking.compare(solution.measures, measures) >= 0) solution.undo(mark);
  }
  solution.commit();
}

/** One for each dispatch. */
export function cutsOf(solution: Solution): Cuts {
  return () =>
    solution.dispatchesOn.flat().map((dispatch) => () => {
      for (const booking of dispatch.bookings.slice()) solution.cancel(booking);
      return true;
    });
}
