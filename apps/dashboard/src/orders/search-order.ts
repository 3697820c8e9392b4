import { type OrderSpec, states } from './order.js';

export function searchLonger(): OrderSpec {
  const hint = 'News still comes first. The plan changes only if the gain pays for the changes.';
  return {
    title: 'Search longer for a better plan',
    verb: 'Search',
    fields: () => [{ name: 'minutes', label: 'Minutes', kind: 'count', least: 1, most: 60, initial: 1, hint }],
    statements: ({ minutes }) => states('lifeline.search.requested')({ seconds: 60 * Number(minutes) }),
  };
}
