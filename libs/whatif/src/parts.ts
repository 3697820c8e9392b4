import type { Link, PartKind, Scenario, Selector } from '#domain';

/** Something that the network can lose: one link, a node that cargo can leave, or a road or bridge named in `via`. */
export interface Part {
  kind: PartKind;
  id: string;
  selector: Selector;
  links: Link[];
}

export function partsOf(scenario: Scenario, kind: PartKind, mode?: string): Part[] {
  const links = scenario.links.filter((link) => (mode ?? link.mode) === link.mode);
  if (kind === 'links')
    return links.map((link) => ({ kind, id: link.id, selector: { links: [link.id] }, links: [link] }));
  if (kind === 'hubs') {
    return [...new Set(links.map(({ from }) => from))].map((id) => {
      return {
        kind,
        id,
        selector: { node: id, mode },
        links: links.filter(({ from, to }) => from === id || to === id),
      };
    });
  }
  return [...new Set(links.flatMap(({ via = [] }) => via))].map((id) => {
    return { kind, id, selector: { via: id, mode }, links: links.filter(({ via }) => via?.includes(id)) };
  });
}
