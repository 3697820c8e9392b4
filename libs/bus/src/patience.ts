import { setTimeout as sleep } from 'node:timers/promises';

const PATIENCE_MS = 2000;
const QUIET_MS = 30_000;

/** The work's result, or `otherwise` if it fails or is slow: kafkajs retries for a long time before it gives up. */
export function orElse<Result>(work: Promise<Result>, otherwise: Result, ms = PATIENCE_MS): Promise<Result> {
  return Promise.race([work.catch(() => otherwise), sleep(ms, otherwise, { ref: false })]);
}

/** Callers share a call that is under way, so that questions to a broker that is down do not pile up. */
export function oneAtATime<Result>(work: () => Promise<Result>): () => Promise<Result> {
  let running: Promise<Result> | undefined;
  return () => (running ??= work().finally(() => (running = undefined)));
}

/** In an outage every retry has the same thing to say. */
export function withoutRepeats(warn: (message: string) => void): (message: string) => void {
  const recent = new Set<string>();
  return (message) => {
    if (recent.has(message)) return;
    recent.add(message);
    setTimeout(() => recent.delete(message), QUIET_MS).unref();
    warn(message);
  };
}

export function textOf(error: unknown): string {
  return error instanceof Error ? error.message || error.name : String(error);
}
