import { HOUR_MS } from '#domain';
import type { Catalog } from '../network/catalog.js';
import { DrivingDays } from '../network/driving-days.js';
import { withRow } from './lifting.js';
import type { BanRule, BareLane, Periods } from './rule.js';

export const hoursOf = (fleet: string) => ({ kind: 'limit', rule: 'daily-hours', fleet }) as const;

/** Only where one dispatch drives for longer than a day allows. */
function daysExceededBy({ fleet, hours }: BareLane, catalog: Catalog): DrivingDays | undefined {
  const days = DrivingDays.of(catalog, fleet);
  return days && (days.drivesHome ? 2 : 1) * Math.round(hours * HOUR_MS) > days.mostMs ? days : undefined;
}

/**
 * A fleet's `maxHoursPerDay` bans the departures that would break it by themselves. What a vehicle's trips add up to is
 * kept by the `Roster` of shuttles, and by the scheduler of routed vehicles.
 */
export const dailyHours: BanRule<'limit'> = {
  name: 'daily-hours',
  kind: 'limit',
  singlesOut: ({ maxHoursPerDay }) => maxHoursPerDay !== undefined,
  recurs: (lane, catalog) => (daysExceededBy(lane, catalog) ? `${lane.fleet} ${lane.hours}` : ''),
  bans(lane, catalog) {
    const days = daysExceededBy(lane, catalog);
    const bans: Periods[] = [];
    for (let from = lane.first, until; days && from < lane.end; from = until) {
      const driving = days.on(lane, from);
      until =
        driving.length > 1 || lane.rig.vehicleType.operatingHours
          ? from + 1
          : days.nextAcrossMidnight(from, Math.max(lane.travel, lane.roundTrip));
      if (driving.every(([, ms]) => ms <= days.mostMs)) continue;
      const last = bans.at(-1);
      if (last?.until === from) last.until = until;
      else bans.push({ from, until });
    }
    return bans;
  },
  refusal({ fleet }, words) {
    const { id, maxHoursPerDay } = words.catalog.scenario.fleets[fleet];
    return `the ${words.vehicles(id)} may drive ${maxHoursPerDay} h a day, and too few have the hours left for it`;
  },
  obstacle: ({ fleet }, { scenario }) => hoursOf(scenario.fleets[fleet].id),
  sentence: ({ fleet = '' }, period, words) =>
    `The ${words.vehicles(fleet)} may drive ${words.fleetOf(fleet).maxHoursPerDay} h a day, which leaves too little for the trip on ${words.period(period)}.`,
  remedy: ({ fleet = '' }, words) => `Any hours a day for the ${words.vehicles(fleet)}`,
  lift: (conditions, { fleet }) => withRow(conditions, 'fleets', fleet, () => ({ maxHoursPerDay: undefined })),
};
