import {
  type Conditions,
  type Contact,
  type Dispatch,
  type DirectoryEntry,
  InputError,
  partyKey,
  rosterOf,
  unknownName,
} from '#domain';
import type { Caller } from '#service';

// A count can stand for "no limit". Beyond this, a fleet's vehicles are listed once a plan uses them.
const MOST_LISTED = 200;

/** Every fleet, vehicle and place that can have a contact. */
export function directoryOf({ scenario, fleetChanges }: Conditions, dispatches: readonly Dispatch[]): DirectoryEntry[] {
  const fleets = scenario.fleets.flatMap((fleet) => {
    const counts = (fleetChanges.get(fleet.id) ?? []).map((change) => ('count' in change ? change.count : 0));
    const size = Math.max(fleet.vehicles?.length ?? 0, Math.min(MOST_LISTED, Math.max(fleet.count, ...counts)));
    const used = dispatches.flatMap((one) => (one.fleet === fleet.id ? (one.manifests ?? []) : []));
    const vehicles = new Set([...rosterOf(fleet, size), ...used.map(({ vehicle }) => vehicle)]);
    return [
      { fleet: fleet.id, label: fleet.id },
      ...[...vehicles].map((vehicle) => ({ fleet: fleet.id, vehicle, label: vehicle })),
    ];
  });
  return [...fleets, ...scenario.nodes.map(({ id, name }) => ({ node: id, label: name || id }))];
}

/** Refuses a contact for a place, fleet or vehicle that the operation lacks. */
export function contactChecker(directory: DirectoryEntry[]): (contact: Contact) => Contact {
  const known = new Set(directory.map(partyKey));
  return (contact) => {
    if (known.has(partyKey(contact))) return contact;
    const { node, fleet, vehicle } = contact;
    const field = node !== undefined ? 'node' : known.has(partyKey({ fleet })) ? 'vehicle' : 'fleet';
    const names = directory.flatMap((entry) =>
      field === 'vehicle' && entry.fleet !== fleet ? [] : (entry[field] ?? []),
    );
    throw InputError.at(field, unknownName(field, { node, fleet, vehicle }[field] ?? '', names));
  };
}

/** Roles and fields are named as allowed, so that one which is added later shows nothing. */
export function contactsFor({ role }: Caller, contacts: Contact[]): Contact[] {
  if (role === 'dispatcher' || role === 'admin') return contacts;
  return contacts.map(({ node, fleet, vehicle, name, language }) => ({ node, fleet, vehicle, name, language }));
}
