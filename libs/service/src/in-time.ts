/** What the work gives, or `otherwise` if it takes too long. The work itself goes on. */
export function inTime<Result, Otherwise>(
  work: Promise<Result>,
  ms: number,
  otherwise: Otherwise,
): Promise<Result | Otherwise> {
  let timer: NodeJS.Timeout;
  const late = new Promise<Otherwise>((resolve) => (timer = setTimeout(resolve, ms, otherwise)));
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}

// Well inside the 10 s that Prometheus waits for all of a service's metrics.
const SCRAPE_MS = 2000;

/** A reading for a metric, or `otherwise` if its source fails or is silent. */
export const forScrape = <Reading>(reading: Promise<Reading>, otherwise: Reading): Promise<Reading> =>
  inTime(reading, SCRAPE_MS, otherwise).catch(() => otherwise);
