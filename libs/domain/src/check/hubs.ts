import { type Audit, grouped, total, unitsIn } from './audit.js';
import type { Traffic } from './stock.js';

/** A node's `storage`. Cargo that has left, or that a dispatcher sends, may overfill it, which is flagged. */
export function checkStorage(audit: Audit, { node, arrivals }: Traffic, held: number[]): void {
  held.forEach((units, period) => {
    const storage = units && audit.rules.limit(node, 'storage', period);
    if (units <= storage) return;
    const at = audit.rules.timeOf(period);
    const problem = `${units} units are held after ${at}, but it stores ${storage}`;
    const unstoppable = total(arrivals, (trip) =>
      trip.unstoppable && trip.arrive <= period ? unitsIn(trip.unloaded) : 0,
    );
    if (units > unstoppable) audit.fault(`node ${node.id}`, problem);
    else if (!(held[period - 1] >= units) || held[period - 1] <= audit.rules.limit(node, 'storage', period - 1))
      audit.flags.push({ kind: 'no-room', node: node.id, at, message: `node ${node.id}: ${problem}` });
  });
}

/** A node's `containersPerPeriod`. Trips that were held up or turned back may exceed it, which is flagged. */
export function checkThroughput(audit: Audit, { node, arrivals }: Traffic): void {
  for (const [period, together] of grouped(arrivals, (trip) => trip.arrive)) {
    if (period >= audit.rules.periods) continue;
    const containers = total(together, ({ dispatch }) => dispatch.containers ?? 0);
    const limit = audit.rules.limit(node, 'containersPerPeriod', period);
    if (containers <= limit) continue;
    const at = audit.rules.timeOf(period);
    const problem = `${containers} containers arrive at ${at}, but it handles ${limit}`;
    if (together.some((trip) => !trip.departed && trip.dispatch.containers)) audit.fault(`node ${node.id}`, problem);
    else audit.flags.push({ kind: 'no-room', node: node.id, at, message: `node ${node.id}: ${problem}` });
  }
}

/** Holding, `activeCost` and `crossDock`. */
export function priceHub(audit: Audit, { node, arrivals, departures }: Traffic, held: number[]): void {
  const { scenario, periodHours } = audit.rules;
  const arriving = grouped(arrivals, (trip) => trip.arrive);
  const leaving = grouped(departures, (trip) => trip.depart);
  held.forEach((units, period) => {
    let cost = (units * (node.holdingCostPerDay ?? 0) * periodHours) / 24;
    if (arriving.has(period) || held[period - 1] > 0) cost += node.activeCost ?? 0;
    for (const rule of scenario.crossDock ?? []) {
      const comes = arriving.get(period)?.some(({ link }) => link.mode === rule.from);
      if (comes && leaving.get(period)?.some(({ link }) => link.mode === rule.to)) cost += rule.cost;
    }
    audit.costPerPeriod[period] += cost;
  });
}
