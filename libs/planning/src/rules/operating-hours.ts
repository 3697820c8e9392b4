import { Drive } from './drives.js';
import { withRow } from './lifting.js';
import { type BanRule, gapsBetween } from './rule.js';
import { plural } from './wording.js';

/** Rule 12: a leg lies within one span of its type's `operatingHours`, or halts between spans for as long as its lane says. */
export const operatingHours: BanRule<'operating-hours'> = {
  name: 'operating-hours',
  kind: 'operating-hours',
  recurs: ({ rig, hours }, catalog) => Drive.of(catalog, rig.vehicleType, hours)?.key ?? '',
  bans(lane, catalog) {
    const travel = Drive.of(catalog, lane.rig.vehicleType, lane.hours)?.travel;
    if (!travel) return [];
    const allowed = travel.changes
      .filter((from) => travel.at(from) === lane.travel)
      .map((from) => ({ from, until: travel.nextChange(from) }));
    return gapsBetween(allowed, lane);
  },
  refusal: ({ link, rig }) => `the operating hours of a ${rig.vehicleType.id} do not allow link ${link.id} then`,
  obstacle: ({ rig }) => ({ kind: 'operating-hours', vehicleType: rig.vehicleType.id }),
  sentence({ vehicleType }, period, words) {
    const { operatingHours = [] } = words.catalog.scenario.vehicleTypes.find(({ id }) => id === vehicleType) ?? {};
    const lack = operatingHours.every(isByDay) ? 'daylight' : 'working time';
    return `There is not enough ${lack} for the trip on ${words.period(period)}: the operating hours of a ${vehicleType} are ${operatingHours.join(' and ')}.`;
  },
  remedy: ({ vehicleType }) => `Running ${plural(vehicleType)} day and night`,
  lift: (conditions, { vehicleType }) =>
    withRow(conditions, 'vehicleTypes', vehicleType, () => ({ operatingHours: undefined })),
};

function isByDay(span: string): boolean {
  const [opens, closes] = span.split('-');
  return '04:00' <= opens && opens < closes && closes <= '21:00';
}
