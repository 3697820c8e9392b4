import { z } from 'zod';
import {
  amount,
  count,
  dailySpan,
  id,
  instant,
  instantOrTimeOfDay,
  operationId,
  place,
  position,
  positive,
  positiveCount,
  record,
  timeZone,
} from './input/fields.js';
import { level, objectiveSchema } from './objective.js';
import { storedRoadsSchema } from './roads/stored-roads.js';
import { threatSchema } from './threats.js';

const MINUTES_PER_YEAR = 525_600;
export const MOST_PERIODS = 200_000;

const time = record({
  start: instant,
  periodMinutes: positive
    .max(MINUTES_PER_YEAR)
    .refine(
      (minutes) => minutes >= 1 / 60 && Math.abs(minutes * 60 - Math.round(minutes * 60)) < 1e-9,
      'must be a whole number of seconds',
    ),
  periods: positiveCount.max(MOST_PERIODS),
  window: positiveCount.optional(),
});

const dailySpans = z.array(dailySpan).min(1, 'must name a span; leave it out for all day');

const item = record({
  id,
  priority: amount.optional(),
  weightKg: amount.optional(),
  volumeM3: amount.optional(),
  loose: z.boolean().optional().describe('Whether it can travel by itself; by default, only if it is in no load unit'),
});

const filled = (counts: object) => Object.keys(counts).length > 0;

const loadUnit = record({
  id,
  contents: z.record(id, positive).refine(filled, 'must name an item'),
  weightKg: amount,
  volumeM3: amount.optional(),
  slots: positive.optional(),
});

const container = record({
  id,
  slots: positive,
  maxKg: positive.optional(),
  maxM3: positive.optional(),
  accepts: z.array(id).optional(),
});

const vehicleType = record({
  id,
  mode: id,
  carries: z.record(id, positiveCount).refine(filled, 'must name a container; leave it out for loose cargo').optional(),
  maxKg: positive.optional(),
  maxM3: positive.optional(),
  grossKg: positive.optional(),
  co2KgPerKm: amount.optional(),
  costPerKm: amount.optional(),
  costPerHour: amount.optional(),
  stopMinutes: amount.max(MINUTES_PER_YEAR).optional(),
  operatingHours: dailySpans.optional(),
  halts: z.boolean().optional(),
});

const mode = record({
  id,
  speedKmh: positive,
  detour: positive.min(1).optional(),
  direct: z.boolean().optional(),
  nodes: z.array(id).min(1, 'must name a node; leave it out for all').optional(),
});

const node = record({
  ...place,
  storage: count.optional(),
  containersPerPeriod: count.optional(),
  holdingCostPerDay: amount.optional(),
  activeCost: amount.optional(),
  openHours: dailySpans.optional(),
});

/** What a trip on a link takes and costs; `route.changed` can alter each of these. */
export const linkTermsSchema = record({
  hours: amount.max(1e6),
  km: amount.optional(),
  maxVehicles: count.optional(),
  maxGrossKg: positive.optional(),
  costPerDispatch: amount.optional(),
  costPerVehicle: amount.optional(),
  costPerContainer: amount.optional(),
  costPerUnit: amount.optional(),
  costPerKg: amount.optional(),
});

const link = record({
  id,
  from: id,
  to: id,
  mode: id,
  ...linkTermsSchema.shape,
  hoursEstimated: z.boolean().optional(),
  closed: z.array(record({ from: instant.optional(), until: instant.optional() })).optional(),
  departures: z.array(instantOrTimeOfDay).optional(),
  via: z.array(id).optional(),
  path: z.array(position).min(2).optional(),
  routedForKg: amount.optional(),
});

const fleet = record({
  id,
  base: id,
  vehicleType: id,
  count,
  vehicles: z.array(id).optional(),
  movement: z.enum(['shuttle', 'tour', 'free', 'hired']).optional(),
  maxTripHours: positive.optional(),
  maxStops: positiveCount.optional(),
  maxHoursPerDay: positive.max(24).optional(),
});

export const supplySchema = record({ node: id, unit: id, quantity: count.optional(), at: instant.optional() });

export const demandSchema = record({
  id,
  node: id,
  item: id,
  quantity: amount,
  due: instant,
  earliest: instant.optional(),
  priority: amount.optional(),
  everyDays: positive
    .min(0.25)
    .max(3660)
    .optional()
    .describe('Makes it recur; its occurrences are ID#1, ID#2 and so on'),
  repeatUntil: instant.optional().describe('No occurrence is due after this'),
});

export const scenarioSchema = record({
  format: z.literal(1, 'must be 1, the only format that this version reads'),
  id: operationId,
  name: z.string().optional(),
  currency: id,
  time,
  timeZone: timeZone.optional(),
  items: z.array(item),
  loadUnits: z.array(loadUnit).optional(),
  containers: z.array(container).optional(),
  vehicleTypes: z.array(vehicleType),
  modes: z.array(mode).optional(),
  nodes: z.array(node),
  links: z.array(link),
  fleets: z.array(fleet),
  supplies: z.array(supplySchema),
  demands: z.array(demandSchema),
  crossDock: z.array(record({ from: id, to: id, cost: amount })).optional(),
  objective: objectiveSchema.optional(),
  stability: record({ pricePerChange: amount.optional(), halfLifeHours: positive.optional() }).optional(),
  fairness: amount.max(1).optional(),
  marginHours: amount.max(1e6).optional(),
  noticeHours: amount.max(1e6).optional(),
  budget: level.min(0).optional(),
  planAheadHours: positive.max(1e6).optional().describe('As the clock advances, the end moves to this far ahead'),
  asOfEvent: count.optional().describe("In a download of an operation's tables: how many of its events they allow for"),
  threats: z.array(threatSchema).optional(),
  roads: storedRoadsSchema.optional(),
});

/** A scenario as it is written, where a link may leave its hours to be estimated, and stand for both ways. */
export const scenarioFileSchema = record({
  ...scenarioSchema.shape,
  links: z.array(record({ ...link.shape, hours: link.shape.hours.optional(), bothWays: z.boolean().optional() })),
});

export type ScenarioFile = z.infer<typeof scenarioFileSchema>;
export type Scenario = z.infer<typeof scenarioSchema>;
export type Item = z.infer<typeof item>;
export type Mode = z.infer<typeof mode>;
export type LoadUnit = z.infer<typeof loadUnit>;
export type Container = z.infer<typeof container>;
export type VehicleType = z.infer<typeof vehicleType>;
export type Node = z.infer<typeof node>;
export type LinkTerms = z.infer<typeof linkTermsSchema>;
export type Link = z.infer<typeof link>;
export type Fleet = z.infer<typeof fleet>;
export type Supply = z.infer<typeof supplySchema>;
export type Demand = z.infer<typeof demandSchema>;

/** Whether a fleet's vehicles drive chains of links, as those of `tour` and `free` fleets do. */
export function isRouted({ movement }: Pick<Fleet, 'movement'>): boolean {
  return movement === 'tour' || movement === 'free';
}

/** Everything that can travel: the load units, and each loose item as a unit of one. */
export function unitsOf({ items, loadUnits = [] }: Pick<Scenario, 'items' | 'loadUnits'>): LoadUnit[] {
  const packed = new Set(loadUnits.flatMap((unit) => Object.keys(unit.contents)));
  const loose = items.filter((entry) => entry.loose ?? !packed.has(entry.id));
  return [
    ...loadUnits,
    ...loose.map(({ id, weightKg = 0, volumeM3 }) => ({
      id,
      contents: { [id]: 1 },
      weightKg,
      ...(volumeM3 && { volumeM3 }),
    })),
  ];
}
