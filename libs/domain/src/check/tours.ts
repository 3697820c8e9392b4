import { type Audit, exceeds, grouped } from './audit.js';
import type { Leg } from './stops.js';
import { checkRoster } from './vehicles.js';
import { flagMismatch } from './whereabouts.js';

/** Rules 8, 10 and 13: each leg leaves from where the last one ended, once the vehicle is there and has stood. */
export function checkChain(audit: Audit, chain: Leg[]): void {
  const { fleet, vehicleType } = chain[0].trip;
  // The legs before one that left in settled history are not at hand.
  const { depart: began, link: firstLink } = chain[0].trip;
  let [here, since] = [audit.isSettled(audit.rules.ms(began)) ? firstLink.from : fleet.base, -Infinity];
  for (const { trip, manifest, changedLoad } of chain) {
    const { name, link } = trip;
    const depart = Math.max(trip.depart, trip.reported ? Math.ceil(audit.rules.inPeriods(trip.exact.leftBy)) : 0);
    const standing = changedLoad && !trip.departed ? audit.rules.standing(vehicleType) : 0;
    let problem: string | undefined;
    if (depart < since) problem = `is still on its way to ${here}`;
    else if (link.from !== here) problem = `is at ${here}, not at ${link.from}`;
    else if (depart < since + standing) problem = `has not stood at ${here} for its ${vehicleType.stopMinutes} minutes`;
    if (problem && trip.reported)
      flagMismatch(audit, trip, `it was reported, but by the plan its vehicle ${manifest.vehicle} ${problem}`);
    else if (problem) audit.fault(name, `vehicle ${manifest.vehicle} ${problem}`);
    [here, since] = [trip.destination, trip.arrive];
  }
  let first = 0;
  chain.forEach(({ trip }, turn) => {
    if (trip.destination !== fleet.base && turn < chain.length - 1) return;
    checkTour(audit, chain.slice(first, turn + 1));
    first = turn + 1;
  });
}

/** The legs from leaving the base until back. Once the first has left, what cannot be kept to is flagged. */
function checkTour(audit: Audit, legs: Leg[]): void {
  const [{ trip: first, manifest }, last] = [legs[0], legs[legs.length - 1]];
  const { fleet, dispatch } = first;
  const { destination, arrive } = last.trip;
  const breaks = (kind: 'stranded' | 'long-trip', problem: string, node?: string) => {
    const subject = `vehicle ${manifest.vehicle}`;
    if (!first.departed) return audit.fault(`${subject} of fleet ${fleet.id}`, problem);
    const at = kind === 'stranded' ? audit.rules.timeOf(arrive) : dispatch.depart;
    const id = kind === 'stranded' ? last.trip.dispatch.id : dispatch.id;
    audit.flags.push({ kind, dispatch: id, ...(node && { node }), at, message: `${subject}: ${problem}` });
  };
  const { names } = audit.rules;
  const left = first.departed ? names.time(dispatch.depart) : dispatch.depart;
  // One that never arrives is flagged as held up.
  if (arrive >= audit.rules.periods) return;
  const isAway = destination !== fleet.base;
  if (isAway && fleet.movement === 'tour')
    breaks(
      'stranded',
      `it stays at ${names.place(destination)}, and does not get home to ${names.place(fleet.base)}`,
      destination,
    );
  const hours = (arrive - first.depart) * audit.rules.periodHours;
  if (exceeds(hours, fleet.maxTripHours))
    breaks('long-trip', `its trip from ${left} takes ${hours} h, and may take ${fleet.maxTripHours}`);
  const stops = legs.slice(1).filter((leg) => leg.changedLoad).length + Number(isAway && last.brought.length > 0);
  if (stops > (fleet.maxStops ?? Infinity))
    breaks('long-trip', `its trip from ${left} has ${stops} stops, and may have ${fleet.maxStops}`);
}

/** A fleet's strength binds where a vehicle takes up new work. One that is under way, or still loaded, finishes. */
export function checkRoutedFleets(audit: Audit, chains: Leg[][]): void {
  const { rules } = audit;
  for (const [fleet, own] of grouped(chains, ([{ trip }]) => trip.fleet)) {
    const most = rules.greatestCount(fleet);
    const unused = own.filter(([{ trip }]) => !trip.departed);
    if (own.length > most && unused.length)
      audit.fault(`fleet ${fleet.id}`, `${own.length} vehicles are used, but it has ${most}`);
    for (const [{ trip, manifest }] of unused) checkRoster(audit, trip, manifest.vehicle);

    const starts = own
      .flat()
      .filter(({ trip, keptCargo }) => !keptCargo && (fleet.movement === 'free' || trip.link.from === fleet.base));
    for (const together of grouped(starts, ({ trip }) => rules.strengthSince(fleet, trip.depart)).values()) {
      const { count, grounded } = rules.strength(fleet, together[0].trip.depart);
      const planned = together.filter(({ trip }) => !trip.departed);
      const used = new Set(planned.map(({ manifest }) => manifest.vehicle)).size;
      if (used > count && own.length <= most)
        audit.fault(`fleet ${fleet.id}`, `${used} vehicles set out while it has ${count}`);
      for (const { trip, manifest } of together.filter((leg) => grounded.includes(leg.manifest.vehicle))) {
        const { vehicle } = manifest;
        if (!trip.departed)
          audit.fault(`fleet ${fleet.id}`, `vehicle ${vehicle} is not available at ${trip.dispatch.depart}`);
        else if (!trip.reported)
          flagMismatch(audit, trip, `it is taken to have left, but its vehicle ${vehicle} was out of service`);
      }
    }
  }
}
