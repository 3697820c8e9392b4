import type { Demand, Link, Node } from '#domain';
import type { Counts } from '../loading/hold.js';
import type { Rig } from '../loading/rig.js';
import type { Timeline } from './timeline.js';

// Throughout the planner, period 0 is the problem's first period, and a *slot* is one node in one period:
// node × periods + period. Nodes, units, fleets and modes are known by their numbers.

/**
 * One fleet with one rig on one link, for as long as the link's terms stay the same. A drive that halts
 * overnight has a lane for each number of periods that it can take; in any period one of them at most is open.
 */
export interface Lane {
  index: number;
  link: Link;
  rig: Rig;
  /** Routed fleets of one vehicle type share their lanes, which then have the number of the first of them. */
  fleet: number;
  /** Whether it is a leg of `tour` or `free` vehicles, which do not come back by themselves. */
  routed: boolean;
  mode: number;
  from: number;
  to: number;
  /** The hours of driving, and the periods until it arrives. */
  hours: number;
  travel: number;
  /** The fewest periods from its departure until it no longer counts against its fleet. */
  roundTrip: number;
  tariff: Tariff;
  /** The periods of departure that its terms hold for and that arrive inside the horizon. */
  first: number;
  end: number;
  bans: readonly Ban[];
  /** 1 in those of them that no rule bans, else 0 or less. Lanes share these two, so neither may be changed. */
  open: Timeline;
  uses: Use[];
}

/** Periods in which a rule lets nothing leave on a lane. */
export interface Ban {
  rule: string;
  from: number;
  until: number;
  /** Whether it comes from daily hours or a timetable, and so is no news. */
  recurs: boolean;
  /** The dispatch whose order this is. */
  order?: string;
}

/** Each vehicle, or each hold, of a dispatch takes one of a resource for `span` periods, `offset` after it leaves. */
export interface Use {
  rule: string;
  resource: number;
  per: 'vehicles' | 'holds';
  offset: number;
  span: number;
  /** Where the span depends on the departure: `span` is then its least, and a later departure never ends sooner. */
  spanAt: ((depart: number) => number) | undefined;
}

export const spanOf = ({ span, spanAt }: Use, depart: number) => (spanAt ? spanAt(depart) : span);

export interface Tariff {
  perDispatch: number;
  perVehicle: number;
  perHold: number;
  /** By unit, with the price of its weight. */
  perUnit: number[];
  perPiece: number;
  perKg: number;
  co2PerVehicle: number;
}

/** A dispatch that could be made. */
export interface Departure {
  readonly lane: Lane;
  readonly depart: number;
}

export const arrivalOf = ({ lane, depart }: Departure) => depart + lane.travel;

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
  /** Where it is on a routed vehicle as that reaches `node`: that vehicle's number after a departed leg, and
   * after a pinned one the number of vehicles plus its place in `Network.fixed.legs`.
   */
  aboard?: number;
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
  node: number;
  quantity: number;
  priority: number;
  /** The first period in which it may be served. */
  notBefore: number;
  /** The first period in which units may be opened for it: sooner, where the node keeps their items. */
  earliest: number;
  /** The last period in which serving it is as good as it can be. May be negative. */
  due: number;
  /** The last period in which serving it keeps all the margin that it can have; `due` where there is no margin. */
  aim: number;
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
  /** The units that may be held into the next period. */
  storage: Timeline;
  holdingCost: number;
  activeCost: number;
  /** By unit; empty where the unit is of no use here. */
  yields: Yield[][];
}

/** A cargo path: drawn from a lot, carried along legs with waits between them, and opened at a node. */
export interface Route {
  readonly lot: Lot;
  readonly legs: readonly Departure[];
  readonly node: number;
  readonly at: number;
}

export interface Shipment extends Route {
  readonly quantity: number;
}

/** The period in which a route takes its units from their lot. */
export function drawnAt({ legs, at }: Route): number {
  return legs.length ? legs[0].depart : at;
}

/** A plan as totals: what each departure carries, by `Network.keyOf`, and what is opened in each slot. */
export interface Flows {
  loads: Map<number, Counts>;
  opened: Map<number, Counts>;
}

/** Items that are opened for a claim in a period. */
export interface Share {
  claim: Claim;
  period: number;
  quantity: number;
}
