import { inTime } from './in-time.js';

/** Returns what is wrong, in words that anyone may read, or undefined if all is well. */
export type ReadinessCheck = () => string | undefined | Promise<string | undefined>;

const PATIENCE_MS = 3000;

/** What must be true for this process to do its work. Inject it, and `add` a check. */
export class Readiness {
  private readonly checks = new Map<string, ReadinessCheck>();
  private readonly running = new Map<string, Promise<string | undefined>>();

  add(name: string, check: ReadinessCheck): void {
    this.checks.set(name, check);
  }

  async problems(): Promise<string[]> {
    const findings = await Promise.all([...this.checks].map(([name, check]) => this.ask(name, check)));
    return findings.filter((finding) => finding !== undefined);
  }

  /** Callers share a check that is under way, so that a flood of them costs no more than one. */
  private ask(name: string, check: ReadinessCheck): Promise<string | undefined> {
    const silent = `${name} does not answer`;
    const asked = async () => check();
    const finding =
      this.running.get(name) ??
      inTime(asked(), PATIENCE_MS, silent)
        .catch(() => silent)
        .finally(() => this.running.delete(name));
    this.running.set(name, finding);
    return finding;
  }
}
