import { sumOf } from '#collections';
import { strengthAt } from '#domain';
import type { Trip } from '../network/catalog.js';
import { Timeline } from '../network/timeline.js';
import { Drive } from './drives.js';
import { restated, withRow } from './lifting.js';
import type { ResourceRule } from './rule.js';

/** Rules 2 and 11: whenever a vehicle leaves, no more of its fleet are out than it has. A hired one counts for a period. */
export const fleetSize: ResourceRule<'fleet-busy'> = {
  name: 'fleet-size',
  kind: 'fleet-busy',
  use({ fleet, routed, roundTrip, travel, hours, rig }, catalog) {
    if (routed) return undefined;
    const drive = catalog.scenario.fleets[fleet].movement !== 'hired' && Drive.of(catalog, rig.vehicleType, hours);
    const spanAt = drive
      ? (depart: number) => Math.max(roundTrip, drive.freeAgain(depart + travel) - depart)
      : undefined;
    return { owner: fleet, per: 'vehicles', offset: 0, span: roundTrip, spanAt };
  },
  capacity(owner, catalog) {
    const { conditions } = catalog.problem;
    const fleet = catalog.scenario.fleets[owner];
    const underWay = catalog.underWay
      .filter(({ dispatch }) => dispatch.fleet === fleet.id)
      .map((trip) => (fleet.movement === 'hired' ? { ...trip, back: trip.depart + 1 } : trip));
    const changes = [
      ...catalog.edgesOf(conditions.fleetChanges.get(fleet.id)),
      ...underWay.flatMap(({ depart, back }) => [depart, back]),
    ];
    return Timeline.of(changes, (period) => {
      const { count, grounded } = strengthAt(conditions, fleet, catalog.startOf(period));
      // A vehicle that was grounded on its trip is already missing from the count.
      const counted = ({ dispatch }: Trip) =>
        dispatch.vehicles - (dispatch.manifests?.filter(({ vehicle }) => grounded.has(vehicle)).length ?? 0);
      return count - sumOf(underWay, (trip) => (trip.depart <= period && period < trip.back ? counted(trip) : 0));
    });
  },
  refusal({ fleet }, { wanted, spare }, { catalog }) {
    const { id } = catalog.scenario.fleets[fleet];
    return spare
      ? `it needs ${wanted} of fleet ${id}, which has ${spare} free`
      : `fleet ${id} has no vehicle free for it`;
  },
  obstacle: ({ fleet }, { scenario }) => ({ kind: 'fleet-busy', fleet: scenario.fleets[fleet].id }),
  sentence(obstacle, period, words) {
    const { catalog } = words;
    const { conditions, past } = catalog.problem;
    const fleet = words.fleetOf(obstacle.fleet);
    const [time, when, isHired] = [catalog.startOf(period), words.period(period), fleet.movement === 'hired'];
    const lost = sumOf(isHired ? [] : past.dispatches, (trip) =>
      trip.fleet === fleet.id && trip.status === 'lost' && Date.parse(trip.depart) < time ? trip.vehicles : 0,
    );
    const count = strengthAt(conditions, fleet, time).count - lost;
    const [type, base] = [fleet.vehicleType, words.place(fleet.base)];
    if (count < 1) return `No ${type} at ${base} is in service on ${when}${lost ? `, after the loss of ${lost}` : ''}.`;
    const all = `${count === 2 ? 'Both' : `All ${count}`} ${words.vehicles(fleet.id)} are`;
    return `${count === 1 ? `The only ${type} at ${base} is` : all} ${isHired ? 'already hired' : 'out or booked'} on ${when}.`;
  },
  remedy(obstacle, words) {
    const { vehicleType, base } = words.fleetOf(obstacle.fleet);
    return `One more ${vehicleType} at ${words.place(base)}`;
  },
  lift: (conditions, { fleet }) => ({
    ...withRow(conditions, 'fleets', fleet, ({ count }) => ({ count: count + 1 })),
    fleetChanges: restated(conditions.fleetChanges, fleet, (one) =>
      'count' in one ? { ...one, count: one.count + 1 } : one,
    ),
  }),
};
