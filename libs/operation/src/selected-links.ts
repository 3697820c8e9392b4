import { type Link, type Scenario, selectLinks, type Selector, selectsRoads } from '#domain';
import { linksOver, openRoads } from '#roads';

/** What selectors match. Links are given by id. */
export interface Selection {
  /** The road segments, in a scenario that has roads. */
  segments(selector: Selector): readonly number[];
  /** The links whose usual route uses those segments. They may have a way round. */
  routed(selector: Selector): string[];
  /** The other links, which are closed or changed as a whole. */
  whole(selector: Selector): string[];
  /** Both kinds. */
  links(selector: Selector): string[];
}

// The news is folded again for every event, and matching an area against every link is the slow part.
const matched = new WeakMap<
  Selector,
  { scenario: Scenario; segments: readonly number[]; whole: string[]; routed?: string[] }
>();

const idsOf = (links: Link[]) => links.map(({ id }) => id);

/** `grown` is the scenario with what events have added and corrected. A closed area closes those links as they are now. */
export function linkSelector(scenario: Scenario, grown: Scenario): Selection {
  const moved = new Set(grown.nodes.flatMap((node, row) => (node === scenario.nodes[row] ? [] : [node.id])));
  const altered = grown.links.filter(
    (link, row) => link !== scenario.links[row] || moved.has(link.from) || moved.has(link.to),
  );
  const [alteredIds, offRoads] = [altered, altered.filter(({ routedForKg }) => routedForKg === undefined)].map(
    (links) => new Set(idsOf(links)),
  );
  const roadsFor = (selector: Selector) =>
    scenario.roads && selectsRoads(selector) ? openRoads(scenario.roads) : undefined;
  const matchOf = (selector: Selector) => {
    let known = matched.get(selector);
    if (known?.scenario === scenario) return known;
    const roads = roadsFor(selector);
    const part = roads ? { ...scenario, links: scenario.links.filter((link) => !roads.routed(link)) } : scenario;
    known = { scenario, segments: roads?.select(selector) ?? [], whole: idsOf(selectLinks(part, selector)) };
    matched.set(selector, known);
    return known;
  };
  const wholeAmongAltered = (selector: Selector) => {
    const roads = roadsFor(selector);
    return idsOf(selectLinks({ ...grown, links: altered.filter((link) => !roads?.routed(link)) }, selector));
  };
  const whole = (selector: Selector) =>
    altered.length
      ? [...matchOf(selector).whole.filter((id) => !alteredIds.has(id)), ...wholeAmongAltered(selector)]
      : matchOf(selector).whole;
  const routed = (selector: Selector) => {
    const [match, roads] = [matchOf(selector), roadsFor(selector)];
    match.routed ??= roads ? idsOf(linksOver(roads, scenario.links, match.segments)) : [];
    return offRoads.size ? match.routed.filter((id) => !offRoads.has(id)) : match.routed;
  };
  return {
    segments: (selector) => (scenario.roads ? matchOf(selector).segments : []),
    routed,
    whole,
    links: (selector) => [...whole(selector), ...routed(selector)],
  };
}
