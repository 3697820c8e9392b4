/** A mean with its confidence interval. */
export interface Estimate {
  mean: number;
  low: number;
  high: number;
}

export interface Risk extends Estimate {
  p90: number;
  /** The mean of the worst draws. */
  cvar: number;
}

export const meanOf = (values: readonly number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Student's interval, from at least two values. */
export function estimateOf(values: readonly number[], confidence: number): Estimate {
  const mean = meanOf(values);
  const freedom = values.length - 1;
  const error = Math.sqrt(meanOf(values.map((value) => (value - mean) ** 2)) / freedom);
  const margin = error && error * studentFactor(confidence, freedom);
  return { mean, low: mean - margin, high: mean + margin };
}

/**
 * How much of the way from `usual` to `best` is made by `own`, over paired draws; undefined where `best` is no better.
 * The interval is that of a ratio of means, by the delta method.
 */
export function shareOfGap(usual: number[], own: number[], best: number[], confidence: number): Estimate | undefined {
  const [gains, gaps] = [own, best].map((values) => values.map((value, draw) => usual[draw] - value));
  const gap = meanOf(gaps);
  if (!(gap > 0)) return undefined;
  const share = meanOf(gains) / gap;
  return estimateOf(
    gains.map((gain, draw) => share + (gain - share * gaps[draw]) / gap),
    confidence,
  );
}

/** Of values that are at least 0, and worse the higher they are. */
export function riskOf(values: readonly number[], { confidence, tail }: { confidence: number; tail: number }): Risk {
  const worstFirst = values.toSorted((a, b) => b - a);
  const inTail = (1 - tail) * values.length;
  // The draw on the tail's edge counts in part.
  const worst = worstFirst.reduce((sum, value, rank) => sum + value * Math.min(1, Math.max(0, inTail - rank)), 0);
  const estimate = estimateOf(values, confidence);
  return {
    ...estimate,
    low: Math.max(0, estimate.low),
    p90: worstFirst[Math.floor(values.length / 10)],
    cvar: worst / inTail,
  };
}

/** The t that a Student variable stays within with some probability. */
export function studentFactor(confidence: number, freedom: number): number {
  let [low, high] = [0, Math.PI / 2];
  while (high - low > 1e-13) {
    const angle = (low + high) / 2;
    if (chanceWithin(angle, freedom) < confidence) low = angle;
    else high = angle;
  }
  return Math.sqrt(freedom) * Math.tan(low);
}

/** P(|t| < √freedom × tan angle), which is a finite series in the angle's cosine. */
function chanceWithin(angle: number, freedom: number): number {
  const [cosine, isOdd] = [Math.cos(angle), freedom % 2];
  let [sum, term] = [0, isOdd ? cosine : 1];
  for (let power = isOdd; power < freedom; power += 2) {
    if (power < freedom - 1) sum += term;
    term *= (cosine * cosine * (power + 1)) / (power + 2);
  }
  return isOdd ? (2 / Math.PI) * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
}
