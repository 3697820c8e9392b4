import { useMemo, useSyncExternalStore } from 'react';

/** Where the user is. It lives in the address's fragment, so that every view can be bookmarked and gone back to. */
export interface Route {
  operation?: string;
  page: string;
  params: URLSearchParams;
}

type Params = Record<string, string | undefined> | string[][];

export function hrefOf(operation: string | undefined, page: string, params: Params = {}): string {
  const pairs = Array.isArray(params) ? params : Object.entries(params);
  const query = new URLSearchParams([['operation', operation], ...pairs].filter((pair): pair is string[] => !!pair[1]));
  return `#/${page}${query.size ? `?${query.toString()}` : ''}`;
}

export function go(href: string): void {
  location.hash = href;
}

function subscribe(onChange: () => void): () => void {
  addEventListener('hashchange', onChange);
  return () => removeEventListener('hashchange', onChange);
}

export function useRoute(): Route {
  const hash = useSyncExternalStore(subscribe, () => location.hash);
  return useMemo(() => {
    const [page, query] = hash.replace(/^#\/?/, '').split('?');
    const params = new URLSearchParams(query);
    return { operation: params.get('operation') ?? undefined, page, params };
  }, [hash]);
}
