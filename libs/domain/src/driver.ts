import { z } from 'zod';
import { count, id, instant, record } from './input/fields.js';

// What a driver's phone and the gateway say to each other, and the keys that let them.

export const driverKeyRequestSchema = record({
  fleet: id,
  vehicle: id,
  days: z.number().positive().max(366).default(7).describe('How long the key lasts, in real time on either clock'),
});

export const driverKeySchema = z.object({
  id,
  fleet: id,
  vehicle: id,
  state: z.enum(['valid', 'expired', 'revoked']),
  createdBy: z.string().nullable(),
  createdAt: instant,
  expiresAt: instant,
  revokedAt: instant.nullable(),
  lastUsedAt: instant.nullable().describe('To the minute'),
  lastRefusal: z.object({ at: instant, detail: z.string() }).nullable().describe('The last report that was refused'),
});

const cargo = z.array(z.object({ unit: id, quantity: z.number() }));

const driverLegSchema = z.object({
  dispatch: id.describe('The id to report with'),
  from: z.string().describe("The place's name"),
  to: z.string(),
  via: z.array(z.string()),
  isDetour: z.boolean().describe('Whether `via` is a way round a closure'),
  depart: instant,
  arrive: instant.nullable(),
  load: cargo.describe('What is put aboard at its start'),
  unload: cargo.describe('What comes off at its end'),
  hasLeft: z.boolean().describe('By a report or by the plan'),
  reported: z.enum(['left', 'arrived']).nullable(),
  isPast: z.boolean().describe('It ended, by the plan, before the key was made or many hours ago'),
  awaitsConfirmation: z.boolean(),
  recall: z.enum(['open', 'acknowledged']).nullable(),
  recallId: id.optional().describe('To acknowledge an open recall with'),
});

export const itinerarySchema = z.object({
  vehicleId: id.describe('The same under every key for this vehicle, and for no other'),
  vehicle: id,
  operation: z.string(),
  timeZone: z.string(),
  now: instant.describe("The operation's time"),
  serverTime: z.number().describe('The real time, in epoch milliseconds'),
  allowsForReports: z.boolean().describe('Whether the planner has taken in every stored event'),
  legs: z.array(driverLegSchema),
  blockedRoads: z
    .array(z.object({ report: id, from: z.string(), to: z.string() }))
    .describe("The closures from this vehicle's reports that still hold"),
});

const epochMs = z.number().min(-1e14).max(1e14);
const reportId = z.string().regex(/^[\w-]{8,64}$/, 'must be 8 to 64 letters, digits, hyphens or underscores');
const stamp = {
  id: reportId.describe('Made on the phone. It counts once, however often it is sent'),
  tappedAt: epochMs.describe("By the phone's clock, in epoch milliseconds"),
  lastContact: record({ phoneTime: epochMs, serverTime: epochMs, now: instant })
    .optional()
    .describe("The phone's clock when it last got the itinerary before the tap, and that itinerary's two times"),
};
const dispatch = id;
const turnedBack = z.boolean().optional().describe('It is about the way back from a recall');
const counts = z.record(id, count).optional();

export const driverReportSchema = z.discriminatedUnion('kind', [
  record({ ...stamp, kind: z.literal('left'), dispatch }),
  record({ ...stamp, kind: z.literal('arrived'), dispatch, turnedBack, received: counts, damaged: counts }),
  record({
    ...stamp,
    kind: z.literal('delayed'),
    dispatch,
    turnedBack,
    expected: instant.optional().describe('The arrival that the phone showed'),
    minutes: z.int().min(1).max(10_080).optional().describe('After that, or after the tap if later; none if unknown'),
  }),
  record({ ...stamp, kind: z.literal('blocked'), dispatch }),
  record({
    ...stamp,
    kind: z.literal('unblocked'),
    report: reportId,
    mistake: z.boolean().describe('The road was never blocked'),
  }),
  record({ ...stamp, kind: z.literal('acknowledged'), dispatch, recall: id }),
]);

export const driverReportsSchema = record({
  sentAt: epochMs.describe("By the phone's clock"),
  reports: z.array(driverReportSchema).max(100).describe('In the order in which they were made'),
});

export const reportResultSchema = z.object({
  id: reportId,
  status: z.int().describe('202 if it is stored, now or earlier; 403 if it is not about this vehicle; else 422'),
  detail: z.string().optional(),
});

export type DriverKey = z.infer<typeof driverKeySchema>;
export type DriverLeg = z.infer<typeof driverLegSchema>;
export type Itinerary = z.infer<typeof itinerarySchema>;
export type DriverReport = z.infer<typeof driverReportSchema>;
export type ReportResult = z.infer<typeof reportResultSchema>;
