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
