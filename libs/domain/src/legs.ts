import { isEmptyLoad, loadWithout, sumOfLoads } from './orders.js';
import type { Dispatch, Load, Manifest } from './plan.js';
import type { Scenario } from './scenario.js';

/** Cargo that comes off a vehicle: on arrival, or later `at` a time. */
export type Unload = NonNullable<Manifest['unloads']>[number];

/** One vehicle's part in a dispatch of a `tour` or `free` fleet, with what rule 10 makes of its load. */
export interface Leg {
  dispatch: Dispatch;
  manifest: Manifest;
  /** What is put aboard at its start. */
  loaded: Load;
  /** Its load, less what is lost on the way. That is `unloads` and `kept` together. */
  brought: Load;
  /** The first is what comes off on arrival, and may be empty. */
  unloads: Unload[];
  /** What stays aboard for the next leg. */
  kept: Load;
}

/** What a dispatch takes from the stock at its start, and adds to that at its end. */
export type Handling = Pick<Leg, 'loaded' | 'unloads'>;

export function routedFleets({ fleets }: Pick<Scenario, 'fleets'>): Set<string> {
  return new Set(fleets.flatMap(({ id, movement }) => (movement === 'tour' || movement === 'free' ? [id] : [])));
}

/** Each `tour` or `free` vehicle's legs, in the order in which it drives them. */
export function legsByVehicle(scenario: Pick<Scenario, 'fleets'>, dispatches: readonly Dispatch[]): Leg[][] {
  const fleets = new Map([...routedFleets(scenario)].map((id) => [id, new Map<string, Leg[]>()]));
  const inOrder = dispatches
    .filter(({ fleet }) => fleets.has(fleet))
    .map((dispatch) => ({ dispatch, time: Date.parse(dispatch.depart) }))
    .sort((a, b) => a.time - b.time);
  for (const { dispatch } of inOrder) {
    const vehicles = fleets.get(dispatch.fleet);
    for (const leg of legsOf(dispatch)) {
      const chain = vehicles?.get(leg.manifest.vehicle);
      if (chain) chain.push(leg);
      else vehicles?.set(leg.manifest.vehicle, [leg]);
    }
  }
  const chains = [...fleets.values()].flatMap((vehicles) => [...vehicles.values()]);
  for (const chain of chains) chain.forEach((leg, turn) => net(leg, chain.at(turn + 1)));
  return chains;
}

/** A loss falls on the last vehicles. */
function legsOf(dispatch: Dispatch): Leg[] {
  let { lost } = dispatch;
  const legs = (dispatch.manifests ?? []).toReversed().map((manifest) => {
    const brought = lost ? loadWithout(manifest.load, lost) : manifest.load;
    lost &&= loadWithout(lost, manifest.load);
    return { dispatch, manifest, loaded: manifest.load, brought, unloads: [], kept: {} };
  });
  return legs.reverse();
}

function net(leg: Leg, next: Leg | undefined): void {
  const { unloads, aboard } = recordedUnloads(leg);
  const off = loadWithout(aboard, next?.loaded);
  leg.unloads = unloads.with(0, { load: isEmptyLoad(unloads[0].load) ? off : sumOfLoads([unloads[0].load, off]) });
  leg.kept = loadWithout(aboard, off);
  if (next) next.loaded = loadWithout(next.loaded, leg.kept);
}

/** The `unloads` that a leg's manifest states, as far as their cargo came, and what they leave aboard. */
export function recordedUnloads({ manifest, brought }: Leg): { unloads: Unload[]; aboard: Load } {
  const unloads: Unload[] = [{ load: {} }];
  let aboard = brought;
  for (const { at, load } of manifest.unloads ?? []) {
    const rest = loadWithout(aboard, load);
    if (at === undefined) unloads[0].load = sumOfLoads([unloads[0].load, loadWithout(aboard, rest)]);
    else unloads.push({ at, load: loadWithout(aboard, rest) });
    aboard = rest;
  }
  return { unloads, aboard };
}

/** Gives what a dispatch loads and unloads. One that is not among these legs does so with all its cargo. */
export function handlingOf(chains: readonly (readonly Leg[])[]): (dispatch: Dispatch) => Handling {
  const handlings = new Map<string, Handling>();
  for (const leg of chains.flat()) {
    const other = handlings.get(leg.dispatch.id);
    handlings.set(
      leg.dispatch.id,
      other ? { loaded: sumOfLoads([other.loaded, leg.loaded]), unloads: [...other.unloads, ...leg.unloads] } : leg,
    );
  }
  return ({ id, load, lost, found }) => {
    const handling = handlings.get(id) ?? { loaded: load, unloads: [{ load: loadWithout(load, lost) }] };
    return found ? { loaded: handling.loaded, unloads: [...handling.unloads, { load: found }] } : handling;
  };
}

/** The dispatches with the `unloads` of some of their legs set, or taken off. Those that stay as they are keep their identity. */
export function withUnloads(
  dispatches: readonly Dispatch[],
  records: ReadonlyMap<Leg, Unload[] | undefined>,
): Dispatch[] {
  const restated = new Map<Manifest, Manifest>();
  for (const [{ manifest }, stated] of records) {
    const { unloads: earlier, ...bare } = manifest;
    const unloads = stated?.filter(({ load }) => !isEmptyLoad(load));
    if (JSON.stringify(unloads) !== JSON.stringify(earlier))
      restated.set(manifest, { ...bare, ...(unloads && { unloads }) });
  }
  return dispatches.map((dispatch) =>
    restated.size && dispatch.manifests?.some((manifest) => restated.has(manifest))
      ? { ...dispatch, manifests: dispatch.manifests.map((manifest) => restated.get(manifest) ?? manifest) }
      : dispatch,
  );
}
