import { groupBy, sumOf } from '#collections';
import type { Demand, Plan, Scenario, Service } from '#domain';
import { sortedBy } from './lists.js';

export interface Need {
  demand: Demand;
  /** Rounded down to a period start, as the planner does. */
  due: number;
  /** Item priority × demand priority: what lets tents and blankets be added up. */
  urgency: number;
  servings: { at: number; quantity: number }[];
  /** Due beyond what the plan looks ahead to, so that what it lacks is no shortage yet. */
  unplanned: boolean;
}

/** The demands that the plan has to meet, each with what it gets. */
export function needsOf(
  { items, demands }: Scenario,
  served: Service[],
  { start, end, periodMs, plannedUntil = end }: { start: number; end: number; periodMs: number; plannedUntil?: number },
): Need[] {
  const priorities = new Map(items.map(({ id, priority = 1 }) => [id, priority]));
  const byDemand = groupBy(served, ({ demand }) => demand);
  return demands
    .map((demand) => ({
      demand,
      due: start + Math.max(0, Math.floor((Date.parse(demand.due) - start) / periodMs)) * periodMs,
      urgency: (priorities.get(demand.item) ?? 1) * (demand.priority ?? 1),
      servings: (byDemand.get(demand.id) ?? []).map(({ at, quantity }) => ({ at: Date.parse(at), quantity })),
    }))
    .filter(({ demand, due }) => demand.quantity > 0 && due < end)
    .map((need) => ({ ...need, unplanned: need.due >= plannedUntil }));
}

export const servedBy = ({ servings }: Need, time: number) =>
  sumOf(servings, ({ at, quantity }) => (at <= time ? quantity : 0));

function share(needs: Need[], deadline: (need: Need) => number, settled = { need: 0, met: 0 }): number | undefined {
  const needed = settled.need + sumOf(needs, ({ urgency, demand }) => urgency * demand.quantity);
  return needed
    ? (settled.met + sumOf(needs, (need) => need.urgency * servedBy(need, deadline(need)))) / needed
    : undefined;
}

export const WELL_SERVED = 0.9;

const planned = (needs: Need[]) => needs.filter(({ unplanned }) => !unplanned);

export const shareOnTime = (needs: Need[], settled?: Plan['settled']) =>
  share(planned(needs), ({ due }) => due, settled && { need: settled.need, met: settled.onTime });
export const shareInTheEnd = (needs: Need[], settled?: Plan['settled']) =>
  share(planned(needs), () => Infinity, settled && { need: settled.need, met: settled.need });

/** How much of what is due by a time has come by then. Until something is due, the first deadline counts. */
export const shareMetAt = (needs: Need[], time: number) => share(pressing(needs, time), () => time);

/** Whether a place still lacks its first need only because that is not due yet. */
export function isOnCourse(needs: Need[], time: number): boolean {
  const first = pressing(needs, time);
  const [now = 1, inTime = 1] = [shareMetAt(first, time), shareOnTime(first)];
  return now < WELL_SERVED && inTime >= WELL_SERVED;
}

function pressing(needs: Need[], time: number): Need[] {
  const firstDue = needs.reduce((first, { due }) => Math.min(first, due), Infinity);
  return needs.filter(({ due, unplanned }) => due <= firstDue || (!unplanned && due <= time));
}

export interface NeedPoint {
  time: number;
  needed: number;
  delivered: number;
}

/** Running totals of one item's need and delivery, with a point wherever either moves. */
export function needCurve(needs: Need[], start: number, end: number): NeedPoint[] {
  const steps = needs.flatMap(({ due, demand, servings }) => [
    { time: due, needed: demand.quantity, delivered: 0 },
    ...servings.map(({ at, quantity }) => ({ time: at, needed: 0, delivered: quantity })),
  ]);
  const points = new Map([[start, { time: start, needed: 0, delivered: 0 }]]);
  let [needed, delivered] = [0, 0];
  for (const step of sortedBy(steps, ({ time }) => time)) {
    needed += step.needed;
    delivered += step.delivered;
    const time = Math.max(start, step.time);
    points.set(time, { time, needed, delivered });
  }
  return [...points.values(), { time: end, needed, delivered }];
}
