import { z } from 'zod';
import { id, instant, record } from './input/fields.js';
import { parse } from './input/parse.js';
import type { Measures } from './objective.js';

// Numbers are left unchecked here: half a vehicle breaks a rule of planning, not of the format.
const load = z.record(id, z.number());

const manifest = record({
  vehicle: id,
  /** On a leg of a `tour` or `free` vehicle: the id that the legs of its trip share. */
  trip: id.optional(),
  load,
  containers: z.array(record({ load })).optional(),
  /**
   * What came off at the end of a leg that has left: on arrival, or later `at` a time. Given only where a re-plan
   * during the stop has made it differ from what this leg's load and the next one's say.
   */
  unloads: z.array(record({ at: instant.optional(), load })).optional(),
});

export const dispatchSchema = record({
  id,
  link: id,
  fleet: id,
  depart: instant,
  /** For a recalled dispatch, when it is back at its base. Null if it is lost, or held up with no end in sight. */
  arrive: instant.nullable(),
  /** Given where a closure has moved the arrival, and a count or a loss at its end makes the exact time matter. */
  exactArrival: instant.optional(),
  vehicles: z.number(),
  container: id.optional(),
  containers: z.number().optional(),
  load,
  manifests: z.array(manifest).optional(),
  status: z.enum(['planned', 'released', 'delayed', 'recalled', 'arrived', 'lost']).optional(),
  /** A dispatcher has pinned or added it, and has confirmed it. */
  pinned: z.boolean().optional(),
  confirmed: z.boolean().optional(),
  /** The pinned dispatches whose cargo it brings. */
  feeds: z.array(id).optional(),
  /** The part of `load` that was lost on the way, or that its receipt shows missing or damaged. */
  lost: load.optional(),
  /** The usable units that came off beyond its `load`. */
  found: load.optional(),
  /** What was to come off at its end, and what did. `received` includes `damaged` and `extra`. */
  receipt: record({ expected: load, received: load, damaged: load, missing: load, extra: load }).optional(),
  /** For a vehicle that was reported apart from the others: the dispatch that it set out with. */
  splitFrom: id.optional(),
});

const delivery = record({ node: id, at: instant, load });
const service = record({ demand: id, at: instant, quantity: z.number() });

const indicators = z.object({
  vehicles: z.number(),
  containers: z.number(),
  fillRate: z.number().nullable(),
  unitsStored: z.number(),
  modeChangeShare: z.number().nullable(),
  costPerPeriod: z.array(z.number()),
  onTimeShare: z.record(z.string(), z.number()),
  metShare: z.record(z.string(), z.number()).optional(),
});

const flag = z.object({
  kind: z.enum([
    'no-room',
    'no-need',
    'held-up',
    'pin-broken',
    'not-applied',
    'stock-mismatch',
    'estimated-time',
    'goal-missed',
    'ranges-unproven',
    'vehicle-mismatch',
    'taken-back',
    'beyond-horizon',
    'cut-short',
    'missing-figure',
    'stranded',
    'long-trip',
    'out-of-hours',
    'threat',
    'short-receipt',
    'over-receipt',
    'limit',
  ]),
  /** Of the kind `limit`: which one. */
  rule: z.string().optional(),
  node: id.optional(),
  link: id.optional(),
  dispatch: id.optional(),
  demand: id.optional(),
  at: instant,
  message: z.string(),
});

const figure = z.number().optional();

const goal = z.object({
  measure: z.string(),
  value: z.number(),
  target: figure,
  deviation: figure,
  best: figure,
  worst: figure,
  satisfaction: figure,
});

export const versionSummarySchema = z.object({
  version: z.int(),
  at: instant,
  causes: z.array(z.string()),
  seconds: z.number(),
  changed: z.int(),
  /** The same, with all the legs of a trip counted as one. It is given where there are tours. */
  changedTrips: z.int().optional(),
});

const settled = z
  .object({
    part: z.int().describe('The version with which the last of it was settled'),
    until: instant,
    delivered: load.describe('What its deliveries held'),
    need: z.number().describe('Its demands, all met in full, weighted by priority'),
    onTime: z.number().describe('The part of that need which was met on time'),
    flags: z.int(),
  })
  .describe(
    'Only with `recent`: the history that is left out of the lists, `costPerPeriod` among them. The measures include it',
  );

export const planSchema = record({
  status: z.enum(['optimal', 'feasible']),
  measures: z.record(z.string(), z.number()),
  score: z.number(),
  bound: z.number().nullable(),
  /** Under an order: each measure's bound, among the plans that are no worse in the measures before it. */
  bounds: z.record(z.string(), z.number()).optional(),
  deviations: z.array(z.number()).optional(),
  satisfaction: figure,
  goals: z.array(goal).optional(),
  seconds: z.number(),
  solver: z.object({
    path: z.enum(['exact', 'search', 'repair']),
    stopped: z.enum(['proven', 'stalled', 'time-limit', 'failure']),
  }),
  indicators,
  flags: z.array(flag),
  dispatches: z.array(dispatchSchema),
  deliveries: z.array(delivery),
  served: z.array(service),
  settled: settled.optional(),
});

export const planVersionSchema = record({
  ...planSchema.shape,
  ...versionSummarySchema.shape,
  /** The version before was only a quick repair, so this one also holds some of what that one's news cost. */
  followsRepair: z.boolean().optional(),
  /** Whether it comes of a longer search, and of no news. */
  searchedOn: z.boolean().optional(),
});

const planFile = record({
  ...planVersionSchema.partial().shape,
  versions: z.array(versionSummarySchema).optional(),
  payoff: z.looseObject({}).optional(),
  front: z.looseObject({}).optional(),
  dispatches: planSchema.shape.dispatches,
  deliveries: planSchema.shape.deliveries,
  served: planSchema.shape.served,
});

/** Unit id → how many. */
export type Load = z.infer<typeof load>;
export type Manifest = z.infer<typeof manifest>;
export type Dispatch = z.infer<typeof dispatchSchema>;
export type Delivery = z.infer<typeof delivery>;
export type Service = z.infer<typeof service>;
export type Indicators = z.infer<typeof indicators>;
export type Flag = z.infer<typeof flag>;
export type VersionSummary = z.infer<typeof versionSummarySchema>;
export type Plan = Omit<z.infer<typeof planSchema>, 'measures'> & { measures: Measures };
export type PlanVersion = Plan & VersionSummary & { followsRepair?: boolean; searchedOn?: boolean };
export type Outcome = Plan & { versions: VersionSummary[] };

/** What a plan decides, without what follows from it. */
export type Schedule = Pick<Plan, 'dispatches' | 'deliveries' | 'served'>;

/** Reads a plan, a live version or an outcome, from Lifeline or from anywhere else. */
export function readPlan(input: unknown): z.infer<typeof planFile> {
  return parse(planFile, input);
}
