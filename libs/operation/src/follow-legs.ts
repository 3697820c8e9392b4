import {
  Calendar,
  type Conditions,
  type Dispatch,
  endOf,
  type Fleet,
  isEmptyLoad,
  type Leg,
  legsByVehicle,
  type Link,
  loadWithout,
  type Manifest,
  sameLoad,
  standingPeriods,
  sumOfLoads,
} from '#domain';
import { tripTimes, vehicleTypeOf } from '#planning';
import { keptAfter, keepingCargoAboard, legFinder, type LegFinder } from './kept-cargo.js';
import type { Progress } from './operation.js';
import { type Count, unloadedLater, withReceipt } from './receipts.js';
import { reloaded, withLegManifests } from './reload.js';
import { missingIn, type TakeBack } from './take-back.js';

/**
 * Brings the departed legs of `tour` and `free` vehicles into line with the legs before and after them. A leg that its
 * vehicle cannot have driven is taken back, and one whose cargo never came aboard has less. `before` has all dispatches
 * as they last agreed with each other, and `counts` the receipts for legs, by id.
 */
export function followLegs(
  conditions: Conditions,
  { departed, future }: Pick<Progress, 'departed' | 'future'>,
  before: readonly Dispatch[],
  counts: ReadonlyMap<string, Count>,
): { departed: Progress['departed']; takeBacks: TakeBack[] } {
  const chains = legsByVehicle(
    conditions.scenario,
    departed.map(({ dispatch }) => dispatch),
  );
  if (!chains.length) return { departed, takeBacks: [] };
  const asPlanned = legFinder(legsByVehicle(conditions.scenario, before));
  const corrections = new Corrections(conditions, departed, asPlanned, counts);
  for (const chain of chains) corrections.dropEmptyTours(corrections.passOnShortages(corrections.keepDriven(chain)));
  const corrected = departed.flatMap(({ dispatch, terms }) => {
    const rest = corrections.applyTo(dispatch);
    return rest.vehicles ? [{ dispatch: rest, terms }] : [];
  });
  return {
    departed: keepingCargoAboard(conditions.scenario, corrected, future.dispatches, asPlanned),
    takeBacks: corrections.takeBacks,
  };
}

class Corrections {
  readonly takeBacks: TakeBack[] = [];
  /** Null for a vehicle that did not drive the leg. */
  private readonly manifests = new Map<Manifest, Manifest | null>();
  private readonly causes = new Map<Dispatch, string>();
  private readonly arrivals = new Map<Dispatch, number>();
  private readonly received = new Map<Dispatch, Dispatch>();
  private readonly calendar: Calendar;
  private readonly links: Map<string, Link>;
  private readonly fleets: Map<string, Fleet>;
  private readonly hours: Map<Dispatch, number>;

  constructor(
    private readonly conditions: Conditions,
    departed: Progress['departed'],
    private readonly asPlanned: LegFinder,
    private readonly counts: ReadonlyMap<string, Count>,
  ) {
    const { time, links, fleets } = conditions.scenario;
    this.calendar = new Calendar(time);
    this.links = new Map(links.map((link) => [link.id, link]));
    this.fleets = new Map(fleets.map((fleet) => [fleet.id, fleet]));
    this.hours = new Map(departed.map(({ dispatch, terms }) => [dispatch, terms.hours]));
  }

  /** The legs that a vehicle can have driven. Once it has missed one, only a report puts it on its way again. */
  keepDriven(chain: Leg[]): Leg[] {
    const driven: Leg[] = [];
    let cause: string | undefined;
    for (const leg of chain) {
      if (this.isReported(leg)) {
        cause = undefined;
        this.makeWayFor(leg, driven);
      } else cause ??= this.obstacleTo(leg, driven.at(-1));
      if (cause) this.correct(leg, null, cause);
      else driven.push(leg);
    }
    return driven;
  }

  /** What a vehicle lacks is missing at its last stops: it unloads as planned for as long as it can. */
  passOnShortages(chain: Leg[]): Leg[] {
    let previous: Leg | undefined;
    return chain.map((leg, turn) => {
      const [planned, report] = [previous && this.asPlanned(previous), this.conditions.reports.get(leg.dispatch.id)];
      const follows = previous && planned && planned.next?.dispatch.id === leg.dispatch.id && !report?.load;
      const short = follows && previous ? loadWithout(planned.kept, keptAfter(planned, previous)) : {};
      if (!isEmptyLoad(short)) {
        const rest = reloaded(leg.manifest, loadWithout(leg.manifest.load, short));
        this.correct(leg, rest, `${missingIn(short)} were not aboard`);
      }
      previous = this.counted(leg, chain.at(turn + 1)) ?? { ...leg, brought: loadWithout(leg.brought, short) };
      return leg;
    });
  }

  /** A leg as its receipt shows it, if it has one. */
  private counted(leg: Leg, next: Leg | undefined): Leg | undefined {
    const count = this.counts.get(leg.dispatch.id);
    if (!count) return undefined;
    const loaded = withLegManifests(leg.dispatch, [this.manifests.get(leg.manifest) ?? leg.manifest]);
    const mostKept = next && sumOfLoads([next.manifest, ...unloadedLater(loaded)].map(({ load }) => load));
    const dispatch = withReceipt(loaded, count, mostKept);
    this.received.set(leg.dispatch, dispatch);
    return { ...leg, dispatch, brought: loadWithout(dispatch.load, dispatch.lost) };
  }

