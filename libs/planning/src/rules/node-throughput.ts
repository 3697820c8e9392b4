import { sumOf } from '#collections';
import { limitsAt } from '#domain';
import { Timeline } from '../network/timeline.js';
import { withRoomAt } from './lifting.js';
import type { ResourceRule } from './rule.js';

/** A node's `containersPerPeriod`: how many may arrive in one period. */
export const nodeThroughput: ResourceRule<'gate-full'> = {
  name: 'node-throughput',
  kind: 'gate-full',
  use: ({ rig, to, travel }) => (rig.boxed ? { owner: to, per: 'holds', offset: travel, span: 1 } : undefined),
  capacity(owner, catalog) {
    const { conditions } = catalog.problem;
    const node = catalog.scenario.nodes[owner];
    const inbound = catalog.underWay.filter(({ destination }) => destination === owner);
    const arrivals = inbound.flatMap(({ arrive }) => [arrive, arrive + 1]);
    return Timeline.of([...catalog.edgesOf(conditions.nodeChanges.get(node.id)), ...arrivals], (period) => {
      const taken = sumOf(inbound, ({ arrive, dispatch }) => (arrive === period ? (dispatch.containers ?? 0) : 0));
      return Math.max(0, limitsAt(conditions, node, catalog.startOf(period)).containersPerPeriod - taken);
    });
  },
  refusal: ({ link }, { wanted, spare }, words) =>
    `${words.place(link.to)} can handle ${spare} of its ${wanted} containers`,
  obstacle: ({ link }) => ({ kind: 'gate-full', node: link.to }),
  sentence: ({ node }, period, words) =>
    `${words.place(node)} cannot unload more containers from a departure on ${words.period(period)}.`,
  remedy: ({ node }, words) => `Unloading one more container a period at ${words.place(node)}`,
  lift: (conditions, { node }) => withRoomAt(conditions, node, 'containersPerPeriod'),
};
