import type { Dispatch, Load } from './plan.js';
import type { Attribution } from './views.js';

/** What a dispatcher decides of a dispatch. Its vehicles and its arrival follow from these. */
export type Outline = Pick<Dispatch, 'link' | 'fleet' | 'depart' | 'container' | 'load'>;

/** A dispatcher's last word on one dispatch. Its outline has gaps where only a plan can tell what an id meant. */
export interface Order extends Partial<Outline> {
  dispatch: string;
  kind: 'pinned' | 'added' | 'rejected';
  confirmed: boolean;
  event: Attribution;
  /** A rejection also covers the later departures before this time. */
  until?: string;
}

export type Pin = Order & Outline;

/** What the field has said of some cargo. */
export interface CargoReport {
  /** What really left, and what was lost of it on the way. */
  load?: Load;
  lost?: Load;
  /** The last count of what came off. `received` includes what is damaged, and may leave out units that came as sent. */
  receipt?: { received: Load; damaged: Load; stated: number };
}

/** What the field has said of one dispatch. Times are in epoch milliseconds. */
export interface Report extends CargoReport {
  left?: number;
  /** When its whole trip was reported to have ended, where no plan is at hand to tell which legs that is. */
  tripEnded?: number;
  /** The last word on its arrival. `at` is infinite if it is lost, or if nobody knows. `turned` is when it turned back. */
  fate?: { kind: 'delayed' | 'arrived' | 'lost'; at: number; stated: number; turned?: number };
  /** For a vehicle that is split off: the dispatch that it set out with. */
  split?: { from: string; vehicle: string };
  /** Where a dispatch has been split: what was said of this vehicle's cargo, and of that of all together. */
  cargo?: { own?: CargoReport; whole: CargoReport };
  /** Where no plan is at hand: what holds if this vehicle was the last of its dispatch, and so kept its id. */
  ifLast?: Report;
}

/** The id of the dispatch that a vehicle becomes when it is reported apart from the others. */
export const splitId = (dispatch: string, vehicle: string) => `${dispatch}/${vehicle}`;

/** An id, and those of the dispatches from which it may have been split off. */
export function possibleOrigins(id: string): string[] {
  return id.split('/').map((_, turn, parts) => parts.slice(0, turn + 1).join('/'));
}

export function outlineOf({ link, fleet, depart, container, load }: Outline): Outline {
  return { link, fleet, depart, ...(container !== undefined && { container }), load };
}

/** The dispatches that plans must hold, oldest order first. */
export function pinsOf(orders: ReadonlyMap<string, Order>): Pin[] {
  return [...orders.values()].filter(
    (order): order is Pin => order.kind !== 'rejected' && !!(order.link && order.fleet && order.depart && order.load),
  );
}

/** Whether an order keeps a fleet off a link at a time. */
export function rejects(order: Order, link: string, fleet: string, time: number): boolean {
  if (order.kind !== 'rejected' || order.link !== link || order.fleet !== fleet) return false;
  const from = Date.parse(order.depart ?? '');
  return time === from || (time > from && time < Date.parse(order.until ?? ''));
}

/** The planner's own ids look like this, so a dispatcher's may not. */
export function issueNumber(id: string): number | undefined {
  return /^d[1-9]\d*$/.test(id) ? Number(id.slice(1)) : undefined;
}

export const isEmptyLoad = (load: Load) => !Object.keys(load).length;

export const sameLoad = (a: Load, b: Load) => isEmptyLoad(loadWithout(a, b)) && isEmptyLoad(loadWithout(b, a));

/** The units of `load` that `less` does not take away. */
export function loadWithout(load: Load, less: Load = {}): Load {
  const lines: [string, number][] = [];
  for (const unit of Object.keys(load)) {
    const count = load[unit] - (Object.hasOwn(less, unit) ? less[unit] : 0);
    if (count > 0) lines.push([unit, count]);
  }
  return Object.fromEntries(lines);
}

export function sumOfLoads(loads: readonly Load[]): Load {
  const sums = new Map<string, number>();
  for (const [unit, count] of loads.flatMap((load) => Object.entries(load)))
    sums.set(unit, (sums.get(unit) ?? 0) + count);
  return Object.fromEntries(sums);
}
