import type { Link, Scenario } from '../../scenario.js';
import type { Finding } from '../input-error.js';
import { Drives } from './drives.js';
import { fleetFindings, tourLimitFindings } from './fleets.js';
import { linkFindings, unreachableHours } from './links.js';
import { noticeFindings } from './notice.js';
import { spanFindings } from './spans.js';

export { spanFindings, tourLimitFindings };

/**
 * The settings of movements and working hours that can never work. Closures, weight limits and the number of vehicles
 * are no such settings, since news can change them. `written` are the links in the rows of the user's file.
 */
export function unworkableSettings(scenario: Scenario, written: readonly Link[]): Finding[] {
  const { vehicleTypes, nodes, fleets } = scenario;
  const own = [
    ...noticeFindings(scenario),
    ...vehicleTypes.flatMap(({ operatingHours, halts }, row) => [
      ...spanFindings(scenario, operatingHours, `vehicleTypes[${row}].operatingHours`),
      ...(halts === false && !operatingHours
        ? [{ field: `vehicleTypes[${row}].halts`, message: 'has no effect without operatingHours', fatal: false }]
        : []),
    ]),
    ...nodes.flatMap(({ openHours }, row) => spanFindings(scenario, openHours, `nodes[${row}].openHours`)),
    ...fleets.flatMap((fleet, row) => tourLimitFindings(fleet, `fleets[${row}]`)),
  ];
  const isPlain =
    vehicleTypes.every(({ operatingHours }) => !operatingHours) &&
    nodes.every(({ openHours }) => !openHours) &&
    fleets.every(({ movement = 'shuttle' }) => movement === 'shuttle');
  // What follows from a fatal span would only repeat it for every link.
  if (isPlain || own.some(({ fatal }) => fatal)) return own;
  const drives = new Drives(scenario);
  return [...own, ...linkFindings(drives, written), ...fleetFindings(drives), ...unreachableHours(drives)];
}
