import { isDeepStrictEqual } from 'node:util';
import { groupBy } from '#collections';
import {
  type CargoReport,
  type Conditions,
  type Dispatch,
  isEmptyLoad,
  legsByVehicle,
  type Load,
  loadWithout,
  routedFleets,
  sumOfLoads,
} from '#domain';
import { legFinder, type LegFinder } from './kept-cargo.js';
import type { Progress } from './operation.js';
import { type Count, sharedReceipt, withoutLosses, withReceipt } from './receipts.js';
import { sharedOut, withLegLoad, withLoad } from './reload.js';

/** Gives departed dispatches the loads, losses and receipts that reports state, and shares out those of a split one. */
export class ReportedCargo {
  /** By id: the receipts for legs. They are entered once it is known what each vehicle had aboard. */
  readonly counts = new Map<string, Count>();
  private readonly routed: Set<string>;
  private asPlanned?: LegFinder;

  /** `progress` is as it was before the news. */
  constructor(
    private readonly before: Conditions,
    private readonly after: Conditions,
    private readonly progress: Progress,
  ) {
    this.routed = routedFleets(after.scenario);
  }

  applyTo(departed: Progress['departed']): Progress['departed'] {
    const reported = departed.map(({ dispatch }) => dispatch).filter(({ id }) => this.after.reports.has(id));
    const corrected = new Map<string, Dispatch>();
    for (const [id, parts] of groupBy(reported, ({ id, splitFrom = id }) => splitFrom)) {
      // What is missing falls on the last parts, so those that nobody has named go last.
      const inOrder = parts.toSorted((a, b) => Number(!this.own(a)) - Number(!this.own(b)));
      for (const part of this.received(this.lessLosses(this.loaded(id, inOrder)))) corrected.set(part.id, part);
    }
    return departed.flatMap((one) => {
      const dispatch = this.after.reports.has(one.dispatch.id) ? corrected.get(one.dispatch.id) : one.dispatch;
      return dispatch ? [{ ...one, dispatch }] : [];
    });
  }

  private own({ id }: Dispatch): CargoReport | undefined {
    const report = this.after.reports.get(id);
    return report?.cargo ? report.cargo.own : report;
  }

  private whole({ id }: Dispatch): CargoReport {
    return this.after.reports.get(id)?.cargo?.whole ?? {};
  }

  /** The load of the whole is shared out only once, so that a later word on one vehicle leaves the others alone. */
  private loaded(origin: string, parts: Dispatch[]): Dispatch[] {
    const [{ load }, known] = [this.whole(parts[0]), this.before.reports.get(origin)];
    const reload = (part: Dispatch, own: Load) =>
      (this.routed.has(part.fleet) || (isEmptyLoad(own) && this.own(part)) ? withLegLoad : withLoad)(part, own);
    const stated = parts.flatMap((part) => {
      const own = this.own(part)?.load;
      return own ? [reload(part, own)] : [];
    });
    const others = parts.filter((part) => !this.own(part)?.load);
    if (!load || isDeepStrictEqual(load, (known?.cargo?.whole ?? known)?.load)) return [...stated, ...others];
    const rest = loadWithout(load, sumOfLoads(stated.map((part) => part.load)));
    return [...stated, ...sharedOut(others, rest, reload)].filter(({ vehicles }) => vehicles);
  }

  private lessLosses(parts: Dispatch[]): Dispatch[] {
    let shared = parts.length ? (this.whole(parts[0]).lost ?? {}) : {};
    const reduced = parts.toReversed().map((part) => {
      const aboard = loadWithout(part.load, this.own(part)?.lost);
      const lost = loadWithout(part.load, loadWithout(aboard, shared));
      shared = loadWithout(shared, aboard);
      return { ...withoutLosses(part), ...(!isEmptyLoad(lost) && { lost }) };
    });
    return reduced.reverse();
  }

  private received(parts: Dispatch[]): Dispatch[] {
    const arrived = parts.filter(({ id }) => this.after.reports.get(id)?.fate?.kind === 'arrived');
    const shares = arrived.flatMap((part) => {
      const [own, whole] = [this.own(part)?.receipt, this.whole(part).receipt];
      return (own ?? whole) ? [{ part, own, whole, expected: this.expectedOf(part) }] : [];
    });
    const together = shares.filter(({ whole }) => whole);
    const whole = together.at(0)?.whole;
    const shared = whole ? sharedReceipt(whole, together) : [];
    return parts.map((part) => {
      const share = shares.find((one) => one.part === part);
      const receipt = share && (shared[together.indexOf(share)] ?? share.own);
      if (!receipt) return part;
      const count = { ...receipt, expected: share.expected, lost: part.lost ?? {} };
      if (!this.routed.has(part.fleet)) return withReceipt(part, count);
      this.counts.set(part.id, count);
      // The first receipt covers all that was to come off during the stop.
      if (this.plannedLeg(part)?.dispatch.receipt) return part;
      return { ...part, manifests: part.manifests?.map((own) => (own.unloads ? { ...own, unloads: [] } : own)) };
    });
  }

  /** What was to come off. For a leg, its first receipt settles that, whatever is planned afterwards. */
  private expectedOf(part: Dispatch): Load {
    const aboard = loadWithout(part.load, part.lost);
    if (!this.routed.has(part.fleet)) return aboard;
    const planned = this.plannedLeg(part);
    if (!planned?.dispatch.arrive) return loadWithout(aboard, planned?.next ? planned.kept : this.lastOnward(part));
    const due = planned.dispatch.receipt?.expected ?? sumOfLoads(planned.unloads.map(({ load }) => load));
    const expected = sumOfLoads([due, loadWithout(part.load, planned.manifest.load)]);
    return loadWithout(expected, loadWithout(expected, aboard));
  }

  private plannedLeg(dispatch: Dispatch) {
    const { departed, future } = this.progress;
    this.asPlanned ??= legFinder(
      legsByVehicle(this.after.scenario, [...departed.map((one) => one.dispatch), ...future.dispatches]),
    );
    const manifest = dispatch.manifests?.at(0);
    return manifest && this.asPlanned({ dispatch, manifest });
  }

  /** No plan has a stop for a vehicle that was held up with no end in sight. It was to go on with this when one last had. */
  private lastOnward({ link, depart, manifests = [] }: Dispatch): Load {
    const { links } = this.after.scenario;
    const stop = links.find(({ id }) => id === link)?.to;
    const onward = (this.progress.withdrawn ?? [])
      .filter((next) => Date.parse(next.depart) > Date.parse(depart))
      .flatMap((next) => (next.manifests ?? []).map((manifest) => ({ next, manifest })))
      .filter(({ manifest }) => manifests.some((own) => own.trip === manifest.trip && own.vehicle === manifest.vehicle))
      .findLast(({ next }) => links.find(({ id }) => id === next.link)?.from === stop);
    return onward?.manifest.load ?? {};
  }
}
