import type { Delivery, Dispatch, Manifest, Service } from '#domain';
import { type Flows, flowsOf } from '../board/flows.js';
import { Ledger, type OnServe } from '../board/ledger.js';
import { entryOf, groupBy } from '../collections.js';
import { type Counts, holdsIn, vehiclesIn } from '../loading/hold.js';
import type { Network } from '../network/network.js';
import type { FixedTrip } from '../network/pins/fix-trips.js';
import type { Share, Shipment } from '../network/types.js';
import type { Weights } from '../ranking.js';

/** A dispatch before it has an id and its vehicles have names. */
export interface Departure extends Omit<Dispatch, 'id' | 'manifests' | 'arrive'> {
  arrive: string;
  /** Only a pinned dispatch has its id already. */
  id?: string;
  loads: (Omit<Manifest, 'vehicle'> & { count: number })[];
}

/** What a solve decides, from the problem's first period on. */
export interface Draft {
  departures: Departure[];
  deliveries: Delivery[];
  served: Service[];
  /** Why each pin that it lacks cannot run, by dispatch id. */
  brokenPins: ReadonlyMap<string, string>;
}

export function draftOf(network: Network, shipments: readonly Shipment[], weights: Weights, shares?: Share[]): Draft {
  const { catalog, periods, sites } = network;
  const flows = flowsOf(network, shipments);
  const opened = [...flows.opened]
    .map(([slot, counts]) => ({ node: Math.floor(slot / periods), period: slot % periods, counts }))
    .sort((a, b) => a.period - b.period || a.node - b.node);
  return {
    departures: tripsOf(network, flows.loads).map((trip) => departureOf(network, trip)),
    brokenPins: network.fixed.broken,
    deliveries: opened.map(({ node, period, counts }) => ({
      node: sites[node].node.id,
      at: catalog.timeOf(period),
      load: catalog.loadOf(counts),
    })),
    served: serve(network, opened, weights, shares),
  };
}

/** The solver's trips and the fixed ones, in order of time. Vehicles that leave with a feeder join it. */
function tripsOf({ fixed }: Network, loads: Flows['loads']): FixedTrip[] {
  const feeders = new Map(fixed.trips.flatMap((trip) => (trip.pin ? [] : [[trip.arc, trip] as const])));
  const solved = [...loads]
    .sort(([a], [b]) => a.index - b.index)
    .map(([arc, load]): FixedTrip => {
      const [feeder, packing] = [feeders.get(arc), arc.rig.pack(load)];
      if (!feeder) return { arc, load, packing };
      const whole = load.map((count, unit) => count + feeder.load[unit]);
      return { ...feeder, load: whole, packing: [...feeder.packing, ...packing] };
    });
  const apart = fixed.trips.filter(({ pin, arc }) => pin ?? !loads.has(arc));
  return [...apart, ...solved].sort((a, b) => a.arc.depart - b.arc.depart);
}

function departureOf({ catalog, fleets }: Network, { arc, load, packing, pin, feeds }: FixedTrip): Departure {
  const { container } = arc.rig;
  return {
    link: arc.link.id,
    fleet: fleets[arc.fleet].fleet.id,
    depart: catalog.timeOf(arc.depart),
    arrive: catalog.timeOf(arc.arrive),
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

/** Shares the delivered items among the claims. Those beyond the window get what would otherwise be surplus. */
function serve(
  network: Network,
  opened: { node: number; period: number; counts: Counts }[],
  weights: Weights,
  shares: Share[] | undefined,
): Service[] {
  const { catalog, sites } = network;
  const ledgers = network.needs.map((need) => new Ledger(network, need, weights));
  const spare = new Map<string, number>();
  const keyOf = (node: string, item: string, period: number) => JSON.stringify([node, item, period]);
  const change = (key: string, items: number) => spare.set(key, (spare.get(key) ?? 0) + items);
  for (const { node, period, counts } of opened) {
    counts.forEach((units, unit) => {
      for (const { need, items } of sites[node].yields[unit]) ledgers[need.index].delivered[period] += units * items;
      if (!network.laterClaims.length) return;
      for (const [item, items] of Object.entries(catalog.units[unit].contents))
        change(keyOf(sites[node].node.id, item, period), units * items);
    });
  }
  const served: { demand: string; period: number; quantity: number }[] = [];
  const byDemandAndPeriod = new Map<string, (typeof served)[number]>();
  const onServe: OnServe = ({ demand }, period, quantity) => {
    // The tranches of one demand are reported as one.
    entryOf(byDemandAndPeriod, `${period} ${demand.id}`, () => ({
      demand: demand.id,
      period,
      quantity: 0,
    })).quantity += quantity;
    change(keyOf(demand.node, demand.item, period), -quantity);
  };
  if (shares) for (const { claim, period, quantity } of shares) onServe(claim, period, quantity);
  else for (const ledger of ledgers) ledger.allocate(onServe);
  const openedAt = groupBy(opened, ({ node }) => sites[node].node.id);
  for (const { demand, earliest, quantity: wanted } of network.laterClaims) {
    let open = wanted;
    for (const { period } of openedAt.get(demand.node) ?? []) {
      const key = keyOf(demand.node, demand.item, period);
      const quantity = period >= earliest ? Math.min(open, spare.get(key) ?? 0) : 0;
      served.push({ demand: demand.id, period, quantity });
      change(key, -quantity);
      open -= quantity;
    }
  }
  return [...byDemandAndPeriod.values(), ...served]
    .filter(({ quantity }) => quantity > 1e-9)
    .sort((a, b) => a.period - b.period)
    .map(({ demand, period, quantity }) => ({ demand, at: catalog.timeOf(period), quantity }));
}