  /** Nobody sets out on a tour when its cargo is not there. */
  dropEmptyTours(chain: Leg[]): void {
    const carries = ({ manifest }: Leg) => !isEmptyLoad((this.manifests.get(manifest) ?? manifest).load);
    chain.forEach((first, turn) => {
      const fleet = this.fleets.get(first.dispatch.fleet);
      const wasLoaded = !isEmptyLoad(this.asPlanned(first)?.manifest.load ?? {});
      if (fleet?.movement !== 'tour' || this.startOf(first) !== fleet.base || carries(first) || !wasLoaded) return;
      const rest = chain.slice(turn);
      const tour = rest.slice(0, rest.findIndex((leg) => this.endOf(leg) === fleet.base) + 1 || rest.length);
      if (tour.some((leg) => carries(leg) || this.isReported(leg))) return;
      for (const leg of tour) this.correct(leg, null, 'its trip had no cargo');
    });
  }

  applyTo(dispatch: Dispatch): Dispatch {
    const [arrive, cause] = [this.arrivals.get(dispatch), this.causes.get(dispatch)];
    const timed: Dispatch = arrive
      ? { ...dispatch, arrive: this.calendar.format(arrive), status: 'arrived' }
      : dispatch;
    if (arrive) delete timed.exactArrival;
    if (!cause) return this.received.get(dispatch) ?? timed;
    const manifests = dispatch.manifests?.flatMap((own) =>
      this.manifests.has(own) ? (this.manifests.get(own) ?? []) : own,
    );
    const rest = this.received.get(dispatch) ?? withLegManifests(timed, manifests ?? []);
    this.takeBacks.push({ dispatch, hasRun: rest.vehicles > 0, cause });
    return rest;
  }

  private obstacleTo(leg: Leg, previous: Leg | undefined): string | undefined {
    const { vehicle, load } = leg.manifest;
    const [from, { scenario }] = [this.startOf(leg), this.conditions];
    const here = previous ? this.endOf(previous) : this.fleets.get(leg.dispatch.fleet)?.base;
    // The legs before it may have been settled, and are then no longer at hand.
    const isSettled = Date.parse(leg.dispatch.depart) <= (this.conditions.opening?.until ?? -Infinity);
    if (!previous) return here === from || isSettled ? undefined : `${vehicle} was at ${here}`;
    const { id, status, arrive } = previous.dispatch;
    // A stop that is as long as it was stays as it is, whatever a loss or a receipt has made of its loads.
    const planned = this.asPlanned(previous);
    const isAsBefore = planned?.dispatch.arrive === arrive && planned.next?.dispatch.id === leg.dispatch.id;
    const stands = status !== 'released' && !isAsBefore && !sameLoad(previous.manifest.load, load);
    const standing = stands ? standingPeriods(scenario, vehicleTypeOf(scenario, leg.dispatch.fleet)) : 0;
    if (this.periodOf(arrive) + standing > this.periodOf(leg.dispatch.depart))
      return `${vehicle} was ${status === 'lost' ? 'lost' : 'out'} with dispatch ${id}`;
    return here === from ? undefined : `${vehicle} was at ${here}`;
  }

  /** A reported leg shows where its vehicle was: it had not gone on from there, and it had got there in time. */
  private makeWayFor(reported: Leg, driven: Leg[]): void {
    const { dispatch, manifest } = reported;
    const [from, depart] = [this.startOf(reported), this.periodOf(dispatch.depart)];
    const leadsThere = (leg: Leg | undefined) =>
      leg
        ? this.endOf(leg) === from && (this.isReported(leg) || this.periodOf(leg.dispatch.depart) < depart)
        : this.fleets.get(dispatch.fleet)?.base === from;
    const trip = driven.at(-1)?.manifest.trip;
    const mayGo = (leg: Leg | undefined) => !!leg && !this.isReported(leg) && leg.manifest.trip === trip;
    let standing = driven.length;
    while (!leadsThere(driven[standing - 1]) && mayGo(driven[standing - 1])) standing--;
    if (!leadsThere(driven[standing - 1])) return;
    for (const leg of driven.splice(standing))
      this.correct(leg, null, `${manifest.vehicle} was out with dispatch ${dispatch.id}`);

    const previous = driven.at(-1)?.dispatch;
    const fate = previous && this.conditions.reports.get(previous.id)?.fate;
    if (!previous || previous.status === 'recalled' || (fate && fate.kind !== 'delayed')) return;
    const { leaves, leftBy } = tripTimes(this.conditions, dispatch, this.hours.get(dispatch) ?? 0);
    if (this.periodOf(previous.arrive) <= Math.max(depart, this.calendar.roundUp(leftBy))) return;
    const left = Math.min(this.calendar.roundUp(leaves), this.periodOf(dispatch.arrive) - 1);
    this.arrivals.set(previous, Math.max(this.periodOf(previous.depart) + 1, depart, left));
  }

  private correct({ dispatch, manifest }: Leg, real: Manifest | null, cause: string): void {
    this.manifests.set(manifest, real);
    this.causes.set(dispatch, cause);
  }

  private isReported({ dispatch }: Leg): boolean {
    return this.conditions.reports.has(dispatch.id);
  }

  private startOf({ dispatch }: Leg): string | undefined {
    return this.links.get(dispatch.link)?.from;
  }

  private endOf({ dispatch }: Leg): string | undefined {
    const link = this.links.get(dispatch.link);
    return link && endOf(dispatch, link);
  }

  private periodOf(time: string | null): number {
    return time === null ? Infinity : this.calendar.roundUp(time);
  }
}
