import { type Dispatch, type Load, loadWithout, type Manifest, sumOfLoads } from '#domain';

export const isEmpty = (load: Load) => !Object.keys(load).length;

/**
 * A dispatch with the load that it really had. What is missing comes off the last vehicles, and one that is left empty
 * stays at home. What is extra is put down to the first.
 */
export function withLoad(dispatch: Dispatch, load: Load): Dispatch {
  let missing = loadWithout(dispatch.load, load);
  const extra = loadWithout(load, dispatch.load);
  if (isEmpty(missing) && isEmpty(extra)) return dispatch;
  const correct = (hold: { load: Load }, isFirst: boolean) => {
    const kept = loadWithout(hold.load, missing);
    missing = loadWithout(missing, hold.load);
    return { load: isFirst ? sumOfLoads([kept, extra]) : kept };
  };
  const fromTheLast = <Part extends { load: Load }>(parts: Part[], change: (part: Part, isFirst: boolean) => Part) =>
    parts
      .toReversed()
      .map((part, turn) => change(part, turn === parts.length - 1))
      .filter((part) => !isEmpty(part.load))
      .reverse();
  const manifests = fromTheLast(dispatch.manifests ?? [], (manifest, isFirst): Manifest => {
    if (!manifest.containers) return { ...manifest, ...correct(manifest, isFirst) };
    const containers = fromTheLast(manifest.containers, (box, isFirstBox) => correct(box, isFirst && isFirstBox));
    return { ...manifest, load: sumOfLoads(containers.map((box) => box.load)), containers };
  });
  return withManifests(dispatch, manifests, load);
}

/** A dispatch without some of its vehicles, and without what they carry. */
export function withoutVehicles(dispatch: Dispatch, vehicles: ReadonlySet<string>): Dispatch {
  const manifests = dispatch.manifests?.filter(({ vehicle }) => !vehicles.has(vehicle)) ?? [];
  return withManifests(dispatch, manifests, sumOfLoads(manifests.map(({ load }) => load)));
}

function withManifests(dispatch: Dispatch, manifests: Manifest[], load: Load): Dispatch {
  const containers = manifests.reduce((sum, manifest) => sum + (manifest.containers?.length ?? 0), 0);
  return { ...dispatch, load, manifests, vehicles: manifests.length, ...(containers && { containers }) };
}
