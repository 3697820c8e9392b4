import { termsAt } from '#domain';
import type { BanRule } from './rule.js';

/** A link's `maxGrossKg` keeps heavier vehicle types off it, whatever they have aboard. */
export const weightLimit: BanRule = {
  name: 'weight-limit',
  bans({ link, rig, first, end }, catalog) {
    const { grossKg } = rig.vehicleType;
    if (grossKg === undefined) return [];
    // A lane ends where its link's terms change.
    const { maxGrossKg = Infinity } = termsAt(catalog.problem.conditions, link, catalog.startOf(first));
    return grossKg > maxGrossKg ? [{ from: first, until: end }] : [];
  },
  refusal: ({ link, rig }) => `a ${rig.vehicleType.id} is too heavy for link ${link.id}`,
  obstacle({ link, rig }) {
    const { id, grossKg = 0 } = rig.vehicleType;
    return { kind: 'weight-limit', link: link.id, vehicleType: id, grossKg };
  },
};
