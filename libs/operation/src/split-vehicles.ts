import { groupBy } from '#collections';
import {
  type Conditions,
  type Dispatch,
  isEmptyLoad,
  loadWithout,
  type Manifest,
  routedFleets,
  splitId,
  sumOfLoads,
} from '#domain';
import type { Progress } from './operation.js';
import { withLegManifests, withManifests } from './reload.js';

/** Makes a dispatch of its own of each vehicle that reports set apart, so that it can meet a fate of its own. */
export function withVehiclesSplit({ reports, scenario }: Conditions, progress: Progress): Progress {
  const { departed, future, withdrawn = [] } = progress;
  const splits = [...reports].flatMap(([id, { split }]) => (split ? [{ id, ...split }] : []));
  if (!splits.length) return progress;
  const listed = new Set([...departed.map(({ dispatch }) => dispatch), ...withdrawn].map(({ id }) => id));
  const wanted = groupBy(
    splits.filter(({ id }) => !listed.has(id)),
    ({ from }) => from,
  );
  if (!wanted.size) return progress;
  const routed = routedFleets(scenario);
  const divided = (dispatch: Dispatch): Dispatch[] => {
    const { manifests = [] } = dispatch;
    const idOf = ({ vehicle }: Manifest) => wanted.get(dispatch.id)?.find((one) => one.vehicle === vehicle)?.id;
    const isLeg = routed.has(dispatch.fleet);
    const parts = manifests.flatMap((manifest) => {
      const id = idOf(manifest);
      return id ? [{ ...partOf(dispatch, [manifest], isLeg), id, splitFrom: dispatch.id }] : [];
    });
    if (!parts.length) return [dispatch];
    const rest = manifests.filter((manifest) => !idOf(manifest));
    return rest.length ? [partOf(dispatch, rest, isLeg), ...parts] : parts;
  };
  return {
    ...progress,
    departed: departed.flatMap((one) => divided(one.dispatch).map((dispatch) => ({ ...one, dispatch }))),
    future: { ...future, dispatches: future.dispatches.flatMap(divided) },
    withdrawn: withdrawn.flatMap(divided),
  };
}

/** The vehicles that a dispatch is now taken to have left without, each by itself. A report may yet show that one ran. */
export function vehiclesLeftOut(earlier: Dispatch, rest: Dispatch | undefined, isLeg: boolean): Dispatch[] {
  const [{ id }, manifests = []] = [earlier, rest?.manifests];
  return (earlier.manifests ?? [])
    .filter(({ vehicle }) => !manifests.some((own) => own.vehicle === vehicle))
    .map((manifest) => ({ ...partOf(earlier, [manifest], isLeg), id: splitId(id, manifest.vehicle), splitFrom: id }));
}

/** A loss stays where it fell: on the last vehicles. */
function partOf(dispatch: Dispatch, manifests: Manifest[], isLeg: boolean): Dispatch {
  let rest = dispatch.lost ?? {};
  const losses = (dispatch.manifests ?? []).toReversed().map((manifest) => {
    const before = rest;
    rest = loadWithout(rest, manifest.load);
    return manifests.includes(manifest) ? loadWithout(before, rest) : {};
  });
  const part = (isLeg ? withLegManifests : withManifests)(dispatch, manifests);
  part.lost = sumOfLoads(losses);
  if (isEmptyLoad(part.lost)) delete part.lost;
  return part;
}
