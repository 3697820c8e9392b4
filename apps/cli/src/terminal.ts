/** Users' text with its control characters spelt out, so that an id cannot steer the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function table(rows: string[][]): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths = cells[0].map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  return cells.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join('  ')
      .trimEnd(),
  );
}

export function print(json: boolean | undefined, document: object, summary: () => string[]): void {
  process.stdout.write(`${json ? JSON.stringify(document) : summary().join('\n')}\n`);
}

export const amount = (value: number) => value.toLocaleString('en-US', { maximumFractionDigits: 2 });
