import type { Conditions, NodeLimits, Scenario } from '#domain';

type Table = 'fleets' | 'links' | 'nodes' | 'vehicleTypes';

export const plusOne = (limit: number | undefined) => (limit === undefined ? undefined : limit + 1);

export function withSettings(conditions: Conditions, settings: Partial<Scenario>): Conditions {
  return { ...conditions, scenario: { ...conditions.scenario, ...settings } };
}

/** The conditions with some fields of one row changed. */
export function withRow<Name extends Table>(
  conditions: Conditions,
  table: Name,
  id: string | undefined,
  change: (row: Scenario[Name][number]) => Partial<Scenario[Name][number]>,
): Conditions {
  const rows = conditions.scenario[table].map((row) => (row.id === id ? { ...row, ...change(row) } : row));
  return withSettings(conditions, { [table]: rows });
}

/** The news about one row, each changed. */
export function restated<Change>(changes: Map<string, Change[]>, id: string, change: (one: Change) => Change) {
  return new Map([...changes].map(([key, own]) => [key, key === id ? own.map(change) : own]));
}

export function without<Value>(map: Map<string, Value>, ids: string[]): Map<string, Value> {
  return new Map([...map].filter(([id]) => !ids.includes(id)));
}

export function withRoomAt(conditions: Conditions, node: string, name: keyof NodeLimits): Conditions {
  return {
    ...withRow(conditions, 'nodes', node, (own) => ({ [name]: plusOne(own[name]) })),
    nodeChanges: restated(conditions.nodeChanges, node, (one) =>
      name in one.limits ? { ...one, limits: { ...one.limits, [name]: plusOne(one.limits[name]) } } : one,
    ),
  };
}
