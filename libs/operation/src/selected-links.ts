import { type Scenario, selectLinks, type Selector } from '#domain';

/** The ids of the links that a selector matches. */
export type SelectLinks = (selector: Selector) => string[];

// The news is folded again for every event, and matching an area against every link is the slow part.
const matched = new WeakMap<Selector, { scenario: Scenario; links: string[] }>();

/** `grown` is the scenario with the nodes and links that events have added. A closed area closes those too. */
export function linkSelector(scenario: Scenario, grown: Scenario): SelectLinks {
  const additions = { ...grown, links: grown.links.slice(scenario.links.length) };
  const idsIn = (part: Scenario, selector: Selector) => selectLinks(part, selector).map(({ id }) => id);
  return (selector) => {
    let known = matched.get(selector);
    if (known?.scenario !== scenario) matched.set(selector, (known = { scenario, links: idsIn(scenario, selector) }));
    return additions.links.length ? [...known.links, ...idsIn(additions, selector)] : known.links;
  };
}
