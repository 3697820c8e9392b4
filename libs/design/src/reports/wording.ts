import { listed, placeNames, type Study } from '#domain';
import { isSweep, isUnsolved, type SolvedStudy, type StudyOutcome, type Sweep } from '../result.js';
import { objectiveOf } from '../solve-study.js';

export function amount(value: number | undefined): string {
  const digits = Math.abs(value ?? 0) < 1 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 2 };
  return value?.toLocaleString('en-US', digits) ?? '';
}

export const percent = (share: number | undefined) => (share === undefined ? '' : `${(100 * share).toFixed(1)}%`);

export const degree = (satisfaction: number | undefined) => satisfaction?.toFixed(4) ?? '';

export const titleOf = (study: Study) => study.name ?? study.id;

export function withUnit(study: Study, measure: string): string {
  return /^(cost($|:)|\w+Cost$)/.test(measure) ? `${measure} (${study.currency})` : measure;
}

/** What the score of this study is. */
export function scoreName(study: Study): string {
  const objective = objectiveOf(study);
  if (objective.method === 'lexicographic') return objective.order[objective.order.length - 1];
  if (objective.method === 'goals') return `overshoot of ${objective.goals[objective.goals.length - 1].measure}`;
  return { weighted: 'weighted sum', 'max-min': 'lowest satisfaction', additive: 'total satisfaction' }[
    objective.method
  ];
}

export const scoreText = (result: SolvedStudy, value = result.score) =>
  (result.satisfaction === undefined ? amount : degree)(value);

const NO_DESIGN = {
  infeasible: 'No design keeps every rule.',
  unbounded: 'There is no best design, since a loop of links gains without end.',
  unknown: 'No design was found in the time allowed.',
};

export const openPlaces = (study: Study, { openNodes }: Pick<SolvedStudy, 'openNodes'>) =>
  openNodes.map(placeNames(study));

/** The answer, in a sentence. */
export function headline(study: Study, findings: StudyOutcome | Sweep): string {
  if (isSweep(findings)) return sweepHeadline(study, findings);
  if (isUnsolved(findings)) return NO_DESIGN[findings.status];
  const { status, measures, indicators } = findings;
  const main = indicators.modeShares.toSorted((a, b) => b.share - a.share).at(0);
  const parts = [
    study.nodes.some(({ openCost }) => openCost) && `opens ${listed(openPlaces(study, findings)) || 'no terminal'}`,
    main ? `carries ${main.share > 0.9995 ? 'everything' : percent(main.share)} by ${main.mode}` : 'carries nothing',
    measures.unmet ? `leaves ${amount(measures.unmet)} of the demand unmet` : 'meets all demand',
  ].filter((part) => typeof part === 'string');
  const design = status === 'optimal' ? 'The best design' : 'The best design found';
  return `${design} ${parts.join(', ')}, and costs ${amount(measures.cost)} ${study.currency}.`;
}

function sweepHeadline(study: Study, { varied, runs }: Sweep): string {
  const solved = runs.flatMap((run) => (isUnsolved(run) ? [] : run)).sort((a, b) => a.score - b.score);
  if (!solved.length) return `None of the ${runs.length} runs has a design.`;
  const [least, most] = [solved[0], solved[solved.length - 1]];
  const at = (run: typeof least) =>
    `${scoreText(run)} at ${varied.map((name, turn) => `${name}=${run.values[turn]}`).join(' ')}`;
  const range =
    scoreText(least) === scoreText(most) ? `stays at ${scoreText(least)}` : `runs from ${at(least)} to ${at(most)}`;
  const failed = runs.length - solved.length;
  return `The ${withUnit(study, scoreName(study))} ${range}${failed ? `; no design in ${failed} of ${runs.length} runs` : ''}.`;
}

/** How far the answer is proven, and how long it took. */
export function methodOf(study: Study, outcome: StudyOutcome): string {
  const took = `Method: ${objectiveOf(study).method}, ${outcome.seconds.toFixed(1)} s.`;
  if (isUnsolved(outcome)) return `Result: ${outcome.status}. ${took}`;
  const { status, bound } = outcome;
  const proof = status === 'optimal' || bound === null ? '' : `, at best ${scoreText(outcome, bound)}`;
  return `Result: ${status}, ${scoreName(study)} ${scoreText(outcome)}${proof}. ${took}`;
}
