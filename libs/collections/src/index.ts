/** The rows under each key, in their order. */
export function groupBy<Row, Key>(rows: Iterable<Row>, keyOf: (row: Row) => Key): Map<Key, Row[]> {
  const groups = new Map<Key, Row[]>();
  for (const row of rows) append(groups, keyOf(row), row);
  return groups;
}

export function append<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  if (!lists.get(key)?.push(value)) lists.set(key, [value]);
}

export function entryOf<Key, Value>(map: Map<Key, Value>, key: Key, create: () => NoInfer<Value>): Value {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = create()));
  return value;
}

export const byId = <Row extends { id: string }>(rows: readonly Row[] = []) =>
  new Map(rows.map((row) => [row.id, row]));

/** An id such as "constructor" must not find what every object inherits. */
export function ownEntry<Value>(map: Record<string, Value> | undefined, key: string): Value | undefined {
  return map && Object.hasOwn(map, key) ? map[key] : undefined;
}

export function sumOf<Row>(rows: Iterable<Row>, amountOf: (row: Row) => number): number {
  let sum = 0;
  for (const row of rows) sum += amountOf(row);
  return sum;
}

export const sum = (values: Iterable<number>) => sumOf(values, Number);

/** Finds a row's number by its id, which validation has shown to exist. */
export function indexer(ids: readonly string[]): (id: string) => number {
  const indexes = new Map(ids.map((id, index) => [id, index]));
  return (id) => {
    const index = indexes.get(id);
    if (index === undefined) throw new Error(`unknown id ${id}`);
    return index;
  };
}

export function range(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}

/** From one value to another in equal ratios. `**` may round differently from one machine to the next. */
export const between = (from: number, to: number, progress: number) => from * Math.exp(progress * Math.log(to / from));

/** The upper one, of an even number of figures; undefined of none. */
export const medianOf = (figures: readonly number[]) => figures.toSorted((a, b) => a - b).at(figures.length >> 1);

/** The place of the first row whose key is at least `least`, in rows that are sorted by that key. */
export function lowerBound<Row>(rows: readonly Row[], keyOf: (row: Row) => number, least: number): number {
  let low = 0;
  for (let high = rows.length; low < high;) {
    const middle = (low + high) >> 1;
    if (keyOf(rows[middle]) < least) low = middle + 1;
    else high = middle;
  }
  return low;
}
