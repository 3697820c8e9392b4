import { limitsAt } from '#domain';
import { sumOf } from '../collections.js';
import { Timeline } from '../network/timeline.js';
import type { ResourceRule } from './rule.js';

/** A node's `containersPerPeriod`: how many may arrive in one period. */
export const nodeThroughput: ResourceRule = {
  name: 'node-throughput',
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
  refusal: ({ link }, { wanted, spare }) => `${link.to} can handle ${spare} of its ${wanted} containers`,
  obstacle: ({ link }) => ({ kind: 'gate-full', node: link.to }),
};
