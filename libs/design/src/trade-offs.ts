import { isMaximised, type Study } from '#domain';
import { measuresOf, paretoFront, type PayoffTable, payoffTable, type Reached, undominated } from '#optimize';
import { StudySearch, type StudySearchOptions } from './study-search.js';
import type { Front, Unsolved } from './result.js';
import { tidied } from './rounding.js';

export interface FrontRequest {
  between: [string, string];
  points: number;
}

export function studyFront(
  study: Study,
  { between, points }: FrontRequest,
  options: StudySearchOptions<Front>,
): Front | Unsolved {
  // Carrying nothing costs nothing and emits nothing, so service comes first unless it is what is traded.
  const first = between.some((measure) => measure.startsWith('unmet')) ? [] : ['unmet'];
  const search = new StudySearch(study, [...first, ...between], options);
  const frontOf = (solutions: Reached[]): Front => {
    const designs = solutions.map(({ values, proven }) => ({
      status: proven ? ('optimal' as const) : ('feasible' as const),
      ...search.designOf(values),
    }));
    // The checker's figures can be better than the model's, as idle vehicles and nodes have been left out.
    const loss = (measures: Record<string, number>, name: string) => (isMaximised(name) ? -1 : 1) * measures[name];
    return {
      between,
      points: undominated(designs, ({ measures }) => [loss(measures, between[0]), loss(measures, between[1])]),
    };
  };
  const onProgress = (solutions: Reached[]) => search.progress(() => frontOf(solutions));
  const found = paretoFront(search.problem, { ...search.solving, between, points, first, onProgress });
  return 'status' in found ? search.explain(found) : frontOf(found);
}

export function studyPayoff(
  study: Study,
  measures: string[],
  options: StudySearchOptions<PayoffTable>,
): PayoffTable | Unsolved {
  const search = new StudySearch(study, measures, options);
  const found = payoffTable(search.problem, measures, search.solving);
  if ('status' in found) return search.explain(found);
  for (const { values } of found.solutions) search.designOf(values);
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
