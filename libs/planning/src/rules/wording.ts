import type { Fleet, Link, Node } from '#domain';
import type { Catalog } from '../network/catalog.js';

export const plural = (noun: string) => noun.replace(/([^aeiou])y$/, '$1ie').replace(/(s|x|ch|sh)$/, '$1e') + 's';
export const capital = (text: string) => text[0].toUpperCase() + text.slice(1);

/** Puts a plan's facts into a logistics officer's words: places by name, and times in the scenario's zone. */
export class Wording {
  private readonly clock;

  constructor(readonly catalog: Catalog) {
    const { timeZone = 'UTC' } = catalog.scenario;
    this.clock = new Intl.DateTimeFormat('en-GB', {
      timeZone,
      day: 'numeric',
      month: 'short',
      hour: '2-digit',
      minute: '2-digit',
    });
  }

  time(ms: number): string {
    return this.clock.format(ms).replace(/,| at/, '');
  }

  period(period: number): string {
    return this.time(this.catalog.startOf(period));
  }

  place(id: string): string {
    return this.nodeOf(id).name ?? id;
  }

  money(amount: number): string {
    return `${Math.round(amount).toLocaleString('en-US')} ${this.catalog.scenario.currency}`;
  }

  link(id: string): string {
    const { mode, from, to } = this.linkOf(id);
    return `the ${mode} link from ${this.place(from)} to ${this.place(to)}`;
  }

  vehicles(fleet: string): string {
    const { vehicleType, base } = this.fleetOf(fleet);
    return `${plural(vehicleType)} at ${this.place(base)}`;
  }

  nodeOf(id: string): Node {
    return this.catalog.scenario.nodes[this.catalog.nodeIndex(id)];
  }

  linkOf(id: string): Link {
    return this.catalog.scenario.links[this.catalog.linkIndex(id)];
  }

  fleetOf(id: string): Fleet {
    return this.catalog.scenario.fleets[this.catalog.fleetIndex(id)];
  }
}
