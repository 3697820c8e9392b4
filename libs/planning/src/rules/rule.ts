import type { Conditions, Fleet, Obstacle } from '#domain';
import type { Catalog } from '../network/catalog.js';
import type { Timeline } from '../network/timeline.js';
import type { Ban, Lane, Use } from '../network/types.js';
import type { Wording } from './wording.js';

/** What a rule may know of a lane. */
export type BareLane = Omit<Lane, 'bans' | 'open' | 'uses'>;

/** How a shortage is put down to one kind of obstacle. */
export interface Cause<Kind extends Obstacle['kind'] = Obstacle['kind']> {
  kind: Kind;
  /** What is in the way in a period, as a sentence. */
  sentence(obstacle: Obstacle & { kind: Kind }, period: number, words: Wording): string;
  /** What lifting it by one step means, and the conditions with that done. `now` is in epoch milliseconds. */
  remedy(obstacle: Obstacle & { kind: Kind }, words: Wording): string;
  lift(conditions: Conditions, obstacle: Obstacle & { kind: Kind }, now: number): Conditions;
}

/** A new rule is of the kind `limit`, whose obstacles carry its name. */
export interface Rule<Kind extends Obstacle['kind'] = Obstacle['kind']> extends Cause<Kind> {
  name: string;
  /** Whether it treats a routed fleet unlike others of its vehicle type, which otherwise share their lanes. */
  singlesOut?(fleet: Fleet, conditions: Conditions): boolean;
}

/** A rule that bans some departures. */
export interface BanRule<Kind extends Obstacle['kind'] = Obstacle['kind']> extends Rule<Kind> {
  /** Only for daily hours and timetables. Lanes with the same text, `first`, `end` and `travel` share their bans. */
  recurs?(lane: BareLane, catalog: Catalog): string;
  bans(lane: BareLane, catalog: Catalog): Omit<Ban, 'rule' | 'recurs'>[];
  /** Why a pinned dispatch cannot leave. Without this, a pin overrules the rule. */
  refusal?(lane: BareLane, words: Wording): string;
  obstacle(lane: BareLane, catalog: Catalog, ban: Ban): Obstacle;
}

/** A rule that makes dispatches share a resource. */
export interface ResourceRule<Kind extends Obstacle['kind'] = Obstacle['kind']> extends Rule<Kind> {
  /** Lanes with the same `owner` share one resource. Undefined where the rule leaves a lane alone. */
  use(
    lane: BareLane,
    catalog: Catalog,
  ): (Pick<Use, 'per' | 'offset' | 'span'> & Partial<Pick<Use, 'spanAt'>> & { owner: number }) | undefined;
  /** What the departed trips leave of it. */
  capacity(owner: number, catalog: Catalog): Timeline;
  /** Why a pinned dispatch cannot have what it wants. Without this, a pin overrules the rule. */
  refusal?(lane: BareLane, amounts: { wanted: number; spare: number }, words: Wording): string;
  obstacle(lane: BareLane, catalog: Catalog): Obstacle;
}

export type Periods = Pick<Ban, 'from' | 'until'>;

/** A lane's periods that are in none of some runs, which come in order of their first. */
export function gapsBetween(runs: readonly Periods[], { first, end }: BareLane): Periods[] {
  const gaps: Periods[] = [];
  let from = first;
  for (const run of [...runs, { from: end, until: end }]) {
    const until = Math.min(end, run.from);
    if (from < until) gaps.push({ from, until });
    from = Math.max(from, run.until);
  }
  return gaps;
}
