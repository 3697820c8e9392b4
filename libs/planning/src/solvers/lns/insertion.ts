import type { Random } from '#optimize';
import type { Claim, Departure, Route } from '../../network/types.js';
import { allot, bookWhatFits } from '../../solution/fitting.js';
import type { Solution } from '../../solution/solution.js';
import { type Label, PathSearch } from './path-search.js';
import type { Company, Policy, Request } from './request.js';

const STEPS_PER_BOOKING = 12;

/** What the search needs to know of a claim. */
interface Profile {
  /** The units that hold its item, and how many. */
  units: { unit: number; items: number }[];
  /** About how much room one item takes. */
  size: number;
}

/** Greedy insertion: serves open claims along their cheapest paths, and never breaks a limit. */
export class Insertion {
  readonly search: PathSearch;
  readonly profiles: Profile[];
  /** By node, and in the last place for all: the urgency and the size of what is still to be inserted. */
  private readonly urgency: Float64Array;
  private readonly size: Float64Array;

  constructor(
    private readonly solution: Solution,
    private readonly random: Random,
  ) {
    const { sites, needs, catalog } = solution.network;
    this.search = new PathSearch(solution, random);
    this.urgency = new Float64Array(sites.length + 1);
    this.size = new Float64Array(sites.length + 1);
    this.profiles = new Array<Profile>(solution.network.claims.length);
    const unitsByNeed = needs.map((): Profile['units'] => []);
    for (const { yields } of sites)
      yields.forEach((own, unit) => own.forEach(({ need, items }) => unitsByNeed[need.index].push({ unit, items })));
    for (const need of needs) {
      const units = unitsByNeed[need.index];
      const size = Math.min(...units.map(({ unit, items }) => (catalog.units[unit].weightKg || 1e-3) / items));
      for (const claim of need.claims) this.profiles[claim.index] = { units, size };
    }
  }

  /** Serves the claims in the given order, for as long as `goesOn` says. Returns whether it got to the end. */
  insert(claims: readonly Claim[], policy: Policy, goesOn: (turn: number) => boolean): boolean {
    const { open } = this.solution;
    const pending = claims.map(({ index }) => open[index]);
    claims.forEach((claim, turn) => this.expect(claim, pending[turn]));
    let turn = 0;
    for (; turn < claims.length && goesOn(turn); turn++) {
      const claim = claims[turn];
      this.expect(claim, -pending[turn]);
      while (open[claim.index] > 1e-9 && this.serve(claim, policy));
    }
    const all = this.urgency.length - 1;
    for (const { node } of claims) this.urgency[node] = this.size[node] = 0;
    this.urgency[all] = this.size[all] = 0;
    return turn === claims.length;
  }

  private expect(claim: Claim, items: number): void {
    const all = this.urgency.length - 1;
    const urgency = items * claim.priority;
    const size = items * this.profiles[claim.index].size;
    this.urgency[claim.node] += urgency;
    this.urgency[all] += urgency;
    this.size[claim.node] += size;
    this.size[all] += size;
  }

  /** Books one shipment for a claim; false where none pays. */
  private serve(claim: Claim, policy: Policy): boolean {
    const { search, solution } = this;
    let route: Route | undefined;
    let quantity = 0;
    let least = Infinity;
    for (const { unit, items } of this.profiles[claim.index].units) {
      const request = this.requestFor(claim, unit, solution.open[claim.index] / items, policy);
      let label = search.find(request, policy);
      while (label && !this.packs(label)) label = search.find(request, policy);
      const loss = (search.loss / search.worth) * (1 + policy.noise * this.random.fraction());
      if (!label || loss >= least) continue;
      least = loss;
      route = this.routeTo(label, claim, policy);
      quantity = this.inWholeVehicles(label);
    }
    search.steps += STEPS_PER_BOOKING;
    return !!route && !!bookWhatFits(solution, route, quantity, claim);
  }

  /** The search goes by totals. This cuts a path's quantity to what really packs, and notes where nothing does. */
  private packs(end: Label): boolean {
    const { unit } = end.lot;
    for (let label: Label | undefined = end; label?.lane; label = label.parent) {
      const { joined, lane, depart } = label;
      if (!joined || lane.rig.unitsPerHold || lane.rig.stowage.holdsPerVehicle * joined.vehicles === 1) continue;
      const limit = {
        holds: joined.holds + this.solution.capacities.spare(lane, depart, 'holds'),
        vehicles: joined.vehicles,
      };
      end.quantity = lane.rig.room(joined.load, joined.units, unit, limit, end.quantity);
      this.search.steps += STEPS_PER_BOOKING;
      if (end.quantity) continue;
      joined.misfits.push(unit);
      return false;
    }
    return true;
  }

  private requestFor(claim: Claim, unit: number, units: number, policy: Policy): Request {
    // The last unit may be mostly surplus, and is then better judged by itself.
    const quantity = Math.max(1, policy.judgesInBulk ? Math.ceil(units - 1e-9) : Math.floor(units + 1e-9));
    const allotments = allot(this.solution, claim.node, unit, quantity, Math.max(claim.earliest, 0), claim);
    const items = this.solution.open[claim.index];
    const companyAt = (place: number): Company => {
      const urgency = items * claim.priority;
      return {
        share: urgency / (urgency + policy.optimism * Math.max(0, this.urgency[place])),
        bulk: 1 + (policy.optimism * Math.max(0, this.size[place])) / (items * this.profiles[claim.index].size),
      };
    };
    return {
      claim,
      unit,
      quantity,
      allotments,
      local: companyAt(claim.node),
      pooled: companyAt(this.urgency.length - 1),
    };
  }

  /** The search takes each new dispatch as soon as it can leave. Here those move into their slack, last leg first. */
  private routeTo(end: Label, claim: Claim, { timing }: Policy): Route {
    const { capacities, stores, network, lotLeft } = this.solution;
    const legs: Departure[] = [];
    let neededBy = Math.min(network.periods - 1, Math.max(end.period, claim.due));
    let label = end;
    for (; label.lane && label.parent; label = label.parent) {
      const { lane } = label;
      let { depart } = label;
      if (label.isNew) {
        const slack = neededBy - label.period;
        const waitingCosts = label !== end && !stores.isFree[lane.to];
        const wasForced = !label.parent.canBeDelayed && !stores.isFree[lane.from];
        const delay = waitingCosts ? slack : wasForced ? 0 : Math.round(timing * slack);
        if (delay > 0) depart = Math.max(depart, capacities.previousDeparture(lane, depart + delay));
      }
      legs.unshift({ lane, depart });
      neededBy = depart;
    }
    const last = legs.at(-1);
    const at = last ? last.depart + last.lane.travel : end.period;
    const drawn = last ? legs[0].depart : at;
    // Of the supplies that are there by then, the latest is of least other use.
    const isAsGood = (lot: Label['lot']) =>
      lot === end.lot || (lot.from <= drawn && lotLeft[lot.index] >= end.quantity);
    return { lot: network.lotsAt(label.node, end.lot.unit).find(isAsGood) ?? end.lot, legs, node: end.node, at };
  }

  /** Leaves out what would only begin to fill a last vehicle. That rest is then judged by itself. */
  private inWholeVehicles(end: Label): number {
    let { quantity } = end;
    for (let label: Label | undefined = end; label?.lane; label = label.parent) {
      const { rig } = label.lane;
      const full = rig.mostRoom(rig.noCargo, end.lot.unit, Infinity, 1);
      if (label.isNew && end.quantity > full) quantity = Math.min(quantity, full * Math.floor(end.quantity / full));
    }
    return quantity;
  }
}
