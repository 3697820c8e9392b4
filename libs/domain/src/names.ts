const MOST_LISTED = 3;

/** Gives a place's name, or its id where it has none. */
export function placeNames({ nodes }: { nodes: readonly { id: string; name?: string }[] }): (id: string) => string {
  const names = new Map(nodes.map(({ id, name }) => [id, name]));
  return (id) => names.get(id) || id;
}

/** Such as "A, B, C and 4 more". */
export function listed(names: readonly string[]): string {
  const rest = names.length - MOST_LISTED;
  return new Intl.ListFormat('en-GB').format(rest > 1 ? [...names.slice(0, MOST_LISTED), `${rest} more`] : names);
}
