import { isMaximised, type Study, type StudyObjective } from '#domain';
import { assess, measuresOf, optimise, type Optimum } from '#optimize';
import { notesOnCircles } from './circles.js';
import { StudySearch, type StudySearchOptions } from './study-search.js';
import type { CheckedDesign, SolvedStudy, StudyResult } from './result.js';
import { tidied } from './rounding.js';

const DEFAULT_ORDER = ['unmet', 'cost'];

export function objectiveOf(study: Study): StudyObjective {
  return study.objective ?? { method: 'lexicographic', order: DEFAULT_ORDER };
}

/** Solves a study in this thread. Its figures, score and status are the checker's, and not the model's. */
export function solveStudy(study: Study, options: StudySearchOptions<SolvedStudy>): StudyResult {
  const objective = objectiveOf(study);
  const named = measuresOf(objective);
  // Whatever the objective leaves open should not be settled by chance.
  const tieBreaks = DEFAULT_ORDER.filter((measure) => objective.method !== 'lexicographic' || !named.includes(measure));
  const search = new StudySearch(study, [...named, ...tieBreaks], options);
  const resultOf = (optimum: Optimum) => judge(study, search.designOf(optimum.values), optimum);
  const onProgress = options.onProgress && ((optimum: Optimum) => search.progress(() => resultOf(optimum)));
  const found = optimise(search.problem, objective, { ...search.solving, tieBreaks, onProgress });
  return 'status' in found ? search.explain(found) : resultOf(found);
}

function judge(study: Study, design: CheckedDesign, { method, bounds, payoff }: Optimum): SolvedStudy {
  const peaks = new Map(design.indicators.terminals.map(({ node, peak = 0 }) => [node, peak]));
  const softLimits = study.nodes.flatMap(({ id, capacity: { limit = 0, tolerance = 0 } = {} }) =>
    limit && tolerance ? { name: `capacity:${id}`, use: peaks.get(id) ?? 0, limit, tolerance } : [],
  );
  const assessment = assess(
    method,
    { valueOf: (measure) => design.measures[measure], isMaximised, softLimits },
    bounds,
  );
  const notes: string[] = [];
  if (payoff?.rows.some((row) => !row.proven)) {
    assessment.status = 'feasible';
    notes.push('Time ran out on the payoff table, so best and worst are the ones found so far.');
  }
  if (method.method === 'max-min' && !assessment.satisfaction)
    notes.push('No design was found that betters the worst of every goal; this one comes nearest.');
  if (softLimits.length && assessment.satisfaction === undefined)
    notes.push('Tolerances count only under max-min and additive, so the full capacities were used.');
  notes.push(...notesOnCircles(study, design));
  return { ...tidied(assessment), ...design, payoff: payoff && tidied(payoff), notes };
}
