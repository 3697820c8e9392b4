import { isDeepStrictEqual } from 'node:util';
import { groupBy, sumOf } from '#collections';
import { outlineOf, pinsOf } from '#domain';
import type { Counts } from '../loading/hold.js';
import type { Network } from '../network/network.js';
import { arrivalOf } from '../network/types.js';
import type { Vehicle } from '../network/vehicles.js';
import type { Ranking } from '../objective/ranking.js';
import type { Leg, RoutedPlan } from '../solution/routed-plan.js';
import { type Draft, type DraftDispatch, draftOf } from './draft.js';

export function draftOfRouted({ network, strict }: Ranking, { legs, shipments, feeders }: RoutedPlan): Draft {
  const draft = draftOf(network, shipments, strict, { feeders });
  // Each vehicle has a dispatch to itself, unless leaving together saves the price of one.
  const keyOf = (leg: Leg, turn: number) =>
    leg.pinned?.pin ?? (leg.lane.tariff.perDispatch ? `${leg.vehicle.fleet} ${network.keyOf(leg)}` : turn);
  const together = groupBy(inTrips(legs).entries(), ([turn, leg]) => keyOf(leg, turn));
  const routed = [...together.values()].map((own) =>
    dispatchOf(
      network,
      own.map(([, leg]) => leg),
    ),
  );
  const departures = withPinsHeld(network, [...draft.departures, ...routed])
    .map((departure) => ({ departure, leaves: Date.parse(departure.depart) }))
    .sort((a, b) => a.leaves - b.leaves);
  return {
    ...draft,
    departures: departures.map(({ departure }) => departure),
    isRestricted: draft.isRestricted || network.lots.some(({ aboard }) => aboard !== undefined),
  };
}

/**
 * A search may join trips or part them as suits it. For users, a tour's trip runs from its base and back, and a free
 * vehicle's until it is empty again.
 */
function inTrips(legs: readonly Leg[]): Leg[] {
  const [states, named] = [new Map<Vehicle, { last: Leg; hasLoaded: boolean }>(), new Set<Leg['trip']>()];
  return legs
    .toSorted((a, b) => a.depart - b.depart)
    .map((leg) => {
      const { vehicle, lane, load } = leg;
      const { last, hasLoaded = false } = states.get(vehicle) ?? {};
      const keeps = last?.load.some((count, unit) => count && load[unit]);
      const isFirst = !last || (vehicle.returns ? lane.from === vehicle.base : hasLoaded && !keeps);

      const own = { ...leg, trip: !isFirst ? last.trip : named.has(leg.trip) ? {} : leg.trip };
      named.add(leg.trip);
      states.set(vehicle, { last: own, hasLoaded: (hasLoaded && !isFirst) || load.some(Boolean) });
      return own;
    });
}

/** The search may come by itself on a dispatch whose pin it had given up. */
function withPinsHeld({ catalog, fixed }: Network, departures: DraftDispatch[]): DraftDispatch[] {
  for (const pin of pinsOf(catalog.problem.conditions.orders).filter(({ dispatch }) => fixed.broken.has(dispatch))) {
    const turn = departures.findIndex(
      (one) => !one.pinned && isDeepStrictEqual(outlineOf(one), outlineOf({ container: one.container, ...pin })),
    );
    if (turn >= 0)
      departures[turn] = {
        ...departures[turn],
        id: pin.dispatch,
        pinned: true,
        ...(pin.confirmed && { confirmed: true }),
      };
  }
  return departures;
}

function dispatchOf({ catalog }: Network, legs: Leg[]): DraftDispatch {
  const [{ lane, depart, vehicle, pinned }] = legs;
  const { container } = lane.rig;
  const holdsOf = (leg: Leg): Counts[] =>
    container && leg.load.some(Boolean) ? (leg.pinned ?? lane.rig.pack(leg.load)[0]).holds : [];
  const containers = sumOf(legs, (leg) => holdsOf(leg).length);
  return {
    link: lane.link.id,
    fleet: catalog.scenario.fleets[vehicle.fleet].id,
    depart: catalog.timeOf(depart),
    arrive: catalog.timeOf(arrivalOf(legs[0])),
    vehicles: legs.length,
    ...(containers && { container: container?.id, containers }),
    load: catalog.loadOf(legs[0].load.map((_, unit) => sumOf(legs, ({ load }) => load[unit]))),
    ...(pinned && { id: pinned.pin.dispatch, pinned: true }),
    ...(pinned?.pin.confirmed && { confirmed: true }),
    loads: legs.map((leg) => ({
      count: 1,
      vehicle: leg.vehicle.name,
      trip: leg.trip,
      load: catalog.loadOf(leg.load),
      ...(containers && { containers: holdsOf(leg).map((hold) => ({ load: catalog.loadOf(hold) })) }),
    })),
  };
}
