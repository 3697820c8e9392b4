export function sumOf<Row>(rows: Iterable<Row>, value: (row: Row) => number): number {
  return [...rows].reduce((total, row) => total + value(row), 0);
}

/** The rows under each key, in their order. */
export function indexBy<Row, Key>(rows: Iterable<Row>, keyOf: (row: Row) => Key): Map<Key, Row[]> {
  const index = new Map<Key, Row[]>();
  for (const row of rows) entryOf(index, keyOf(row), () => []).push(row);
  return index;
}

export function entryOf<Key, Value>(map: Map<Key, Value>, key: Key, create: () => NoInfer<Value>): Value {
  if (!map.has(key)) map.set(key, create());
  return map.get(key) as Value;
}

/** One key from several ids, which may hold any text. */
export const keyOf = (...parts: unknown[]) => JSON.stringify(parts);

/** Looks rows up by ids that `readStudy` has vouched for. */
export function lookUp<Row extends { id: string }>(rows: readonly Row[]): (id: string) => Row {
  const byId = new Map(rows.map((row) => [row.id, row]));
  return (id) => {
    const row = byId.get(id);
    if (!row) throw new Error(`the study has nothing named ${JSON.stringify(id)}`);
    return row;
  };
}

/** An id such as "constructor" must not find what every object inherits. */
export function ownEntry<Value>(map: Record<string, Value> | undefined, key: string): Value | undefined {
  return map && Object.hasOwn(map, key) ? map[key] : undefined;
}
