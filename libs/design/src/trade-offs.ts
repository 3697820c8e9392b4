import { isMaximised, type Study } from '#domain';
import { measuresOf, paretoFront, type PayoffTable, payoffTable, type Reached, undominated } from '#optimize';
import { Inquiry, type InquiryOptions } from './inquiry.js';
import type { Front, Unsolved } from './result.js';
import { tidied } from './rounding.js';

export interface FrontRequest {
  between: [string, string];
  points: number;
}

export function studyFront(
  study: Study,
  { between, points }: FrontRequest,
  options: InquiryOptions<Front>,
): Front | Unsolved {
  // Carrying nothing costs nothing and emits nothing, so service comes first unless it is what is traded.
  const first = between.some((measure) => measure.startsWith('unmet')) ? [] : ['unmet'];
  const inquiry = new Inquiry(study, [...first, ...between], options);
  const frontOf = (solutions: Reached[]): Front => {
    const designs = solutions.map(({ values, proven }) => ({
      status: proven ? ('optimal' as const) : ('feasible' as const),
      ...inquiry.designOf(values),
    }));
    // The checker's figures can be better than the model's, as idle vehicles and nodes have been left out.
    const loss = (measures: Record<string, number>, name: string) => (isMaximised(name) ? -1 : 1) * measures[name];
    return {
      between,
      points: undominated(designs, ({ measures }) => [loss(measures, between[0]), loss(measures, between[1])]),
    };
  };
  const onProgress = (solutions: Reached[]) => inquiry.progress(() => frontOf(solutions));
  const found = paretoFront(inquiry.problem, { ...inquiry.solving, between, points, first, onProgress });
  return 'status' in found ? inquiry.explain(found) : frontOf(found);
}

export function studyPayoff(
  study: Study,
  measures: string[],
  options: InquiryOptions<PayoffTable>,
): PayoffTable | Unsolved {
  const inquiry = new Inquiry(study, measures, options);
  const found = payoffTable(inquiry.problem, measures, inquiry.solving);
  if ('status' in found) return inquiry.explain(found);
  for (const { values } of found.solutions) inquiry.designOf(values);
  return tidied(found.table);
}

/** The objective's measures if it has several; else cost, and whichever of carbon and time the study has figures for. */
export function rivalMeasures(study: Study): string[] {
  const named = study.objective ? [...new Set(measuresOf(study.objective))] : [];
  if (named.length > 1) return named;
  const has = {
    co2Kg: study.modes?.some((mode) => mode.co2KgPerKm),
    hours: study.links.some((link) => link.hours),
    unmet: study.demands.some((demand) => demand.optional),
    facilities: study.nodes.some((node) => node.openCost !== undefined),
  };
  return [...new Set([...named, 'cost', ...Object.entries(has).flatMap(([measure, known]) => (known ? measure : []))])];
}
