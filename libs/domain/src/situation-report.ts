import { z } from 'zod';
import { instant } from './input/fields.js';

const count = z.number();
const tonnes = z.number().describe('Leaves out what has no weight');
const place = z.string().describe("The place's name");

const movement = z.object({
  sent: count.describe('Put aboard a vehicle. Cargo that stays aboard through a stop counts once.'),
  delivered: count.describe('Handed over for needs'),
  damaged: count,
  lost: count.describe('Lost on the way or missing on arrival, apart from the damaged'),
});

const cargo = z.object({
  unit: z.string(),
  weightKg: z.number().nullable().describe('Null where the scenario gives none'),
  day: movement,
  toDate: movement,
});

const need = z.object({
  node: z.string(),
  place,
  item: z.string(),
  due: count.describe("All that is due by the day's end"),
  met: count.describe('Of what is due'),
  deliveredThatDay: count,
  later: count.describe('Due later, and not yet met'),
});

const blockage = z.object({
  kind: z.enum(['closure', 'cut-off', 'vehicles', 'dispatch']),
  what: z.string(),
  effect: z.string(),
  from: instant.nullable(),
  until: instant.nullable(),
  lasts: z.boolean().describe('Whether it still holds at `asOf`'),
});

const shortfall = z.object({
  item: z.string(),
  stock: count.describe('At all places and aboard vehicles'),
  expected: count.describe('Supplies announced for later'),
  needed: count.describe('All open needs'),
  runsOut: instant.describe('When the first need is due that the stock cannot cover'),
  short: count.describe('What is still missing once the expected supplies have come'),
});

const emptiedStock = z.object({ node: z.string(), place, unit: z.string(), stock: count, at: instant });

const inTonnes = z.object({ sent: tonnes, delivered: tonnes, damaged: tonnes, lost: tonnes });

export const situationReportSchema = z.object({
  operation: z.string(),
  name: z.string(),
  headline: z.string(),
  day: z.iso.date(),
  firstDay: z.iso.date(),
  lastDay: z.iso.date(),
  timeZone: z.string(),
  basis: z.enum(['past', 'so-far', 'planned']).describe('Whether the day is over, under way or to come'),
  asOf: instant.describe("The day's end, or now if the day is under way"),
  version: z.int(),
  tonnes: z.object({ day: inTonnes, toDate: inTonnes }),
  cargo: z.array(cargo),
  needs: z.array(need),
  blocked: z.array(blockage),
  runningOut: z.array(shortfall),
  emptied: z.array(emptiedStock).describe('The stocks that the latest plan uses up; none for a past day'),
  warnings: z.array(z.string()),
});

export type SituationReport = z.infer<typeof situationReportSchema>;

/** A part of the report as the page, the print and the workbook all show it. */
export interface SituationSection {
  title: string;
  remark: string;
  /** What to say where there are no rows. */
  empty: string;
  columns: { title: string; isFigure: boolean }[];
  /** The value is for a spreadsheet, and the text for a reader. */
  rows: { value: string | number; text: string }[][];
}

export interface SituationView extends Pick<SituationReport, 'headline' | 'day' | 'firstDay' | 'lastDay' | 'warnings'> {
  title: string;
  facts: { label: string; value: string }[];
  sections: SituationSection[];
  method: string;
}
