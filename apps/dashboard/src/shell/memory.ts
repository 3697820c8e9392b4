type Key = 'author' | 'operation';

// A browser may forbid storage; the page then remembers for as long as it is open.
const fallback = new Map<Key, string>();

export function recall(key: Key): string {
  try {
    return localStorage.getItem(`lifeline.${key}`) ?? '';
  } catch {
    return fallback.get(key) ?? '';
  }
}

export function remember(key: Key, value: string): void {
  try {
    localStorage.setItem(`lifeline.${key}`, value);
  } catch {
    fallback.set(key, value);
  }
}
