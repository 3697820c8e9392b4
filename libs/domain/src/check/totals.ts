import type { Flag } from '../plan.js';

/** The sums behind a plan's measures and indicators. */
export interface Totals {
  sums: Record<(typeof SUMS)[number], number>;
  /** Weighted by priority. */
  shares: { node: string; need: number; onTime: number; met: number }[];
}

export const SUMS = [
  'cost',
  'lateness',
  'unmet',
  'co2Kg',
  'vehicles',
  'containers',
  'loadedVehicles',
  'fullVehicles',
  'unitsStored',
  'transfers',
  'modeChanges',
] as const;

/** The flags that others do not cancel, one for one. */
export function flagsWithout(flags: readonly Flag[], others: readonly Flag[]): Flag[] {
  const keyOf = ({ kind, at, message }: Flag) => `${kind} ${at} ${message}`;
  const counts = new Map<string, number>();
  for (const key of others.map(keyOf)) counts.set(key, (counts.get(key) ?? 0) + 1);
  return flags.filter((flag) => {
    const count = counts.get(keyOf(flag));
    return !(count && counts.set(keyOf(flag), count - 1));
  });
}

/** One plan's totals with a multiple of another's. */
export function addTotals(totals: Totals, other: Totals | undefined, factor = 1): Totals {
  if (!other) return totals;
  const shares = new Map(totals.shares.map((share) => [share.node, share]));
  for (const { node, need, onTime, met } of other.shares) {
    const own = shares.get(node) ?? { need: 0, onTime: 0, met: 0 };
    const sum = { need: own.need + factor * need, onTime: own.onTime + factor * onTime, met: own.met + factor * met };
    shares.set(node, { node, ...sum });
  }
  const sums = SUMS.map((name) => [name, totals.sums[name] + factor * other.sums[name]]);
  return { sums: Object.fromEntries(sums) as Totals['sums'], shares: [...shares.values()].filter(({ need }) => need) };
}
