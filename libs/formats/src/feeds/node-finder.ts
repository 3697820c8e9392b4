import { fold } from '../reading.js';
import type { FeedContext } from './notice.js';

/** Finds a node by its id, else by its id or name in any spelling, if only one node is meant. */
export function nodeFinder({ scenario }: FeedContext): (name: string) => string | undefined {
  const ids = new Set(scenario.nodes.map(({ id }) => id));
  const byName = new Map<string, Set<string>>();
  for (const { id, name = id } of scenario.nodes)
    for (const key of [fold(id), fold(name)].filter(Boolean))
      byName.set(key, (byName.get(key) ?? new Set<string>()).add(id));
  return (name) => {
    const meant = [...(byName.get(fold(name)) ?? [])];
    return ids.has(name.normalize()) ? name.normalize() : meant.length === 1 ? meant[0] : undefined;
  };
}
