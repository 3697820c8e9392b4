// A log gets a line now and then; a terminal's line is rewritten.
const LOG_EVERY_MS = 5000;

/** Tells standard error how far a job is, and how long it may still take. */
export class Progress {
  private readonly began = Date.now();
  private shown = 0;

  constructor(
    private readonly runs: number,
    private readonly resumed: number,
  ) {
    if (resumed) console.error(`Going on from ${resumed} runs that were finished before`);
    this.show(resumed);
  }

  show(finished: number): void {
    const { isTTY } = process.stderr;
    if (!isTTY && finished < this.runs && Date.now() - this.shown < LOG_EVERY_MS) return;
    this.shown = Date.now();
    const [seconds, made] = [(Date.now() - this.began) / 1000, finished - this.resumed];
    const left = made ? `, about ${duration((seconds * (this.runs - finished)) / made)} left` : '';
    const line = `${finished} of ${this.runs} runs${finished < this.runs ? left : ` in ${duration(seconds)}`}`;
    process.stderr.write(isTTY ? `\r\x1b[K${line}${finished < this.runs ? '' : '\n'}` : `${line}\n`);
  }
}

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
