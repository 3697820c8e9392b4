import type { Random } from '#optimize';
import type { Claim, Departure, Route } from '../../network/types.js';
import { bookWhatFits } from '../../solution/fitting.js';
import { PendingCargo } from '../../solution/pending-cargo.js';
import type { Solution } from '../../solution/solution.js';
import { type Label, PathSearch } from './path-search.js';
import type { Policy } from '../../solution/request.js';

const STEPS_PER_BOOKING = 12;

/** Greedy insertion: serves open claims along their cheapest paths, and never breaks a limit. */
export class Insertion {
  readonly search: PathSearch;
  readonly pending: PendingCargo;

  constructor(
    private readonly solution: Solution,
    private readonly random: Random,
  ) {
    this.search = new PathSearch(solution, random);
    this.pending = new PendingCargo(solution);
  }

  /** Serves the claims in the given order, for as long as `goesOn` says. Returns whether it got to the end. */
  insert(claims: readonly Claim[], policy: Policy, goesOn: (turn: number) => boolean): boolean {
    return this.pending.insert(claims, goesOn, (claim) => this.serve(claim, policy));
  }

  /** Books one shipment for a claim; false where none pays. */
  private serve(claim: Claim, policy: Policy): boolean {
    const { search, solution } = this;
    let route: Route | undefined;
    let quantity = 0;
    let least = Infinity;
    for (const { unit, items } of this.pending.profiles[claim.index].units) {
      const request = this.pending.requestFor(claim, unit, items, policy);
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

  /** The search takes each new dispatch as soon as it can leave. Here those move into their slack, last leg first. */
  private routeTo(end: Label, claim: Claim, { timing }: Policy): Route {
    const { capacities, stores, network, lotLeft, ranking } = this.solution;
    const legs: Departure[] = [];
    let neededBy = Math.min(network.periods - 1, Math.max(end.period, ranking.margin.targetOf(claim)));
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
