export const sortedBy = <Row>(rows: readonly Row[], keyOf: (row: Row) => number): Row[] =>
  rows.toSorted((a, b) => keyOf(a) - keyOf(b));

const collator = new Intl.Collator('en', { numeric: true });
export const alphabetical = <Row>(rows: readonly Row[], nameOf: (row: Row) => string): Row[] =>
  rows
    .map((row) => ({ row, name: nameOf(row) }))
    .sort((a, b) => collator.compare(a.name, b.name))
    .map(({ row }) => row);

/** Without case and accents, so that "nurdagi" finds Nurdağı from any keyboard. */
export const plain = (text: string) => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase().replaceAll('ı', 'i');

/** The rows whose text holds every word of the query. */
export function search<Row>(rows: Row[], query: string, textOf: (row: Row) => string): Row[] {
  const words = plain(query).split(/\s+/).filter(Boolean);
  if (!words.length) return rows;
  return rows.filter((row) => {
    const text = plain(textOf(row));
    return words.every((word) => text.includes(word));
  });
}
