import type { Demand, Fleet, Link, Node } from '#domain';
import type { Rig } from '../loading/rig.js';

// Throughout the planner, period 0 is the problem's first period, and a *slot* is one node in one period:
// node × periods + period. Nodes, units, fleets and modes are known by their numbers.

/** A departure that could be made: one fleet, with one rig, on one link, in one period. */
export interface Arc {
  index: number;
  link: Link;
  rig: Rig;
  fleet: number;
  mode: number;
  from: number;
  to: number;
  depart: number;
  arrive: number;
  /** When its vehicles can leave again, or the end of the horizon. */
  back: number;
  tail: number;
  head: number;
  /** Shared by the arcs that leave on one link in one period: an index into `linkLimits`, or -1. */
  linkLimit: number;
  /** The most vehicles that its fleet and its link allow, were it the only dispatch. */
  mostVehicles: number;
  tariff: Tariff;
}

export interface Tariff {
  perDispatch: number;
  perVehicle: number;
  perHold: number;
  /** By unit, with the price of its weight. */
  perUnit: number[];
  co2PerVehicle: number;
}

/** Units that can be sent from a node, from some period on. */
export interface Lot {
  index: number;
  node: number;
  unit: number;
  from: number;
  quantity: number;
  /** Cargo that was shipped earlier takes room and costs money while it waits; supply does not. */
  landed: boolean;
  /** In a single-mode problem: the numbers of the lots, one for each mode, that draw on this same supply. */
  twins?: number[];
}

/** The lot under whose number a supply is accounted for. */
export function firstTwin({ index, twins }: Lot): number {
  return twins ? twins[0] : index;
}

/** Takes units from what is left of each lot. */
export function drawOn(lotLeft: Float64Array, lot: Lot, quantity: number): void {
  if (!lot.twins) lotLeft[lot.index] -= quantity;
  else for (const twin of lot.twins) lotLeft[twin] -= quantity;
}

/** What is still open of a demand; under fairness, one tranche of that. */
export interface Claim {
  index: number;
  demand: Demand;
  quantity: number;
  priority: number;
  earliest: number;
  /** May be negative. */
  due: number;
}

/** The claims on one item at one node, soonest due first. */
export interface Need {
  index: number;
  node: number;
  item: string;
  claims: Claim[];
}

/** What opening one unit at a node gives to one of its needs. */
export interface Yield {
  need: Need;
  items: number;
}

export interface Site {
  node: Node;
  /** The least in any period; `Network.storageRoom` has each. */
  storage: number;
  holdingCost: number;
  activeCost: number;
  /** By unit; empty where the unit is of no use here. */
  yields: Yield[][];
}

export interface FleetRoom {
  fleet: Fleet;
  /** By period: how many vehicles may be out when one leaves, less those on departed trips. May be negative. */
  free: Float64Array;
  /** The same without the drops, which vehicles that left earlier may outlast. */
  ceiling: Float64Array;
  /** By period: the vehicles that leave on fixed trips. They are already missing from `free`, and make it bind. */
  fixedLeaving: Float64Array;
}

/** A cargo path: drawn from a lot, carried along arcs with waits between them, and opened at a node. */
export interface Route {
  lot: Lot;
  arcs: Arc[];
  node: number;
  at: number;
}

export interface Shipment {
  route: Route;
  quantity: number;
}

/** The period in which a route takes its units from their lot. */
export function drawnAt({ arcs, at }: Route): number {
  return arcs.length ? arcs[0].depart : at;
}

/** Items that a claim is served in a period. */
export interface Share {
  claim: Claim;
  period: number;
  quantity: number;
}
