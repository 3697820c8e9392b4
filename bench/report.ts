export function printTable(title: string, header: string[], rows: (string | number)[][]): void {
  const line = (cells: (string | number)[]) => `| ${cells.join(' | ')} |`;
  console.log([`\n### ${title}\n`, line(header), line(header.map(() => '---')), ...rows.map(line)].join('\n'));
}

export function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.max(0, Math.ceil(share * values.length) - 1)];
}

export const mean = (values: readonly number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

export const ratio = (value: number) => (value === Infinity ? 'no plan' : value.toFixed(value < 10 ? 3 : 1));

export const whole = (value: number) => (value < Infinity ? Math.round(value).toLocaleString('en') : 'no plan');

export const percent = (share: number) => `${(100 * share).toFixed(1)}%`;

export const secs = (seconds: number) => (seconds < Infinity ? `${seconds.toFixed(seconds < 10 ? 2 : 0)} s` : 'never');

/** The mean over the seeds, and the worst of them. */
export const spread = (values: readonly number[]) => `${ratio(mean(values))} (${ratio(Math.max(...values))})`;

/** With its standard error, which takes two values of each. */
export function ratioOfMeans(over: readonly number[], under: readonly number[]): string {
  const variance = (values: readonly number[]) =>
    mean(values.map((value) => (value - mean(values)) ** 2)) / (values.length - 1);
  const value = mean(over) / mean(under);
  const error = Math.sqrt(variance(over) + value ** 2 * variance(under)) / mean(under);
  return ratio(value) + (Number.isFinite(error) ? ` ± ${error.toFixed(3)}` : '');
}

export async function inTurn<Item, Result>(
  items: readonly Item[],
  run: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const item of items) results.push(await run(item));
  return results;
}
