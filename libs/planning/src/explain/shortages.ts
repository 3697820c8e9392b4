import { groupBy, sumOf } from '#collections';
import { type Demand, HOUR_MS, type Plan, type Reason, type Shortage } from '#domain';
import type { Problem } from '../problem.js';
import { Diagnosis } from './diagnosis.js';
import { Usage } from './usage.js';

/** A plan with what it was made from. It is plain data, because it crosses to a worker thread. */
export interface Case {
  problem: Problem;
  plan: Plan;
  /** By demand id: when news last changed it, in epoch milliseconds. */
  restated?: ReadonlyMap<string, number>;
}

/** The demands that a plan serves late or leaves unmet, and why; worst first. */
export function shortagesOf(subject: Case): Shortage[] {
  const { problem, plan } = subject;
  const usage = new Usage(problem, plan);
  const { scenario, calendar, periods } = usage.catalog;
  const diagnosis = new Diagnosis(usage, subject);
  const priorities = new Map(scenario.items.map(({ id, priority = 1 }) => [id, priority]));
  const services = groupBy(plan.served, ({ demand }) => demand);

  const shortageOf = (demand: Demand): Shortage[] => {
    const due = calendar.roundDown(demand.due);
    const own = (services.get(demand.id) ?? []).map(({ at, quantity }) => ({ period: calendar.roundUp(at), quantity }));
    const overdue = own.filter(({ period }) => period > due);
    const [late, open] = [
      sumOf(overdue, ({ quantity }) => quantity),
      demand.quantity - sumOf(own, ({ quantity }) => quantity),
    ];
    const unmet = open > 1e-6 ? open : 0;
    if (!(late || unmet)) return [];
    const priority = (demand.priority ?? 1) * (priorities.get(demand.item) ?? 1);
    const latePeriods =
      sumOf(overdue, ({ period, quantity }) => quantity * (period - due)) + unmet * Math.max(0, periods - due);
    const lastServed = Math.max(...overdue.map(({ period }) => period));
    const reasons = diagnosis.reasonsFor({ demand, priority, due, late, unmet, lastServed });
    const lateness = (priority * latePeriods * calendar.periodMs) / HOUR_MS;
    const { id, node, item, quantity } = demand;
    return [
      {
        demand: id,
        node,
        item,
        due: calendar.format(due),
        quantity,
        late,
        unmet,
        lateness,
        reasons: distinct(reasons),
      },
    ];
  };
  return scenario.demands.flatMap(shortageOf).sort((a, b) => b.lateness - a.lateness);
}

/** The same for two reasons with one cause, whatever their words. */
export function causeKey(reason: Reason): string {
  const text = reason.kind === 'setback' || reason.kind === 'no-route' ? reason.text : undefined;
  return JSON.stringify({ ...reason, past: undefined, text });
}

function distinct(reasons: Reason[]): Reason[] {
  return [...groupBy(reasons, causeKey).values()].map((alike) => alike.find(({ past }) => !past) ?? alike[0]);
}
