import { groupBy } from '#collections';
import { Sum, type Variable } from '#optimize';
import { NEVER } from '../../../network/timeline.js';
import type { Entry, Formulation, Leg } from '../formulation.js';
import { carried, driven } from './stays.js';

/** A fleet's part at one node, once time is no longer told. */
interface Visits {
  node: number;
  entries: Entry[];
  into: Leg[];
  outOf: Leg[];
}

/** What holds of a routed fleet's legs in whatever order they are driven. */
export function untimedTours(formulation: Formulation): void {
  const { model, network, untimedLegs, handlings, end } = formulation;
  for (const { node, aboard } of formulation.entries)
    for (const [unit, units] of aboard) if (units.terms.size) handlings.push({ node, period: end, unit, units });

  for (const [fleet, entries] of groupBy(formulation.entries, ({ vehicle }) => vehicle.fleet)) {
    const { base, returns, standing, maxStops, maxPeriods } = entries[0].vehicle;
    const legs = untimedLegs.filter((leg) => leg.fleet === fleet);
    const { count } = network.catalog.scenario.fleets[fleet];
    // The planner leaves out the vehicles of a large fleet that it sees no use for, which a proof cannot.
    const unlisted = new Sum(count - new Set(entries.map(({ vehicle }) => vehicle)).size);
    const entering = groupBy(
      [...entries, { ...entries[0], node: base, present: unlisted, aboard: new Map() }],
      ({ node }) => node,
    );
    const [into, outOf] = [groupBy(legs, ({ lane }) => lane.to), groupBy(legs, ({ lane }) => lane.from)];
    const visits = [...new Set([...entering.keys(), ...into.keys(), ...outOf.keys()])].map((node): Visits => {
      return { node, entries: entering.get(node) ?? [], into: into.get(node) ?? [], outOf: outOf.get(node) ?? [] };
    });
    const stops = new Sum();
    for (const own of visits) {
      const ending = enteringAt(own).addSum(driven(own.into)).addSum(driven(own.outOf), -1);
      if (returns && own.node !== base) model.equal(ending, 0);
      else model.atLeast(ending, 0);
      if (own.node === base || !hasStockOrNeed(formulation, own.node)) continue;
      const stopsHere = stopAt(formulation, own);
      connect(formulation, visits, legs, own.node, stopsHere);
      stops.add(stopsHere);
    }
    const driving = legs.reduce((sum, { vehicles, lane }) => sum.add(vehicles, lane.travel), new Sum());
    model.atMost(driving, count * (network.periods - 1 - end));
    const trips = driven(into.get(base) ?? []);
    if (maxPeriods < NEVER) model.atMost(driving.addSum(stops, standing).addSum(trips, -maxPeriods), 0);
    if (maxStops < NEVER) model.atMost(stops.addSum(trips, -maxStops), 0);
  }
}

const enteringAt = ({ entries }: Visits) => entries.reduce((sum, { present }) => sum.addSum(present), new Sum());

function hasStockOrNeed({ network }: Formulation, node: number): boolean {
  return network.sites[node].yields.some((yields, unit) => yields.length || network.lotsAt(node, unit).length);
}

/** Whether the fleet takes away from a node anything else than it brings. */
function stopAt({ model, mostOf }: Formulation, { entries, into, outOf }: Visits): Variable {
  const stops = model.integer(1);
  mostOf.forEach((most, unit) => {
    const left = carried(into, unit).addSum(carried(outOf, unit), -1);
    for (const { aboard } of entries) left.addSum(aboard.get(unit) ?? new Sum());
    for (const sign of left.terms.size ? [1, -1] : []) model.atMost(Sum.of([stops], -most).addSum(left, sign), 0);
  });
  return stops;
}

/** Legs that are driven lead to a stop from where some vehicle is, or a round of legs could serve it by itself. */
function connect({ model }: Formulation, visits: Visits[], legs: Leg[], stop: number, stops: Variable): void {
  const path = new Map(legs.filter(({ lane }) => lane.from !== stop).map((leg) => [leg, model.continuous(1)]));
  for (const [{ vehicles }, along] of path) model.atMost(Sum.of([along]).add(vehicles, -1), 0);
  const flowOn = (own: Leg[]) => Sum.of(own.flatMap((leg) => path.get(leg) ?? []));
  for (const own of visits) {
    const spare = enteringAt(own).addSum(flowOn(own.into)).addSum(flowOn(own.outOf), -1);
    model.atLeast(spare.add(stops, -Number(own.node === stop)), 0);
  }
}
