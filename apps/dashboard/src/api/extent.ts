/** How much of a long operation the page holds. */
export interface Extent {
  /** Whether it has the settled history too. */
  whole: boolean;
  /** How many of the latest versions it lists, while some history is settled. */
  versions: number;
}

export const VERSIONS_A_PAGE = 100;

const RECENT: Extent = { whole: false, versions: VERSIONS_A_PAGE };
const extents = new Map<string, Extent>();

export const extentOf = (id: string) => extents.get(id) ?? RECENT;

export function changeExtent(id: string, changes: Partial<Extent>): void {
  extents.set(id, { ...extentOf(id), ...changes });
}

/** A route's path, for as much history as the page holds. */
export const within = ({ whole }: Pick<Extent, 'whole'>, path: string) => (whole ? path : `${path}?recent=true`);
