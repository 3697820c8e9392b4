import { inTimeOrder } from '#domain';
import type { Case } from '#planning';
import { type Operation, planOf, problemOf } from './operation.js';
import { upgraded } from './upgrade.js';

/** The plan in force, with all that explaining it takes. */
export function caseOf(stored: Operation): Case {
  const operation = upgraded(stored);
  const restated = inTimeOrder(operation.news).flatMap(({ type, data, time }) =>
    type === 'lifeline.demand.updated' ? [[data.id, Date.parse(time)] as const] : [],
  );
  return { problem: problemOf(operation), plan: planOf(operation), restated: new Map(restated) };
}
