import { type Dispatch, isEmptyLoad, type Load, loadWithout, type Manifest, sameLoad, sumOfLoads } from '#domain';

/** A dispatch with the load that it really had. A vehicle that is left empty stays at home. */
export function withLoad(dispatch: Dispatch, load: Load): Dispatch {
  if (sameLoad(dispatch.load, load)) return dispatch;
  const manifests = sharedOut(dispatch.manifests ?? [], load, reloaded).filter((own) => !isEmptyLoad(own.load));
  return withManifests(dispatch, manifests, load);
}

/** The same for a leg of `tour` or `free` vehicles, which drive it even if empty. */
export function withLegLoad(dispatch: Dispatch, load: Load): Dispatch {
  if (sameLoad(dispatch.load, load)) return dispatch;
  return withLegManifests(dispatch, sharedOut(dispatch.manifests ?? [], load, reloaded));
}

export function reloaded(manifest: Manifest, load: Load): Manifest {
  const { containers: boxes, ...bare } = manifest;
  const containers = sharedOut(boxes ?? [], load, (_, own) => ({ load: own })).filter((box) => !isEmptyLoad(box.load));
  return { ...bare, load, ...(containers.length > 0 && { containers }) };
}

/** What is missing comes off the last parts, and what is extra is put down to the first. */
export function sharedOut<Part extends { load: Load }>(
  parts: Part[],
  load: Load,
  refill: (part: Part, load: Load) => Part,
): Part[] {
  const planned = sumOfLoads(parts.map((part) => part.load));
  let missing = loadWithout(planned, load);
  const refilled = parts.toReversed().map((part, turn) => {
    const kept = loadWithout(part.load, missing);
    missing = loadWithout(missing, part.load);
    return refill(part, turn === parts.length - 1 ? sumOfLoads([kept, loadWithout(load, planned)]) : kept);
  });
  return refilled.reverse();
}

/** A dispatch without some of its vehicles, and without what they carry. */
export function withoutVehicles(dispatch: Dispatch, vehicles: ReadonlySet<string>): Dispatch {
  return withManifests(dispatch, dispatch.manifests?.filter(({ vehicle }) => !vehicles.has(vehicle)) ?? []);
}

/** An empty leg has no container. */
export function withLegManifests(dispatch: Dispatch, manifests: Manifest[]): Dispatch {
  const leg = withManifests(dispatch, manifests);
  if (leg.lost) leg.lost = loadWithout(leg.load, loadWithout(leg.load, leg.lost));
  if (manifests.some(({ containers }) => containers?.length)) return leg;
  delete leg.container;
  delete leg.containers;
  return leg;
}

export function withManifests(
  dispatch: Dispatch,
  manifests: Manifest[],
  load = sumOfLoads(manifests.map((own) => own.load)),
): Dispatch {
  const containers = manifests.reduce((sum, manifest) => sum + (manifest.containers?.length ?? 0), 0);
  return { ...dispatch, load, manifests, vehicles: manifests.length, ...(containers && { containers }) };
}
