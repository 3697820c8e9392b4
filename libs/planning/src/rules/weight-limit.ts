import { type LinkTerms, type Scenario, termsAt } from '#domain';
import { restated, withRow } from './lifting.js';
import type { BanRule } from './rule.js';
import { capital } from './wording.js';

const tonnes = (kg: number) => `${Number((kg / 1000).toFixed(3))} t`;

/** A link's `maxGrossKg` keeps heavier vehicle types off it, whatever they have aboard. */
export const weightLimit: BanRule<'weight-limit'> = {
  name: 'weight-limit',
  kind: 'weight-limit',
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
  sentence({ link, vehicleType, grossKg }, period, words) {
    const { catalog } = words;
    const { maxGrossKg = Infinity } = termsAt(catalog.problem.conditions, words.linkOf(link), catalog.startOf(period));
    return `${capital(words.link(link))} takes ${tonnes(maxGrossKg)}, and a ${vehicleType} weighs ${tonnes(grossKg)}.`;
  },
  remedy: ({ link, grossKg }, words) => `Allowing ${tonnes(grossKg)} on ${words.link(link)}`,
  lift(conditions, obstacle) {
    const raised = ({ maxGrossKg }: Partial<LinkTerms>) =>
      maxGrossKg === undefined ? {} : { maxGrossKg: Math.max(maxGrossKg, obstacle.grossKg) };
    return withWaysBack(conditions.scenario, obstacle).reduce(
      (lifted, link) => ({
        ...withRow(lifted, 'links', link, raised),
        linkChanges: restated(lifted.linkChanges, link, (one) => ({
          ...one,
          terms: { ...one.terms, ...raised(one.terms) },
        })),
      }),
      conditions,
    );
  },
};

/** A touring vehicle crosses a weak bridge on its way home too. */
function withWaysBack(
  { links, fleets }: Scenario,
  { link, vehicleType }: { link: string; vehicleType: string },
): string[] {
  const out = links.find(({ id }) => id === link);
  const returns = fleets.some((fleet) => fleet.vehicleType === vehicleType && fleet.movement === 'tour');
  const back = links.filter(
    ({ from, to, mode }) => returns && from === out?.to && to === out.from && mode === out.mode,
  );
  return [link, ...back.map(({ id }) => id)];
}
