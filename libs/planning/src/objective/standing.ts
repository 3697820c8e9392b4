import { lessMargin, type Service } from './margin.js';

/** A plan counts as optimal within this share of its score. */
export const PROVEN_GAP = 1e-4;

/** No valid plan has a lower sum of its stages' values times these factors, none of which is negative. */
export interface Cut {
  factors: number[];
  bound: number;
}

/** How good a plan is, and how good one can be. It is plain data, so that two threads' results can be compared. */
export interface Standing {
  /** For each stage of the objective: the plan's value, and a bound among plans no worse in the earlier stages. */
  values: number[];
  bounds: number[];
  /** For the last stages: the price of its changes to the previous plan, which is no part of the score. */
  penalties?: number[];
  unmet?: number;
  cuts?: Cut[];
  /** Only under `marginHours`. It decides between plans, and has no part in their bounds. */
  service?: Service & { stage: number; price: number };
}

/** Raises the bounds by the cuts. A cut bounds its last stage, once the plan's values stand in for the earlier ones. */
export function standingOf(standing: Standing): Standing {
  const bounds = [...standing.bounds];
  for (const { factors, bound } of standing.cuts ?? []) {
    const last = factors.findLastIndex(Boolean);
    const earlier = factors.reduce(
      (sum, factor, stage) => sum + (stage < last ? factor * standing.values[stage] : 0),
      0,
    );
    // Large factors magnify the rounding of the earlier values.
    const rounding = last ? 1e-12 * Math.abs(bound) : 0;
    if (last >= 0) bounds[last] = Math.max(bounds[last], (bound - earlier - rounding) / factors[last]);
  }
  return { ...standing, bounds };
}

export function isSettled({ values, bounds }: Standing, stage: number): boolean {
  return values[stage] - bounds[stage] <= PROVEN_GAP * Math.abs(values[stage]) + 1e-6;
}

export function isProven(standing: Standing): boolean {
  return standing.values.every((_, stage) => isSettled(standing, stage));
}

/** By stage: how far the value can be above the best there is. */
export function gapsOf({ values, bounds }: Standing): number[] {
  return values.map((value, stage) =>
    value > bounds[stage] && differ(value, bounds[stage]) ? value - bounds[stage] : 0,
  );
}

/**
 * What is left of a difference in an earlier stage once the changes that it takes are paid for. Changes never outweigh
 * it, or no later stage could ever justify one.
 */
export function netOfChanges(difference: number, penalty: number): number {
  return difference < 0
    ? Math.min(0, difference + Math.max(0, penalty))
    : Math.max(0, difference + Math.min(0, penalty));
}

const differ = (a: number, b: number) => Math.abs(a - b) > 1e-7 + 1e-9 * Math.abs(a);

export function isBetter(a: Standing, b: Standing): boolean {
  const servesAlike = !differ(a.unmet ?? 0, b.unmet ?? 0);
  for (const [stage, value] of a.values.entries()) {
    const fromEnd = stage - a.values.length;
    const penalty = (a.penalties?.at(fromEnd) ?? 0) - (b.penalties?.at(fromEnd) ?? 0);
    const difference = value - b.values[stage];
    const lost = a.service?.stage === stage && b.service ? a.service.price * lessMargin(a.service, b.service) : 0;
    const nets =
      fromEnd === -1
        ? [difference + penalty + lost]
        : [netOfChanges(difference, servesAlike ? penalty : 0), lost && netOfChanges(lost, penalty)];
    for (const net of nets) if (Math.abs(net) > 1e-7 + 1e-9 * Math.abs(value)) return net < 0;
  }
  return false;
}

/** Adds the bounds of another plan, as far as this one is no worse in the stages before each. */
export function withBoundsOf(own: Standing, other: Standing): Standing {
  const worseAt = own.values.findIndex(
    (value, stage) => value > other.values[stage] && differ(value, other.values[stage]),
  );
  const holds = (stage: number) => worseAt < 0 || stage <= worseAt;
  return standingOf({
    ...own,
    bounds: own.bounds.map((bound, stage) => (holds(stage) ? Math.max(bound, other.bounds[stage]) : bound)),
    cuts: [...new Set([...(own.cuts ?? []), ...(other.cuts ?? [])])],
  });
}
