import type { Link, Node } from '../scenario.js';

/** Places by name and times in the scenario's zone, for the flags. Faults keep the ids and times of the plan's file. */
export class Names {
  private clock?: Intl.DateTimeFormat;

  constructor(
    private readonly nodes: ReadonlyMap<string, Node>,
    private readonly timeZone = 'UTC',
  ) {}

  place(id: string): string {
    return this.nodes.get(id)?.name ?? id;
  }

  link({ mode, from, to }: Link): string {
    return `the ${mode} link from ${this.place(from)} to ${this.place(to)}`;
  }

  day(time: string | number): string {
    return this.time(time).slice(0, -6);
  }

  time(time: string | number): string {
    const parts = { day: 'numeric', month: 'short', hour: '2-digit', minute: '2-digit' } as const;
    this.clock ??= new Intl.DateTimeFormat('en-GB', { timeZone: this.timeZone, ...parts });
    return this.clock.format(new Date(time)).replace(/,| at/, '');
  }
}
