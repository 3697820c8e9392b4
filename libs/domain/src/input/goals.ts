import { hasGoals } from '../objective.js';
import type { Scenario } from '../scenario.js';
import type { References } from './references.js';

export function checkGoals(scenario: Scenario, references: References): void {
  const { objective } = scenario;
  checkFairness(scenario, 'fairness', references);
  if (!hasGoals(objective) || objective.method === 'goals') return;
  objective.goals.forEach(({ measure, best = -Infinity, worst = Infinity }, row) => {
    if (best >= worst) references.refuse(`objective.goals[${row}].best`, `must be below worst for ${measure}`);
  });
}

/** Fairness weighs shortage anew, so the solver would hold another lateness against the goals than the plan has. */
export function checkFairness({ objective, fairness }: Scenario, field: string, references: References): void {
  if (fairness && hasGoals(objective))
    references.refuse(field, `works with "lexicographic" and "weighted", not with "${objective.method}"`);
}
