import type { Scenario } from './scenario.js';

export const HOUR_MS = 3_600_000;

/** A time as output shows it: UTC, with a fraction of a second only where there is one. */
export function formatTime(ms: number): string {
  return new Date(ms).toISOString().replace('.000Z', 'Z');
}

/** Converts between times and a scenario's periods. */
export class Calendar {
  readonly periods: number;
  readonly periodMs: number;
  private readonly start: number;

  constructor({ start, periodMinutes, periods }: Scenario['time']) {
    this.periods = periods;
    this.periodMs = Math.round(periodMinutes * 60_000);
    this.start = Date.parse(start);
  }

  startOf(period: number): number {
    return this.start + period * this.periodMs;
  }

  format(period: number): string {
    return formatTime(this.startOf(period));
  }

  roundDown(time: string | number): number {
    return Math.max(0, Math.floor(this.periodsUntil(time)));
  }

  roundUp(time: string | number | undefined): number {
    return time === undefined ? 0 : Math.max(0, Math.ceil(this.periodsUntil(time)));
  }

  /** The periods that a trip of so many hours takes. */
  travel(hours: number): number {
    return Math.max(1, Math.ceil((hours * HOUR_MS) / this.periodMs - 1e-9));
  }

  private periodsUntil(time: string | number): number {
    return ((typeof time === 'string' ? Date.parse(time) : time) - this.start) / this.periodMs;
  }
}
