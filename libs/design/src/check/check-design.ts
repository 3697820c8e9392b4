import type { Design, Study } from '#domain';
import type { Indicators, Requirement } from '../result.js';
import { faults } from './faults.js';
import { indicators } from './indicators.js';
import { measure } from './measures.js';
import { Traffic } from './traffic.js';

export interface DesignVerdict {
  faults: Requirement[];
  measures: Record<string, number>;
  indicators: Indicators;
}

/** Checks and prices a design with no solver, and with none of the model's code. */
export function checkDesign(study: Study, design: Design): DesignVerdict {
  const traffic = new Traffic(study, design);
  const measures = measure(traffic);
  return { faults: faults(traffic, measures), measures, indicators: indicators(traffic) };
}
