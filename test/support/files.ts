/** Files by name, from text or bytes. */
export const filesOf = (contents) =>
  Object.entries(contents).map(([name, content]) => ({ name, bytes: Buffer.from(content as string) }));

/** Settings for a reader, and the notes that it has made. */
export function readingWith(hints = {}) {
  const notes: string[] = [];
  return { hints, notes, note: (text) => void notes.push(text) };
}
