import { HOUR_MS, pinsOf } from '#domain';
import { groupBy, sumOf } from '#collections';
import type { Catalog } from '../network/catalog.js';
import { positionsOf } from '../network/positions.js';
import { Timeline } from '../network/timeline.js';
import { withSettings } from './lifting.js';
import { type BanRule, type BareLane, gapsBetween, type Periods, type ResourceRule, type Rule } from './rule.js';

/** The periods for which it is too late to announce a departure, and what has been published for them. */
class ShortNotice {
  readonly periods: Periods;
  private readonly published;
  private readonly standing;

  constructor(private readonly catalog: Catalog) {
    const { scenario, problem, calendar } = catalog;
    const { now = calendar.startOf(0), previous } = problem;
    this.periods = {
      from: catalog.periodOf(now),
      until: catalog.periodOf(now + (scenario.noticeHours ?? 0) * HOUR_MS),
    };
    const soon = previous.dispatches.filter(({ depart }) => catalog.periodOf(depart) < this.periods.until);
    this.published = groupBy(soon, ({ link, fleet }) => ownerOf(catalog, link, catalog.fleetIndex(fleet)));
    this.standing = positionsOf(catalog).filter(
      ({ fleet, arrive }) => scenario.fleets[fleet].movement === 'free' && arrive < 0,
    );
  }

  /** A vehicle that is on the road needs no notice to drive on. */
  appliesTo({ link, fleet, from }: BareLane): boolean {
    return (
      link.from === this.catalog.scenario.fleets[fleet].base ||
      this.standing.some((own) => own.fleet === fleet && own.node === from)
    );
  }

  /** By period, in order: the vehicles that have been told to leave. */
  told(owner: number): Map<number, number> {
    const { catalog } = this;
    const slots = [...groupBy(this.published.get(owner) ?? [], ({ depart }) => catalog.periodOf(depart))];
    return new Map(
      slots
        .sort(([a], [b]) => a - b)
        .map(([period, own]) => {
          // A new pin must not take the place of the vehicles that were to leave with it.
          const isJoined = pinsOf(catalog.problem.conditions.orders).some(
            ({ dispatch, link, fleet, depart }) =>
              link === own[0].link &&
              fleet === own[0].fleet &&
              catalog.periodOf(depart) === period &&
              !own.some(({ id }) => id === dispatch),
          );
          return [period, isJoined ? Infinity : sumOf(own, ({ vehicles }) => vehicles)];
        }),
    );
  }
}

const known = new WeakMap<Catalog, ShortNotice>();

function shortNotice(catalog: Catalog): ShortNotice {
  const own = known.get(catalog) ?? new ShortNotice(catalog);
  known.set(catalog, own);
  return own;
}

const appliesTo = (lane: BareLane, catalog: Catalog) =>
  !!catalog.scenario.noticeHours && shortNotice(catalog).appliesTo(lane);

const ownerOf = (catalog: Catalog, link: string, fleet: number) =>
  fleet * catalog.scenario.links.length + catalog.linkIndex(link);

export const NOTICE = { kind: 'limit', rule: 'notice' } as const;

const rule: Rule<'limit'> = {
  name: NOTICE.rule,
  kind: 'limit',
  singlesOut: (_, { scenario }) => !!scenario.noticeHours,
  sentence: (_, period, words) =>
    `A new departure needs ${words.catalog.scenario.noticeHours} h of notice, so none can be added on ${words.period(period)}.`,
  remedy: () => 'Leaving without notice',
  lift: (conditions) => withSettings(conditions, { noticeHours: undefined }),
};

/** The scenario's `noticeHours`: within them, only what has been published leaves. */
export const notice: BanRule<'limit'> = {
  ...rule,
  bans(lane, catalog) {
    if (!appliesTo(lane, catalog)) return [];
    const own = shortNotice(catalog);
    const told = [...own.told(ownerOf(catalog, lane.link.id, lane.fleet)).keys()];
    const allowed = told.map((from) => ({ from, until: from + 1 }));
    return gapsBetween(allowed, {
      ...lane,
      first: Math.max(lane.first, own.periods.from),
      end: Math.min(lane.end, own.periods.until),
    });
  },
  obstacle: () => NOTICE,
};

/** Nor does a published departure get more vehicles then. */
export const noticeToJoin: ResourceRule<'limit'> = {
  ...rule,
  use(lane, catalog) {
    if (!appliesTo(lane, catalog)) return undefined;
    return { owner: ownerOf(catalog, lane.link.id, lane.fleet), per: 'vehicles', offset: 0, span: 1 };
  },
  capacity(owner, catalog) {
    const told = shortNotice(catalog).told(owner);
    const edges = [...told.keys()].flatMap((period) => [period, period + 1]);
    const left = (told.size ? catalog.underWay : []).filter(
      ({ dispatch: { link, fleet } }) => ownerOf(catalog, link, catalog.fleetIndex(fleet)) === owner,
    );
    return Timeline.of(edges, (period) =>
      Math.max(
        0,
        (told.get(period) ?? Infinity) -
          sumOf(left, ({ dispatch, depart }) => (depart === period ? dispatch.vehicles : 0)),
      ),
    );
  },
  obstacle: () => NOTICE,
};
