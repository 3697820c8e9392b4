import type { Manifest } from '../plan.js';
import { type Audit, type Cargo, grouped, less } from './audit.js';
import type { Trip } from './trips.js';

/** One vehicle's part in a dispatch of a `tour` or `free` fleet. */
export interface Leg {
  trip: Trip;
  manifest: Manifest;
  /** What it leaves with, and what of that is not lost on the way. */
  cargo: Cargo;
  brought: Cargo;
  /** Whether cargo stayed aboard from the leg before, and whether the load changed between the two. */
  keptCargo: boolean;
  changedLoad: boolean;
}

/** Each routed vehicle's legs, in the order in which it drives them. */
export function chainsOf(audit: Audit, trips: Trip[]): Leg[][] {
  const routed = trips.filter((trip) => trip.routed).sort((a, b) => a.depart - b.depart);
  return [...grouped(routed, (trip) => trip.fleet).values()].flatMap((own) => {
    const legs = own.flatMap((trip) => legsOf(audit, trip));
    return [...grouped(legs, (leg) => leg.manifest.vehicle).values()];
  });
}

/** A loss falls on the last vehicles. */
function legsOf(audit: Audit, trip: Trip): Leg[] {
  const { manifests } = trip.dispatch;
  if (!manifests) {
    audit.fault(trip.name, `fleet ${trip.fleet.id} drives from place to place, so it needs manifests`);
    return [];
  }
  let lost = less(trip.cargo, trip.unloaded);
  [trip.loaded, trip.unloaded] = [[], []];
  return manifests.toReversed().map((manifest) => {
    const cargo = audit.soundLines(manifest.load);
    const brought = less(cargo, lost);
    lost = less(lost, cargo);
    return { trip, manifest, cargo, brought, keptCargo: false, changedLoad: false };
  });
}

/** Rule 10: enters in each of a vehicle's dispatches what is loaded at its start, and unloaded at its end. */
export function netLoads(audit: Audit, chain: Leg[]): void {
  let kept: Cargo = [];
  chain.forEach((leg, turn) => {
    const { trip, cargo } = leg;
    const before = turn ? chain[turn - 1] : undefined;
    trip.loaded.push(...less(cargo, kept));
    leg.keptCargo = kept.length > 0;
    leg.changedLoad = less(cargo, before?.brought ?? []).length + less(before?.brought ?? [], cargo).length > 0;
    trip.unstoppable ||= leg.keptCargo && !!before?.trip.unstoppable;
    kept = unload(audit, leg, chain.at(turn + 1)?.cargo ?? []);
  });
}

/** Returns what stays aboard for the next leg. */
function unload(audit: Audit, { trip, manifest, brought }: Leg, next: Cargo): Cargo {
  let aboard = brought;
  if (manifest.unloads && (trip.dispatch.status ?? 'planned') === 'planned')
    audit.fault(trip.name, 'it has not left, so it cannot have unloads');
  for (const { at, load } of manifest.unloads ?? []) {
    const rest = less(aboard, audit.cargo(trip.name, load));
    const period = at === undefined ? undefined : Math.max(trip.arrive, Math.ceil(audit.rules.at(at)));
    if (period === undefined) trip.unloaded.push(...less(aboard, rest));
    else trip.unloadedLater.push({ period, cargo: less(aboard, rest) });
    aboard = rest;
  }
  const off = less(aboard, next);
  trip.unloaded.push(...off);
  return less(aboard, off);
}

/** A node's `openHours`. A vehicle that is on its way cannot be kept from arriving, which is flagged. */
export function checkOpenHours({ rules, flags, faults }: Audit, trip: Trip): void {
  const { name, link, dispatch, destination, depart, arrive, departed } = trip;
  const shut = (node: string, period: number, work: string) => {
    if (period >= rules.periods || rules.isOpen(node, period)) return;
    const at = rules.timeOf(period);
    const when = departed ? `${rules.names.place(node)} on ${rules.names.time(at)}` : `${node} at ${at}`;
    const message = `${name}: it is ${work} at ${when}, outside the opening hours`;
    if (departed) flags.push({ kind: 'out-of-hours', dispatch: dispatch.id, node, at, message });
    else faults.push(message);
  };
  if (trip.loaded.length) shut(link.from, depart, 'loaded');
  if (trip.unloaded.length) shut(destination, arrive, 'unloaded');
}
