import { groupBy, sumOf } from '#collections';
import { Sum } from '#optimize';
import { spanOf } from '../../../network/types.js';
import type { Formulation } from '../formulation.js';

/** Every rule that makes dispatches share a resource: whenever a use begins, all uses together fit its capacity. */
export function resources({ network, model, legs }: Formulation): void {
  const uses = legs.flatMap((leg) =>
    leg.lane.uses.map((use) => {
      const from = leg.depart + use.offset;
      return { resource: use.resource, amount: leg[use.per], from, until: from + spanOf(use, leg.depart) };
    }),
  );
  for (const [index, own] of groupBy(uses, ({ resource }) => resource)) {
    const resource = network.capacities.resources[index];
    const beginning = groupBy(own, ({ from }) => from);
    let running: typeof own = [];
    for (const period of [...new Set([...beginning.keys(), ...resource.bindingPeriods])].sort((a, b) => a - b)) {
      const begun = beginning.get(period) ?? [];
      running = [...running.filter(({ until }) => until > period), ...begun];
      const used = Sum.of(running.map(({ amount }) => amount));
      const [room, ceiling] = [resource.room.at(period), resource.ceiling(period)];
      if (sumOf(running, ({ amount }) => model.upper[amount]) <= Math.max(0, room)) continue;
      if (ceiling <= room) {
        model.atMost(used, room);
        continue;
      }
      // The capacity has dropped. Earlier uses may outlast that, as long as no other begins now.
      const anyBegins = model.integer(1);
      const most = sumOf(begun, ({ amount }) => model.upper[amount]);
      const outlasting = Math.min(
        ceiling,
        sumOf(running, ({ amount }) => model.upper[amount]),
      );
      model.atMost(Sum.of(begun.map(({ amount }) => amount)).add(anyBegins, -most), 0);
      model.atMost(used.add(anyBegins, outlasting - room), outlasting);
    }
  }
}
