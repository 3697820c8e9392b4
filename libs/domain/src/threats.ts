import { z } from 'zod';
import { instant, record } from './input/fields.js';
import type { RoadSegment } from './roads/views.js';
import { type Selector, selectorSchema } from './selector-schema.js';

/** Links that may close. */
export const threatSchema = record({
  ...selectorSchema.shape,
  chance: z
    .number()
    .min(0)
    .max(1, 'must be a share from 0 to 1, such as 0.6 for 60%')
    .describe('That they close, from 0 to 1. 0 withdraws what was said of the same selector.'),
  from: instant.optional().describe('When they may close; by default at once.'),
  by: instant.optional().describe('With this they may close at any moment from `from` to `by`, and not later.'),
  until: instant.optional().describe('When they would be open again, and the threat is over.'),
});
export type StatedThreat = z.infer<typeof threatSchema>;

/** Plans take no precautions against a smaller chance. */
export const LEAST_CHANCE = 0.05;

/** A threat that stands, less what has really closed since. Times are in epoch milliseconds. */
export interface Threat {
  /** The key of the event that stated it; none for one in the scenario. */
  event?: string;
  selector: Selector;
  chance: number;
  from: number;
  by?: number;
  until: number;
  /** The links that would close as a whole. */
  links: string[];
  /** The road segments that would close, and the links whose usual route uses them. */
  segments: number[];
  routed: string[];
}

/** A threat as the HTTP API tells of it. */
export interface ThreatView {
  /** Null for one that the scenario itself states. */
  event: { id: string; source: string; author: string; time: string } | null;
  /** Stating it again, with the same times, changes or withdraws the threat. */
  selector: Selector;
  /** As it was stated. */
  chance: number;
  from: string;
  by: string | null;
  until: string | null;
  /** Those that would close or have to go round. */
  links: string[];
  /** The road segments that would close; left out where there are over 300. */
  segments: RoadSegment[];
}
