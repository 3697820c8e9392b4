import { InputError, unknownName } from '#domain';

type Traits = Record<string, string | readonly string[] | undefined>;

/** The rows that have every trait which the change names. It is a mistake to name traits that no row has. */
export function chosen<Row>(kind: string, rows: readonly Row[], change: object, traitsOf: (row: Row) => Traits): Row[] {
  const described = rows.map((row) => ({ row, traits: traitsOf(row) }));
  const wanted = Object.entries(change).filter(
    (entry): entry is [string, string] => typeof entry[1] === 'string' && entry[0] in (described[0]?.traits ?? {}),
  );
  const valuesOf = (traits: Traits, trait: string) => [traits[trait] ?? []].flat();
  const matches = described.filter(({ traits }) =>
    wanted.every(([trait, value]) => valuesOf(traits, trait).includes(value)),
  );
  if (matches.length) return matches.map(({ row }) => row);
  for (const [trait, value] of wanted) {
    const known = new Set(described.flatMap(({ traits }) => valuesOf(traits, trait)));
    if (!known.has(value)) throw InputError.at(trait, unknownName(`${kind} ${trait}`, value, known));
  }
  throw InputError.at('', `matches no ${kind}`);
}

/** Applies a list of changes in turn, and names the one that is at fault. */
export function inTurn<State, Change>(
  state: State,
  field: string,
  changes: readonly Change[] = [],
  apply: (state: State, change: Change, index: number) => State,
): State {
  return changes.reduce(
    (current, change, index) => at(`${field}[${index}]`, () => apply(current, change, index)),
    state,
  );
}

export function at<Result>(field: string, work: () => Result, separator = '.'): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? error.within(field, separator) : error;
  }
}
