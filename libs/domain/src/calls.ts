import { z } from 'zod';
import { amount, id, instant, record } from './input/fields.js';
import { LANGUAGES } from './languages.js';

export * from './languages.js';

/** Someone who can be told: a place, or a vehicle. */
const partySchema = z.union([record({ node: id }), record({ fleet: id, vehicle: id })], {
  error: 'must name a node, or a fleet and a vehicle',
});

const line = (most: number) =>
  z
    .string()
    // Phones and chat programs put unseen marks of direction around what is copied from them.
    .overwrite((text) => text.replace(/[\u061C\u200B\u200E\u200F\u202A-\u202E\u2066-\u2069]/g, '').trim())
    .max(most, `must be at most ${most} characters`)
    .regex(/^[^\p{Cc}\p{Surrogate}]*$/u, 'must be text on one line');

/** Arabic and Persian digits end in the same four bits as their value. */
const westernDigits = (text: string) => text.replace(/[٠-٩۰-۹]/g, (digit) => String(digit.charCodeAt(0) % 16));

export const contactSchema = record({
  node: id.optional(),
  fleet: id.optional().describe('Without `vehicle`, the contact is for each of its vehicles that has none'),
  vehicle: id.optional(),
  name: line(100)
    .refine((name) => !/(\p{Nd}[\s().-]*){6}/u.test(name), 'holds a number, and viewers see names; put it under phone')
    .optional(),
  phone: line(60)
    .overwrite(westernDigits)
    .refine((phone) => !/^\+?\d[.,]?\d*e\+?\d+$/i.test(phone), 'was rounded by a spreadsheet; type it again as text')
    .refine((phone) => !phone || /\d/.test(phone), 'must hold a digit')
    .optional()
    .describe('Kept as it is written. Viewers are never sent it'),
  language: z.enum(LANGUAGES, `must be one of ${LANGUAGES.join(', ')}`).optional(),
}).refine(
  ({ node, fleet, vehicle }) => (node === undefined ? fleet !== undefined : (fleet ?? vehicle) === undefined),
  'must name either a node or a fleet',
);

const directoryEntrySchema = z.object({
  node: id.optional(),
  fleet: id.optional(),
  vehicle: id.optional(),
  label: z.string(),
});

export const contactListSchema = z.object({
  contacts: z.array(contactSchema),
  directory: z.array(directoryEntrySchema).describe('Every fleet, vehicle and place'),
});

const load = z.record(id, amount);

/** One thing that a vehicle or a place has to know. */
const instructionSchema = record({
  kind: z.enum(['drive', 'wait', 'recall', 'arrival', 'loading']),
  time: instant.nullable().describe('When the leg leaves, or the cargo comes or goes; null if nobody knows'),
  link: id.optional(),
  detour: z.array(id).optional().describe('The roads of a way round a closure'),
  load,
  unload: load,
  dispatches: z.array(id),
  trip: id.optional(),
  ends: instant.nullable(),
});

/** What one message says. With the two lists swapped, it takes the tick back. */
export const tickSchema = record({
  party: partySchema,
  told: z.array(instructionSchema),
  withdrawn: z.array(instructionSchema),
});

const lastToldSchema = record({
  party: partySchema,
  instructions: z.array(instructionSchema),
  at: instant,
  by: z.string().optional(),
});

const recallSchema = record({
  id,
  fleet: id,
  vehicle: id,
  dispatch: id,
  splitFrom: id.optional(),
  link: id,
  depart: instant,
  /** When the vehicle should be back where it left. */
  back: instant.nullable(),
});

/** What an export holds of contacts and calls. */
export const callRecordsSchema = record({
  contacts: z.array(contactSchema),
  told: z.array(lastToldSchema),
  recalls: z.array(record({ recall: recallSchema, inForce: z.boolean(), acknowledged: z.boolean() })),
});

const callSchema = z.object({
  party: partySchema,
  name: z.string().describe("The place's or the vehicle's"),
  contact: contactSchema.optional(),
  urgency: z.enum(['at-once', 'soon', 'later']),
  reason: z.enum(['recall', 'change', 'new']),
  due: instant.describe('The first time that the message is about'),
  language: z.enum(LANGUAGES),
  message: z.string(),
  english: z.string(),
  lastTold: z.object({ at: instant, by: z.string().optional() }).optional(),
  tick: tickSchema.describe('Send this back once the message is passed on'),
});

export const callListSchema = z.object({ version: z.int(), calls: z.array(callSchema) });

export type Party = z.infer<typeof partySchema>;
export type Contact = z.infer<typeof contactSchema>;
export type DirectoryEntry = z.infer<typeof directoryEntrySchema>;
export type ContactList = z.infer<typeof contactListSchema>;
export type Instruction = z.infer<typeof instructionSchema>;
export type Tick = z.infer<typeof tickSchema>;
export type LastTold = z.infer<typeof lastToldSchema>;
/** The order to one vehicle to turn back. */
export type Recall = z.infer<typeof recallSchema>;
export type CallRecords = z.infer<typeof callRecordsSchema>;
export type Call = z.infer<typeof callSchema>;
export type CallList = z.infer<typeof callListSchema>;

export const partyKey = ({ node, fleet, vehicle }: Pick<Contact, 'node' | 'fleet' | 'vehicle'>) =>
  JSON.stringify([node, fleet, vehicle]);

/** Equal for instructions that say the same, whichever dispatches they come from. */
export function contentOf({ kind, time, link, detour, load, unload }: Instruction): string {
  const lines = (units: Instruction['load']) => Object.entries(units).sort(([a], [b]) => (a < b ? -1 : 1));
  return JSON.stringify([kind, time && Date.parse(time), link, detour, lines(load), lines(unload)]);
}

export function instructionOf(recall: Pick<Recall, 'dispatch' | 'link' | 'depart' | 'back'>): Instruction {
  const { dispatch, link, depart, back } = recall;
  return { kind: 'recall', time: depart, link, load: {}, unload: {}, dispatches: [dispatch], ends: back };
}

const KEPT_MS = 48 * 3_600_000;

/** What a party knows after a message. What ended long ago is forgotten, so that the record does not grow. */
export function afterTick(known: readonly Instruction[], { told, withdrawn }: Tick, now: number): Instruction[] {
  const replaced = new Set([...told, ...withdrawn].map(contentOf));
  const isKept = (one: Instruction) => one.ends === null || Date.parse(one.ends) > now - KEPT_MS;
  return [...known.filter((one) => isKept(one) && !replaced.has(contentOf(one))), ...told];
}
