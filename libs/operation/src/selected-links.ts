import { type Scenario, selectLinks, type Selector } from '#domain';

// The news is folded again for every event, and matching an area against every link is the slow part.
const matched = new WeakMap<Selector, { scenario: Scenario; links: string[] }>();

export function selectedLinks(scenario: Scenario, selector: Selector): string[] {
  const known = matched.get(selector);
  if (known?.scenario === scenario) return known.links;
  const links = selectLinks(scenario, selector).map(({ id }) => id);
  matched.set(selector, { scenario, links });
  return links;
}
