import { append, groupBy } from '#collections';
import { type Dispatch, eventKey, HOUR_MS, routedFleets, splitId } from '#domain';
import { isOnWholeTrip, type SplitMeaning } from './fold-dispatches.js';
import { type DispatchEvent, reportIn } from './fold-reports.js';
import { dispatchesOf, type Operation } from './operation.js';

/** Finds the vehicles that the reports of one step name, and gives each the id under which plans will list it. */
export class ReportedVehicles {
  /** What has left, what is planned and what was cancelled, by the id of the dispatch that it set out as. */
  private readonly parts: Map<string, Dispatch[]>;
  private readonly listed: Map<string, Dispatch>;
  private readonly fresh = new Map<string, SplitMeaning[]>();

  /** `added` has the ids that dispatchers have given out. */
  constructor(
    private readonly operation: Operation,
    private readonly events: readonly DispatchEvent[],
    private readonly added: ReadonlySet<string>,
  ) {
    const all = [...dispatchesOf(operation), ...(operation.progress.withdrawn ?? [])];
    this.listed = new Map(all.toReversed().map((dispatch) => [dispatch.id, dispatch]));
    this.parts = groupBy(all, ({ id, splitFrom = id }) => splitFrom);
  }

  /** The dispatch that a report bears on, and the vehicle if it is about one. `others` are those that it could have named. */
  find({ data }: DispatchEvent): { holder?: Dispatch; vehicle?: string; others: string[] } {
    const named = this.listed.get(data.dispatch);
    const earlier = [...this.fresh.values()].flat().find(({ id, from }) => id === data.dispatch && id !== from);
    const parts = this.parts.get(named?.splitFrom ?? earlier?.from ?? data.dispatch) ?? [];
    const vehicle =
      ('vehicle' in data ? data.vehicle : undefined) ?? (named?.splitFrom ? vehiclesOf(named)[0] : earlier?.vehicle);
    if (vehicle === undefined) return { holder: named ?? parts.at(0), others: [] };
    const holders = parts.filter((part) => vehiclesOf(part).includes(vehicle));
    const holder = holders.find(({ splitFrom }) => splitFrom) ?? holders.at(0);
    return { holder, vehicle, others: [...new Set(parts.flatMap(vehiclesOf))] };
  }

  split(holder: Dispatch, vehicle: string): SplitMeaning {
    const { id: from, splitFrom, manifests = [] } = holder;
    const { hours = 0 } = this.operation.conditions.scenario.links.find(({ id }) => id === holder.link) ?? {};
    const planned = { depart: Date.parse(holder.depart), drive: hours * HOUR_MS };
    if (splitFrom) return { from: splitFrom, vehicle, id: from, planned };
    const earlier = this.fresh.get(from) ?? [];
    const known = earlier.find((split) => split.vehicle === vehicle);
    if (known) return known;
    const isLast = manifests.length - earlier.length === 1;
    let id = isLast ? from : splitId(from, vehicle);
    while (!isLast && this.added.has(id)) id += '+';
    const load = manifests.find((manifest) => manifest.vehicle === vehicle)?.load ?? {};
    const orders = isLast ? [] : this.ordersAhead(holder);
    const split = { from, vehicle, id, planned, ...(orders.length > 0 && { ahead: { orders, load } }) };
    append(this.fresh, from, split);
    return split;
  }

  /** What stays aboard is followed for each vehicle, so the receipt for a leg is shared out among its vehicles. */
  splitForReceipt(event: DispatchEvent, holder: Dispatch): SplitMeaning[] {
    const isLeg = routedFleets(this.operation.conditions.scenario).has(holder.fleet);
    const vehicles = vehiclesOf(holder);
    if (!isLeg || vehicles.length < 2 || !reportIn(event)?.receipt) return [];
    return vehicles.map((vehicle) => this.split(holder, vehicle));
  }

  /** The keys of the orders that a dispatch which has not left is under. */
  private ordersAhead({ id }: Dispatch): string[] {
    const { conditions, progress } = this.operation;
    if (progress.departed.some(({ dispatch }) => dispatch.id === id)) return [];
    const fresh = this.events.filter(
      (event) => !reportIn(event) && (event.data.dispatch === id || isOnWholeTrip(event)),
    );
    return [conditions.orders.get(id)?.event ?? [], fresh].flat().map(eventKey);
  }
}

const vehiclesOf = ({ manifests = [] }: Dispatch) => manifests.map(({ vehicle }) => vehicle);
