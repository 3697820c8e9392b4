import type { Study } from '#domain';
import { isUnsolved, type SolvedStudy, type StudyOutcome } from '../result.js';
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

export function headline(study: Study, outcome: StudyOutcome): string {
  const took = `(${outcome.seconds.toFixed(1)} s)`;
  if (isUnsolved(outcome)) return `${outcome.status} ${took}`;
  const { status, bound } = outcome;
  const proof = status === 'optimal' || bound === null ? '' : `, at best ${scoreText(outcome, bound)}`;
  return `${status}, ${scoreName(study)} ${scoreText(outcome)}${proof} ${took}`;
}
