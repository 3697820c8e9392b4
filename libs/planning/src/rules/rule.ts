import type { Obstacle } from '#domain';
import type { Catalog } from '../network/catalog.js';
import type { Timeline } from '../network/timeline.js';
import type { Ban, Lane, Use } from '../network/types.js';

/** What a rule may know of a lane. */
export type BareLane = Omit<Lane, 'bans' | 'open' | 'uses'>;

/** A rule that bans some departures. */
export interface BanRule {
  name: string;
  bans(lane: BareLane, catalog: Catalog): Omit<Ban, 'rule'>[];
  /** Why a pinned dispatch cannot leave. */
  refusal(lane: BareLane): string;
  obstacle(lane: BareLane, ban: Ban): Obstacle;
}

/** A rule that makes dispatches share a resource. */
export interface ResourceRule {
  name: string;
  /** Lanes with the same `owner` share one resource. Undefined where the rule leaves a lane alone. */
  use(lane: BareLane, catalog: Catalog): (Pick<Use, 'per' | 'offset' | 'span'> & { owner: number }) | undefined;
  /** What the departed trips leave of it. */
  capacity(owner: number, catalog: Catalog): Timeline;
  /** Why a pinned dispatch cannot have what it wants. */
  refusal(lane: BareLane, amounts: { wanted: number; spare: number }, catalog: Catalog): string;
  obstacle(lane: BareLane, catalog: Catalog): Obstacle;
}
