import { Injectable, Logger } from '@nestjs/common';
import { canImprove, type Operation } from '#operation';
import { Settings } from '#service';
import { Stepper } from './stepper.js';

// News tends to come in bursts, and the first of a burst would only end the search again.
const QUIET_MS = 1500;
// The first search lasts this many times as long as a re-plan may, and each later one twice as long as the last.
const FIRST_FACTOR = 3;
const MOST_FRUITLESS = 2;

interface Candidate {
  /** The time that its searches have taken since its last re-plan. */
  spent: number;
  searches: number;
  fruitless: number;
  /** The search that a dispatcher waits for, and how much of it is left. */
  request?: { event: string; seconds: number };
}

/** Searches on for better plans while no step is being taken, for one operation at a time. */
@Injectable()
export class Improver {
  private readonly logger = new Logger('Planner');
  private readonly candidates = new Map<string, Candidate>();
  private running?: { control: AbortController; done: Promise<void> };
  private quietFrom = 0;

  constructor(
    private readonly stepper: Stepper,
    private readonly settings: Settings,
  ) {}

  /** Hears of each stored step. One that has planned anew earns the operation new searches. */
  note(id: string, operation: Operation, hasPlanned: boolean): void {
    const { requestedSearch } = operation.progress;
    const known = this.candidates.get(id);
    const candidate = known && !hasPlanned ? known : { spent: 0, searches: 0, fruitless: 0 };
    const request =
      known?.request?.event === requestedSearch?.event ? known?.request : requestedSearch && { ...requestedSearch };
    if (canImprove(operation)) this.candidates.set(id, { ...candidate, request });
    else this.candidates.delete(id);
  }

  /** News always comes first: the search is dropped at once. */
  interrupt(): void {
    this.quietFrom = Date.now() + QUIET_MS;
    this.running?.control.abort();
  }

  /** To be called while no step is being taken. `onEnd` hears when the search has ended. */
  resume(isMine: (id: string) => boolean, onEnd: () => void): void {
    if (this.running || Date.now() < this.quietFrom) return;
    const waiting = [...this.candidates].filter(([id, candidate]) => isMine(id) && this.secondsFor(candidate) > 0);
    const next = waiting.sort(([, a], [, b]) => Number(!a.request) - Number(!b.request) || a.spent - b.spent).at(0);
    if (!next) return;
    const control = new AbortController();
    const done = this.search(...next, control.signal).finally(() => {
      this.running = undefined;
      onEnd();
    });
    this.running = { control, done };
  }

  async stop(): Promise<void> {
    this.candidates.clear();
    this.running?.control.abort();
    await this.running?.done;
  }

  private secondsFor({ request, spent, searches, fruitless }: Candidate): number {
    const { replanSeconds, improveSeconds } = this.settings;
    if (request) return Math.max(request.seconds, replanSeconds);
    const seconds = Math.min(FIRST_FACTOR * replanSeconds * 2 ** searches, improveSeconds - spent);
    return fruitless < MOST_FRUITLESS && seconds >= replanSeconds ? seconds : 0;
  }

  private async search(id: string, candidate: Candidate, signal: AbortSignal): Promise<void> {
    const [began, seconds, { request }] = [Date.now(), this.secondsFor(candidate), candidate];
    try {
      const outcome = await this.stepper.improve(id, { seconds, seed: 2 + candidate.searches, signal });
      if (outcome === 'overtaken') {
        if (request) request.seconds -= (Date.now() - began) / 1000;
        if (!signal.aborted) this.candidates.delete(id);
        return;
      }
      candidate.request = undefined;
      candidate.spent += seconds;
      candidate.searches++;
      candidate.fruitless = outcome === 'improved' ? 0 : candidate.fruitless + 1;
    } catch (error) {
      this.candidates.delete(id);
      if (!signal.aborted) this.logger.error(`improving the plan of ${JSON.stringify(id)}: ${String(error)}`);
    }
  }
}
