/** Work that runs when it is woken and at intervals, never twice at once. A wake during a run causes one more run. */
export class PeriodicTask {
  private running?: Promise<void>;
  private again = false;
  private stopped = false;
  private timer?: NodeJS.Timeout;

  /** `work` returns how many milliseconds may pass before the next run. */
  constructor(
    private readonly work: () => Promise<number>,
    private readonly onError: (error: unknown) => void,
  ) {}

  wake(): void {
    if (this.stopped) return;
    this.again = true;
    this.running ??= this.run();
  }

  async stop(): Promise<void> {
    this.stopped = true;
    clearTimeout(this.timer);
    await this.running;
  }

  private async run(): Promise<void> {
    clearTimeout(this.timer);
    let pause = 0;
    while (this.again && !this.stopped) {
      this.again = false;
      pause = await this.work().catch((error: unknown) => {
        this.onError(error);
        return RETRY_MS;
      });
    }
    this.running = undefined;
    if (!this.stopped) this.timer = setTimeout(() => this.wake(), pause);
  }
}

const RETRY_MS = 1000;
