import { type Audit, grouped, total, unitsIn } from './audit.js';
import type { Holding, Traffic } from './stock.js';

/** A node's `storage`. Cargo that has left, or that a dispatcher sends, may overfill it, which is flagged. */
export function checkStorage(audit: Audit, { node, arrivals }: Traffic, held: Holding[]): void {
  if (node.storage === undefined && !audit.rules.limitsChange(node)) return;
  // The units of the last period that was over the limit.
  let over = { period: -2, units: 0 };
  const forced = arrivals.filter((trip) => trip.unstoppable).sort((a, b) => b.arrive - a.arrive);
  let unstoppable = audit.opening?.arrivals.find((own) => own.node === node.id)?.units ?? 0;
  for (const { from, until, units } of held) {
    for (let period = from; period < until; period++) {
      const storage = audit.rules.limit(node, 'storage', period);
      if (units <= storage) continue;
      const isKnown = over.period === period - 1 && over.units >= units;
      over = { period, units };
      for (let trip = forced.at(-1); trip && trip.arrive <= period; trip = forced.at(-1)) {
        unstoppable += unitsIn(trip.unloaded) + total(trip.unloadedLater, ({ cargo }) => unitsIn(cargo));
        forced.pop();
      }
      if (isKnown && units <= unstoppable) continue;
      const problem = (when: string) => `${units} units are held after ${when}, but it stores ${storage}`;
      reportExcess(audit, node, period, problem, units > unstoppable);
    }
  }
}

/** A node's `containersPerPeriod`. Trips that were held up or turned back may exceed it, which is flagged. */
export function checkThroughput(audit: Audit, { node, arrivals }: Traffic): void {
  if (node.containersPerPeriod === undefined && !audit.rules.limitsChange(node)) return;
  for (const [period, together] of grouped(arrivals, (trip) => trip.arrive)) {
    if (period >= audit.rules.periods) continue;
    const containers = total(together, ({ dispatch }) => dispatch.containers ?? 0);
    const limit = audit.rules.limit(node, 'containersPerPeriod', period);
    if (containers <= limit) continue;
    const problem = (when: string) => `${containers} containers arrive at ${when}, but it handles ${limit}`;
    const isAvoidable = together.some((trip) => !trip.departed && trip.dispatch.containers);
    reportExcess(audit, node, period, problem, isAvoidable);
  }
}

/** An excess that the plan could avoid is a fault. One that it could not is flagged. */
function reportExcess(
  audit: Audit,
  node: Traffic['node'],
  period: number,
  problem: (when: string) => string,
  isAvoidable: boolean,
): void {
  const at = audit.rules.timeOf(period);
  if (isAvoidable) audit.fault(`node ${node.id}`, problem(at));
  else
    audit.flags.push({
      kind: 'no-room',
      node: node.id,
      at,
      message: `${node.name ?? node.id}: ${problem(audit.rules.names.time(at))}`,
    });
}

/** Holding, `activeCost` and `crossDock`. */
export function priceHub(audit: Audit, { node, arrivals, departures }: Traffic, held: Holding[]): void {
  const { scenario, periodHours, periods } = audit.rules;
  const { holdingCostPerDay = 0, activeCost = 0 } = node;
  if (!holdingCostPerDay && !activeCost && !scenario.crossDock?.length) return;
  const arriving = grouped(arrivals, (trip) => trip.arrive);
  const leaving = grouped(departures, (trip) => trip.depart);
  for (const { from, until, units } of holdingCostPerDay || activeCost ? held : []) {
    for (let period = from; period < until; period++) {
      audit.costPerPeriod[period] += (units * holdingCostPerDay * periodHours) / 24;
      if (period + 1 < periods && !arriving.has(period + 1)) audit.costPerPeriod[period + 1] += activeCost;
    }
  }
  for (const [period, together] of arriving) {
    if (period >= periods) continue;
    const comes = (mode: string) => together.some(({ link }) => link.mode === mode);
    const goes = (mode: string) => leaving.get(period)?.some(({ link }) => link.mode === mode);
    audit.costPerPeriod[period] +=
      activeCost + total(scenario.crossDock ?? [], (rule) => (comes(rule.from) && goes(rule.to) ? rule.cost : 0));
  }
}
