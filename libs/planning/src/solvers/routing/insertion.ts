import type { Random } from '#optimize';
import type { Requirement } from '../../network/pins/pinned-legs.js';
import type { Claim } from '../../network/types.js';
import { allot } from '../../solution/fitting.js';
import { PendingCargo } from '../../solution/pending-cargo.js';
import { book } from './booking.js';
import { isRide, type Label, type RoutingPolicy } from './query.js';
import type { RoutedSolution } from './routed-solution.js';
import { isTrip } from './stop.js';
import { SupplySearch } from './supply-search.js';
import type { TripHandle } from './trip.js';

// How often a request is searched for again when its best way turns out not to fit.
const RETRIES = 3;
const ALONE = { share: 1, bulk: 1 };

/** Greedy insertion: serves open claims by the ways that lose least, and never breaks a limit. */
export class Insertion {
  readonly pending: PendingCargo;
  readonly search: SupplySearch;
  /** Gets the trips that take new cargo. */
  readonly touched = new Set<TripHandle>();

  constructor(
    private readonly solution: RoutedSolution,
    private readonly random: Random,
  ) {
    this.pending = new PendingCargo(solution);
    this.search = new SupplySearch(solution, random);
  }

  /** Serves the claims in the given order, for as long as `goesOn` says. Returns whether it got to the end. */
  insert(claims: readonly Claim[], policy: RoutingPolicy, goesOn: (turn: number) => boolean): boolean {
    const wide = policy.isWide && policy.fetches ? undefined : { ...policy, isWide: true, fetches: true };
    // The nodes for which a wide search has failed, each with a deadline.
    const hopeless = new Set<string>();
    const serveWidely = (claim: Claim) => {
      const key = `${claim.node} ${claim.due}`;
      if (!wide || hopeless.has(key) || !this.widens(policy)) return false;
      return this.serve(claim, wide) || (this.search.query.firstStock < Infinity && !hopeless.add(key));
    };
    const serve = (claim: Claim) => this.serve(claim, policy) || serveWidely(claim);
    return this.pending.insert(claims, goesOn, serve);
  }

  /** Brings a pinned dispatch what it lacks. Returns a unit of which it cannot have enough, if there is one. */
  supply(requirement: Requirement, policy: RoutingPolicy): number | undefined {
    const lacking = this.solution.lacking.get(requirement) ?? [];
    const { barred } = this.search.query;
    for (const unit of lacking.keys()) {
      barred.clear();
      for (let failures = 0; lacking[unit] > 0;) {
        const request = {
          node: requirement.node,
          unit,
          quantity: lacking[unit],
          allotments: [],
          local: ALONE,
          pooled: ALONE,
        };
        const { best } = this.search.find(request, 0, { ...policy, isWide: true, fetches: true }, requirement);
        if (!best || (!this.book(best, policy, undefined, requirement) && ++failures > RETRIES)) return unit;
      }
    }
  }

  /** A first plan looks everywhere for what it cannot place; the search only now and then, as that mostly fails. */
  private widens({ blink, noise }: RoutingPolicy): boolean {
    return (!blink && !noise) || this.random.below(10) === 0;
  }

  /** Books one consignment for a claim; false where none pays. */
  private serve(claim: Claim, policy: RoutingPolicy): boolean {
    const { search, pending } = this;
    const { units } = pending.profiles[claim.index];
    if (search.query.barred.size) search.query.barred.clear();
    for (let tried = 0; tried <= RETRIES; tried++) {
      let [end, least]: [Label | undefined, number] = [undefined, Infinity];
      for (const { unit, items } of units) {
        const { best, loss } = search.find(pending.requestFor(claim, unit, items, policy), claim.earliest, policy);
        const share = units.length > 1 ? (loss / search.query.worth) * (1 + policy.noise * this.random.fraction()) : 0;
        if (best && share < least) [end, least] = [best, share];
      }
      if (!end) return false;
      if (this.book(end, policy, claim)) return true;
    }
    return false;
  }

  /** The search goes by estimates in places, so this tries fewer units too. What fails altogether is barred. */
  private book(end: Label, { handover, weights }: RoutingPolicy, claim?: Claim, requirement?: Requirement): boolean {
    const { solution, search } = this;
    const { mark } = solution;
    const chain: Label[] = [];
    for (let label: Label | undefined = end; label?.leg; label = label.parent) chain.push(label);
    const mayWait = chain.some(
      ({ isNew, node }, turn) => isNew && (turn || requirement) && !solution.waitsFreely[node],
    );
    const mayShrink =
      solution.isCapped ||
      chain.some(
        ({ leg, node }, turn) =>
          (leg && (!isRide(leg) || leg.router.isShared)) || (turn && !solution.waitsFreely[node]),
      );
    const each = search.sizes[end.lot.unit];
    for (let { quantity } = end, cut = 1; quantity > 0; cut *= 4) {
      const allotments = claim ? allot(solution, claim.node, end.lot.unit, quantity, claim.earliest, claim) : [];
      for (let turn = mayWait ? 0 : 1; turn < 2; turn++) {
        const consignment = book(solution, {
          end,
          quantity,
          each,
          allotments,
          requirement,
          handover,
          isJustInTime: !turn,
          takesLatestLot: true,
        });
        const { lateness, unmet } = solution.measures;
        const gain = weights.lateness * (mark.totals.lateness - lateness) + weights.unmet * (mark.totals.unmet - unmet);
        if (consignment && (requirement || gain > 0)) {
          for (const leg of consignment.legs) if (isTrip(leg)) this.touched.add(leg);
          return true;
        }
        solution.undo(mark);
      }
      quantity = mayShrink ? Math.min(quantity - Math.ceil((cut * quantity) / 16), quantity - 1) : 0;
    }
    const { leg } = chain.length ? this.random.pick(chain) : end;
    if (leg) search.query.barred.add(isRide(leg) ? (leg.handle ?? leg.vehicle.fleet) : leg.lane);
    return false;
  }
}
