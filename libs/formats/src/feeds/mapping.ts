import { z } from 'zod';
import { EVENT_DATA, parse, record } from '#domain';
import { hintsSchema } from '../reading.js';

/** From least to most, as CAP lists them. */
export const SEVERITIES = ['Unknown', 'Minor', 'Moderate', 'Severe', 'Extreme'] as const;
export const CERTAINTIES = ['Unlikely', 'Possible', 'Unknown', 'Likely', 'Observed'] as const;
const CATEGORIES = [
  'Geo',
  'Met',
  'Safety',
  'Security',
  'Rescue',
  'Fire',
  'Health',
  'Env',
  'Transport',
  'Infra',
  'CBRNE',
  'Other',
] as const;

const name = z.string().min(1);
const modes = z.array(name).min(1).optional();
const km = z.number().min(0).max(1000).optional();

const hazardFields = {
  event: name.optional(),
  category: z.enum(CATEGORIES).optional(),
  severity: z.enum(SEVERITIES).optional(),
  certainty: z.enum(CERTAINTIES).optional(),
  km,
  modes,
};
const isNamed = ({ event, category }: { event?: string; category?: string }) => event ?? category;
const hazard = record(hazardFields).refine(isNamed, 'needs an event or a category');

const warning = record({
  ...hazardFields,
  chance: z
    .number()
    .positive()
    .max(1)
    .optional()
    .describe("That the links close; by default it follows from the alert's certainty."),
}).refine(isNamed, 'needs an event or a category');

/** A header, an HXL tag, or a text with some of those in braces. */
const column = name.optional();
const test = z.record(name, z.union([z.string(), z.array(z.string())])).optional();
const filter = { where: test, unless: test };

const closures = record({
  ...{ id: column, via: column, link: column, node: column, lat: column, lon: column, km },
  ...{ time: column, from: column, until: column, reopened: column, ...filter },
});

const needs = record({
  ...{ node: column, item: column, quantity: column, people: column },
  items: z
    .array(record({ item: name, perPerson: z.number().positive().max(1e6), ...filter }))
    .min(1)
    .optional(),
  ...{ time: column, due: column, earliest: column, priority: column, sum: z.boolean().optional(), ...filter },
});

/** How someone else's feed or table becomes events. */
export const mappingSchema = record({
  $schema: z.string().optional(),
  source: name.max(200).optional(),
  partial: z.boolean().optional(),
  modes,
  withinKm: km,
  underway: EVENT_DATA['lifeline.route.closed'].shape.underway,
  hazards: z.array(hazard).optional(),
  threats: z.array(warning).optional().describe('The CAP alerts that say that links may close.'),
  ...hintsSchema.shape,
  intervalTimeZone: hintsSchema.shape.timeZone,
  sheet: name.optional(),
  closures: closures.optional(),
  needs: needs.optional(),
}).refine((mapping) => !(mapping.closures && mapping.needs), 'maps either closures or needs, not both');

export type Mapping = z.infer<typeof mappingSchema>;
export type Hazard = z.infer<typeof hazard>;
export type Filter = Pick<z.infer<typeof needs>, 'where' | 'unless'>;

export const readMapping = (input: unknown): Mapping => parse(mappingSchema, input);
