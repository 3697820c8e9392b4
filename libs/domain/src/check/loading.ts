import type { Manifest } from '../plan.js';
import type { Container } from '../scenario.js';
import { type Audit, type Cargo, exceeds, isWhole, slotsOf, total, unitsIn, volumeOf, weightOf } from './audit.js';
import { stows } from './stowing.js';
import type { Trip } from './trips.js';

/** Rule 3: the load really packs, and only a `tour` or `free` vehicle leaves empty. */
export function checkLoading(audit: Audit, trip: Trip): void {
  if (trip.departed && audit.rules.corrected) return;
  const { dispatch, name, vehicleType, cargo } = trip;
  const container = audit.rules.containers.get(dispatch.container ?? '');
  const perVehicle = container && new Map(Object.entries(vehicleType.carries ?? {})).get(container.id);
  if (trip.routed && !cargo.length && !dispatch.containers) {
    return checkManifests(audit, trip, dispatch.manifests ?? [], undefined);
  } else if (!vehicleType.carries) {
    if (dispatch.container !== undefined || dispatch.containers)
      return audit.fault(name, `a ${vehicleType.id} carries no containers`);
  } else if (!container || !perVehicle || !isWhole(dispatch.containers)) {
    return audit.fault(name, `it needs a whole number of containers that a ${vehicleType.id} carries`);
  } else if (dispatch.containers > perVehicle * dispatch.vehicles) {
    return audit.fault(name, `${dispatch.containers} containers do not fit on ${dispatch.vehicles} vehicles`);
  }
  for (const [unit] of cargo) {
    if (container?.accepts?.includes(unit.id) === false)
      audit.fault(name, `a ${container.id} does not accept ${unit.id}`);
  }
  if (!trip.routed && dispatch.vehicles > Math.min(unitsIn(cargo), container ? (dispatch.containers ?? 0) : Infinity)) {
    return audit.fault(name, 'a vehicle leaves empty');
  }
  // A leg needs manifests to name its vehicles, and they need not show its containers.
  const showsNoBoxes = trip.routed && container && !dispatch.manifests?.some(({ containers }) => containers);
  if (dispatch.manifests)
    checkManifests(audit, trip, dispatch.manifests, showsNoBoxes ? undefined : container, perVehicle);
  if ((showsNoBoxes || !dispatch.manifests) && isWhole(dispatch.vehicles))
    checkWithoutManifests(
      audit,
      { ...trip, dispatch: { ...dispatch, vehicles: Math.min(dispatch.vehicles, unitsIn(cargo)) } },
      container,
      perVehicle,
    );
}

function checkWithoutManifests(audit: Audit, trip: Trip, container: Container | undefined, perVehicle = 1): void {
  const { dispatch, vehicleType } = trip;
  const verdict = stows(trip.cargo, {
    vehicles: dispatch.vehicles,
    vehicleKg: vehicleType.maxKg ?? Infinity,
    vehicleM3: vehicleType.maxM3 ?? Infinity,
    holds: container ? (dispatch.containers ?? 0) : dispatch.vehicles,
    holdsPerVehicle: perVehicle,
    holdKg: container?.maxKg ?? Infinity,
    holdM3: container?.maxM3 ?? Infinity,
    holdSlots: container?.slots ?? Infinity,
  });
  const space = container
    ? `${dispatch.containers} containers on ${dispatch.vehicles} vehicles`
    : `${dispatch.vehicles} vehicles`;
  if (verdict === 'no') audit.fault(trip.name, `the load does not pack into ${space}`);
  if (verdict === 'undecided')
    audit.fault(trip.name, `found no way to pack the load into ${space}; give manifests that show one`);
}

function checkManifests(
  audit: Audit,
  trip: Trip,
  manifests: Manifest[],
  container: Container | undefined,
  perVehicle = 0,
): void {
  const { dispatch, name, vehicleType } = trip;
  if (manifests.length !== dispatch.vehicles)
    audit.fault(name, `${manifests.length} manifests for ${dispatch.vehicles} vehicles`);
  if (total(manifests, ({ containers = [] }) => containers.length) !== (container ? dispatch.containers : 0)) {
    audit.fault(name, 'the manifests list another number of containers');
  }
  const aboard = manifests.map(({ vehicle, load, containers = [] }) => {
    const subject = `${name}, vehicle ${vehicle}`;
    const cargo = audit.cargo(subject, load);
    if (!cargo.length && !trip.routed) audit.fault(subject, 'it leaves empty');
    if (exceeds(weightOf(cargo), vehicleType.maxKg)) audit.fault(subject, `${weightOf(cargo)} kg is over its limit`);
    if (exceeds(volumeOf(cargo), vehicleType.maxM3)) audit.fault(subject, `${volumeOf(cargo)} m³ is over its limit`);
    if (containers.length > perVehicle) audit.fault(subject, `it cannot carry ${containers.length} containers`);
    if (!container) return cargo;
    const boxes = containers.map((box) => audit.cargo(subject, box.load));
    const isOverfilled = (box: Cargo) =>
      exceeds(slotsOf(box), container.slots) ||
      exceeds(weightOf(box), container.maxKg) ||
      exceeds(volumeOf(box), container.maxM3);
    if (boxes.some(isOverfilled)) audit.fault(subject, 'a container is overfilled');
    if (!addsUpTo(boxes, cargo)) audit.fault(subject, 'its containers do not add up to its load');
    return cargo;
  });
  if (!addsUpTo(aboard, trip.cargo)) audit.fault(name, 'the manifests do not add up to its load');
}

function addsUpTo(parts: Cargo[], whole: Cargo): boolean {
  const left = new Map(whole);
  for (const [unit, count] of parts.flat()) left.set(unit, (left.get(unit) ?? 0) - count);
  return [...left.values()].every((count) => count === 0);
}
