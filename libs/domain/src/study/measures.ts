import type { Study } from './study.js';

export const STUDY_TOTALS = [
  'cost',
  'transportCost',
  'handlingCost',
  'facilityCost',
  'emissionCost',
  'hours',
  'transitHours',
  'handlingHours',
  'vehicleHours',
  'co2Kg',
  'facilities',
  'unmet',
  'preference',
] as const;
export type StudyTotal = (typeof STUDY_TOTALS)[number];

/** Every measure that an objective or a limit of this study can name. */
export function studyMeasures({ nodes, items }: Pick<Study, 'nodes' | 'items'>): string[] {
  return [
    ...STUDY_TOTALS,
    ...nodes.map(({ id }) => `unmet:${id}`),
    ...items.flatMap(({ id }) => [`cost:${id}`, `sources:${id}`]),
  ];
}

export const isMaximised = (measure: string) => measure === 'preference';
