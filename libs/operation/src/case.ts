import { inTimeOrder } from '#domain';
import type { Case } from '#planning';
import { type Operation, planOf, problemOf } from './operation.js';

/** The plan in force, with all that explaining it takes. */
export function caseOf(operation: Operation): Case {
  const restated = inTimeOrder(operation.news).flatMap(({ type, data, time }) =>
    type === 'lifeline.demand.updated' ? [[data.id, Date.parse(time)] as const] : [],
  );
  return { problem: problemOf(operation), plan: planOf(operation), restated: new Map(restated) };
}
