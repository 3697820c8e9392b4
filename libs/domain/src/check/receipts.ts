import type { Audit, Cargo } from './audit.js';
import type { Trip } from './trips.js';

const listed = (cargo: Cargo) => cargo.map(([unit, count]) => `${count} of ${unit.id}`).join(' and ');

/** Adds what was found beyond a load to what its trip unloads, and flags each receipt that differs from the plan. */
export function checkReceipts(audit: Audit, trips: Trip[]): void {
  for (const trip of trips) {
    const { name, dispatch, destination: node } = trip;
    const { receipt, found = {} } = dispatch;
    if (!receipt || !trip.reported) continue;
    trip.unloaded = [...trip.unloaded, ...audit.cargo(name, found)];
    const [missing, damaged, extra] = [receipt.missing, receipt.damaged, receipt.extra].map((load) =>
      audit.cargo(name, load),
    );
    const flag = (kind: 'short-receipt' | 'over-receipt', finding: string) => {
      const place = audit.rules.scenario.nodes.find(({ id }) => id === node)?.name || node;
      const message = `${name} reached ${place} with ${finding}`;
      audit.flags.push({ kind, dispatch: dispatch.id, node, at: dispatch.arrive ?? dispatch.depart, message });
    };
    const lacks = [missing.length && `${listed(missing)} missing`, damaged.length && `${listed(damaged)} damaged`];
    if (lacks.some(Boolean))
      flag('short-receipt', `${lacks.filter(Boolean).join(', and ')}; what is still needed is planned again`);
    if (extra.length)
      flag('over-receipt', `${listed(extra)} more than was sent there; check the count, and the stock where it loaded`);
  }
}
