/** A plan counts as optimal within this share of its score. */
export const PROVEN_GAP = 1e-4;

/** How good a plan is, and how good one can be. It is plain data, so that two threads' results can be compared. */
export interface Standing {
  /** For each stage of the objective: the plan's value, and a bound among plans no worse in the earlier stages. */
  values: number[];
  bounds: number[];
  /** The price of its changes to the previous plan, which counts in the last stage but is no part of the score. */
  upheaval: number;
}

export function isProven({ values, bounds }: Standing): boolean {
  return values.every((value, stage) => value - bounds[stage] <= PROVEN_GAP * Math.abs(value) + 1e-6);
}

/** How far the score can be above the best there is. */
export function gapOf({ values, bounds }: Standing): number {
  return Math.max(0, values[values.length - 1] - bounds[bounds.length - 1]);
}

const differ = (a: number, b: number) => Math.abs(a - b) > 1e-7 + 1e-9 * Math.abs(a);

export function isBetter(a: Standing, b: Standing): boolean {
  const [own, other] = [a, b].map(({ values, upheaval }) => values.with(-1, values[values.length - 1] + upheaval));
  const stage = own.findIndex((value, index) => differ(value, other[index]));
  return stage >= 0 && own[stage] < other[stage];
}

/** Adds the bounds of another plan, as far as this one is no worse in the stages before each. */
export function withBoundsOf(own: Standing, other: Standing): Standing {
  const worseAt = own.values.findIndex(
    (value, stage) => value > other.values[stage] && differ(value, other.values[stage]),
  );
  const holds = (stage: number) => worseAt < 0 || stage <= worseAt;
  return {
    ...own,
    bounds: own.bounds.map((bound, stage) => (holds(stage) ? Math.max(bound, other.bounds[stage]) : bound)),
  };
}
