import { byId, groupBy } from '#collections';
import { placeNames, type Link, type PartKind, type Scenario } from '#domain';

export type PartNames = (part: { kind: PartKind; id: string }) => string;

/** A link goes by its ends and its mode, and by its id too where another has the same. A road's id is its name. */
export function partNames(scenario: Scenario): PartNames {
  const [place, links] = [placeNames(scenario), byId(scenario.links)];
  const wording = ({ from, to, mode }: Link) => `${place(from)} → ${place(to)} by ${mode}`;
  const alike = groupBy(scenario.links, wording);
  return ({ kind, id }) => {
    const link = kind === 'links' && links.get(id);
    if (!link) return kind === 'hubs' ? place(id) : id;
    return alike.get(wording(link))?.length === 1 ? wording(link) : `${wording(link)} (${id})`;
  };
}
