import { groupBy, range, sumOf } from '#collections';
import type { Delivery, Dispatch, Manifest, Service } from '#domain';
import { holdsIn, vehiclesIn } from '../loading/hold.js';
import type { Network } from '../network/network.js';
import type { FixedTrip } from '../network/pins/fix-trips.js';
import { arrivalOf, type Flows, type Share, type Shipment } from '../network/types.js';
import type { Weights } from '../objective/ranking.js';
import type { Outlook } from '../problem.js';
import { flowsOf } from '../solution/flows.js';
import { servicesOf } from './services.js';

/** A dispatch before it has an id and its vehicles have names. */
export interface DraftDispatch extends Omit<Dispatch, 'id' | 'manifests' | 'arrive'> {
  arrive: string;
  /** Only a pinned dispatch has its id already. */
  id?: string;
  /** A routed vehicle, or one with limited hours, has its name already. The legs of a trip share one `trip` object. */
  loads: (Omit<Manifest, 'vehicle' | 'trip'> & { count: number; vehicle?: string; trip?: { id?: string } })[];
}

/** What a solve decides, from the problem's first period on. */
export interface Draft {
  departures: DraftDispatch[];
  deliveries: Delivery[];
  served: Service[];
  /** Why each pin that it lacks cannot run, by dispatch id. */
  brokenPins: ReadonlyMap<string, string>;
  outlook?: Outlook;
  /** Whether something was settled before the solver began, so that its bounds may not hold for the whole problem. */
  isRestricted: boolean;
}

export function draftOf(
  network: Network,
  shipments: readonly Shipment[],
  weights: Weights,
  {
    shares,
    fixed = network.fixed.trips,
    feeders = [],
  }: { shares?: Share[]; fixed?: FixedTrip[]; feeders?: readonly Shipment[] } = {},
): Draft {
  const { catalog, periods, sites } = network;
  const flows = flowsOf(network, shipments);
  const opened = [...flows.opened]
    .map(([slot, counts]) => ({ node: Math.floor(slot / periods), period: slot % periods, counts }))
    .sort((a, b) => a.period - b.period || a.node - b.node);
  return {
    departures: withVehicleNames(
      network,
      tripsOf(network, (feeders.length ? flowsOf(network, [...shipments, ...feeders]) : flows).loads, fixed),
    ),
    brokenPins: network.fixed.broken,
    deliveries: opened.map(({ node, period, counts }) => ({
      node: sites[node].node.id,
      at: catalog.timeOf(period),
      load: catalog.loadOf(counts),
    })),
    served: servicesOf(network, shipments, weights, shares),
    isRestricted: !network.fromOpenedStock.isBest,
  };
}

/** The solver's trips and the fixed ones, in order of time. Vehicles that leave with a feeder join it. */
function tripsOf(network: Network, loads: Flows['loads'], fixed: FixedTrip[]): FixedTrip[] {
  const feeders = new Map(fixed.flatMap((trip) => (trip.pin ? [] : [[network.keyOf(trip.departure), trip] as const])));
  const solved = [...loads]
    .sort(([a], [b]) => a - b)
    .map(([key, load]): FixedTrip => {
      const departure = network.departureOf(key);
      const [feeder, packing] = [feeders.get(key), departure.lane.rig.pack(load)];
      if (!feeder) return { departure, load, packing };
      const whole = load.map((count, unit) => count + feeder.load[unit]);
      return { ...feeder, load: whole, packing: [...feeder.packing, ...packing] };
    });
  const apart = fixed.filter(({ pin, departure }) => pin ?? !loads.has(network.keyOf(departure)));
  return [...apart, ...solved].sort((a, b) => a.departure.depart - b.departure.depart);
}

/** Where hours are limited, it matters which vehicle makes which trip. */
function withVehicleNames(network: Network, trips: FixedTrip[]): DraftDispatch[] {
  const rosters = network.capacities.rosters.map((roster) => roster?.copy(true));
  const wanted = groupBy(
    trips.filter(({ departure }) => rosters[departure.lane.fleet]),
    ({ departure }) => network.keyOf(departure),
  );
  const added = [...wanted.values()].map((own) => {
    const [{ departure }] = own;
    const fixed = network.capacities.rosters[departure.lane.fleet]?.namesOn(departure).length ?? 0;
    return { departure, vehicles: sumOf(own, ({ packing }) => vehiclesIn(packing)) - fixed };
  });
  for (const { departure, vehicles } of added)
    if (vehicles > 0) rosters[departure.lane.fleet]?.take(departure, vehicles);
  const names = new Map(
    added.map(({ departure }) => [network.keyOf(departure), rosters[departure.lane.fleet]?.namesOn(departure)]),
  );
  return trips.map((trip) => {
    const [dispatch, own] = [departureOf(network, trip), names.get(network.keyOf(trip.departure))];
    if (!own) return dispatch;
    return {
      ...dispatch,
      loads: dispatch.loads.flatMap((load) =>
        range(load.count).map(() => ({ ...load, count: 1, vehicle: own.shift() })),
      ),
    };
  });
}

function departureOf({ catalog }: Network, { departure, load, packing, pin, feeds }: FixedTrip): DraftDispatch {
  const { lane, depart } = departure;
  const { container } = lane.rig;
  return {
    link: lane.link.id,
    fleet: catalog.scenario.fleets[lane.fleet].id,
    depart: catalog.timeOf(depart),
    arrive: catalog.timeOf(arrivalOf(departure)),
    vehicles: vehiclesIn(packing),
    ...(container && { container: container.id, containers: holdsIn(packing) }),
    load: catalog.loadOf(load),
    ...(pin && { id: pin.dispatch, pinned: true }),
    ...(pin?.confirmed && { confirmed: true }),
    ...(feeds && { feeds }),
    loads: packing.map(({ count, holds }) => ({
      count,
      load: catalog.loadOf(holds.reduce((sum, hold) => sum.map((units, unit) => units + hold[unit]))),
      ...(container && { containers: holds.map((hold) => ({ load: catalog.loadOf(hold) })) }),
    })),
  };
}
