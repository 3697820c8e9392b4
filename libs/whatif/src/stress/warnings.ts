import { range, sumOf } from '#collections';
import { formatTime, HOUR_MS, LEAST_CHANCE, type Quantity, type StatedThreat, type Stress } from '#domain';
import type { Situation } from '../experiment.js';
import { nowIn } from '../situation.js';
import { RandomStream } from './random-stream.js';
import { exposedParts, LONGEST_HOURS } from './exposure.js';

const SAMPLES = 1000;

/** States the chances and times of a stress test's outages as threats. No draw has a part in it. */
export function withWarnings(situation: Situation, { outages }: Pick<Stress, 'outages'>): Situation {
  const after = (hours: number) => formatTime(nowIn(situation) + Math.round(hours * HOUR_MS));
  const threats = outages.flatMap((outage) => {
    const { probability = 0, count, afterHours = 0, repairHours } = outage;
    const parts = exposedParts(situation, outage);
    const each = count ? count / sumOf(parts, ({ nearness }) => nearness) : probability;
    const [early, usual, late] = quantilesOf(afterHours, [0.05, 0.5, 0.95]);
    const reopens = repairHours === undefined ? undefined : Math.max(late, usual + quantilesOf(repairHours, [0.5])[0]);
    const times = { from: after(early), by: after(late), ...(reopens !== undefined && { until: after(reopens) }) };
    return parts.flatMap(({ thing, nearness }): StatedThreat[] => {
      const chance = Math.min(1, each * nearness);
      return chance >= LEAST_CHANCE ? [{ ...thing.selector, chance, ...times }] : [];
    });
  });
  const { scenario } = situation;
  return { ...situation, scenario: { ...scenario, threats: [...(scenario.threats ?? []), ...threats] } };
}

function quantilesOf(hours: Quantity, shares: number[]): number[] {
  const random = new RandomStream('quantiles');
  const sorted = range(SAMPLES)
    .map(() => Math.min(LONGEST_HOURS, random.draw(hours)))
    .sort((a, b) => a - b);
  return shares.map((share) => sorted[Math.floor(share * SAMPLES)]);
}
