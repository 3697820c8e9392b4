import type { Footprint } from '../loading/rig.js';
import type { Capacities } from '../network/capacities.js';
import type { Catalog } from '../network/catalog.js';
import type { Departure } from '../network/types.js';
import { dailyHours } from './daily-hours.js';
import { BAN_RULES, RESOURCE_RULES, ruleNamed } from './index.js';
import { Wording } from './wording.js';

/** Which rule keeps a pinned dispatch from leaving, in words. */
export function banOnPin(catalog: Catalog, { lane, depart }: Departure): string | undefined {
  for (const { rule, from, until } of lane.bans) {
    const refusal =
      from <= depart && depart < until && ruleNamed(BAN_RULES, rule).refusal?.(lane, new Wording(catalog));
    if (refusal) return refusal;
  }
}

/** Which resource a pinned dispatch lacks, in words. */
export function lackForPin(
  catalog: Catalog,
  capacities: Capacities,
  { lane, depart }: Departure,
  footprint: Footprint,
): string | undefined {
  for (const use of lane.uses) {
    const [wanted, spare] = [footprint[use.per], capacities.spareOf(use, depart)];
    const refusal =
      wanted > spare && ruleNamed(RESOURCE_RULES, use.rule).refusal?.(lane, { wanted, spare }, new Wording(catalog));
    if (refusal) return refusal;
  }
  if ((capacities.rosters[lane.fleet]?.spare({ lane, depart }) ?? Infinity) < footprint.vehicles)
    return dailyHours.refusal?.(lane, new Wording(catalog));
}
