import {
  type Dispatch,
  type Leg,
  legsByVehicle,
  type Load,
  loadWithout,
  sameLoad,
  type Scenario,
  sumOfLoads,
  type Unload,
  withUnloads,
} from '#domain';
import { dispatchesOf, type Operation, type Progress } from './operation.js';
import { cameOff, unloadedLater } from './receipts.js';

/** Finds the same leg in another version of the dispatches, with the leg that follows it there. */
export type LegFinder = (leg: Pick<Leg, 'dispatch' | 'manifest'>) => (Leg & { next?: Leg }) | undefined;

export function legFinder(chains: readonly Leg[][]): LegFinder {
  const places = new Map<string, [chain: Leg[], turn: number][]>();
  for (const chain of chains)
    chain.forEach(({ dispatch: { id } }, turn) => places.set(id, [...(places.get(id) ?? []), [chain, turn]]));
  return ({ dispatch, manifest }) => {
    const [chain, turn = 0] =
      places.get(dispatch.id)?.find(([[first]]) => first.manifest.vehicle === manifest.vehicle) ?? [];
    return chain && { ...chain[turn], next: chain.at(turn + 1) };
  };
}

/** What stays aboard after a leg that may have brought less than was planned. A receipt says what came off. */
export function keptAfter(planned: Leg, real: Leg): Load {
  const { dispatch } = real;
  if (dispatch.receipt)
    return loadWithout(
      real.brought,
      sumOfLoads([cameOff(dispatch), ...unloadedLater(dispatch).map(({ load }) => load)]),
    );
  return loadWithout(planned.kept, loadWithout(planned.brought, real.brought));
}

/**
 * By rule 10 a standing vehicle's next leg says what it kept. Where that leg is gone or no longer fits, the last one
 * records what it unloaded, so that the rest stays aboard for the next plan.
 */
export function keepingCargoAboard(
  scenario: Scenario,
  departed: Progress['departed'],
  future: readonly Dispatch[],
  asPlanned: LegFinder,
): Progress['departed'] {
  const past = departed.map(({ dispatch }) => dispatch);
  const hasLeft = new Set(past);
  const records = new Map<Leg, Unload[]>();
  for (const chain of legsByVehicle(scenario, [...past, ...future])) {
    const last = chain.findLast(({ dispatch }) => hasLeft.has(dispatch));
    const planned = last && !last.manifest.unloads && asPlanned(last);
    if (!planned) continue;
    const kept = keptAfter(planned, last);
    if (!sameLoad(kept, last.kept)) records.set(last, [{ load: loadWithout(last.brought, kept) }]);
  }
  return records.size
    ? withUnloads(past, records).map((dispatch, turn) => ({ ...departed[turn], dispatch }))
    : departed;
}

/** An operation from whose plan some legs have been dropped since an earlier one. */
export function withCargoKept(earlier: Operation, operation: Operation): Operation {
  const { conditions, progress } = operation;
  const asPlanned = legFinder(legsByVehicle(conditions.scenario, dispatchesOf(earlier)));
  const departed = keepingCargoAboard(conditions.scenario, progress.departed, progress.future.dispatches, asPlanned);
  return { ...operation, progress: { ...progress, departed } };
}
