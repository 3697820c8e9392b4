import { HOUR_MS, isObstacle, type Obstacle, type Reason } from '#domain';
import type { Lane } from '../network/types.js';
import { BUDGET } from '../rules/budget.js';
import { NOTICE } from '../rules/notice.js';
import { Wording } from '../rules/wording.js';
import { BrokenChains } from './broken-chains.js';
import { causeOf } from './causes.js';
import { closureInWords } from './openings.js';
import { type LoadRequest, type Shortfall, type Prospects, prospectsOf } from './prospects.js';
import { Setbacks } from './setbacks.js';
import type { Case } from './shortages.js';
import type { Usage } from './usage.js';
import { type Way, Ways } from './ways.js';

/** Tells why a demand is short, from what stands in the way of one more load for it. */
export class Diagnosis {
  private readonly ways: Ways;
  private readonly words: Wording;
  private readonly setbacks: Setbacks;
  private readonly chains: BrokenChains;

  constructor(
    private readonly usage: Usage,
    private readonly subject: Case,
  ) {
    this.ways = new Ways(usage);
    this.words = new Wording(usage.catalog);
    this.setbacks = new Setbacks(usage, this.words);
    this.chains = new BrokenChains(usage, this.words);
  }

  reasonsFor(lack: Shortfall): Reason[] {
    const { catalog } = this.usage;
    const { demand, due } = lack;
    const [node, earliest] = [catalog.nodeIndex(demand.node), catalog.periodOf(demand.earliest)];
    const units = [...catalog.units.keys()].filter((unit) => Object.hasOwn(catalog.units[unit].contents, demand.item));
    const soonest = this.ways.soonest(units, node);
    const plain = this.plainReason(lack, units, earliest, soonest);
    if (plain) return [plain];
    if (soonest === Infinity) return this.chains.reasonsFor(units, demand.node, demand.item);

    const reasons = this.setbacks.of(demand, units);
    const told = catalog.calendar.roundUp(this.subject.restated?.get(demand.id));
    if (Math.max(soonest, earliest) > due) {
      const tooFar = `${this.words.place(demand.node)} is too far: even with every link open, no ${demand.item} can arrive`;
      const text = `${earliest > soonest ? 'It may not be served' : tooFar} before ${this.words.period(Math.max(soonest, earliest))}.`;
      reasons.push({ kind: 'too-far', text });
    } else if (told + soonest > due) {
      const text = `The need was last stated on ${this.words.period(told)}, too late for new cargo to arrive in time.`;
      reasons.push({ kind: 'short-notice', text });
    } else if (this.cameWithinNotice(lack, soonest)) {
      const text = `The need was known less than the ${catalog.scenario.noticeHours} h of notice before cargo had to leave.`;
      reasons.push({ ...NOTICE, text, past: true });
    }
    // What cannot be on time may still be later than it need be.
    const [target, end] = [Math.max(due, earliest, told + soonest), this.subject.problem.endPeriod - 1];
    const requests = (isLate: boolean, deadlines: number[]) =>
      [...new Set(deadlines)].map((last): LoadRequest => ({
        lack,
        isLate,
        units,
        node,
        span: [earliest, Math.min(last, end)],
      }));
    if (lack.unmet) reasons.push(...this.untilObstacle(requests(false, [end, target])));
    if (lack.lastServed > target) reasons.push(...this.untilObstacle(requests(true, [target, lack.lastServed - 1])));
    if (reasons.some(({ kind }) => kind === 'no-stock'))
      reasons.push(...this.chains.againstSpareStock(units, demand.node));
    // Looking back, the way seems to have been open where the notice barred it.
    if (this.cameWithinNotice(lack, soonest)) return reasons.filter(({ kind, past }) => !past || kind !== 'not-worth');
    if (reasons.length) return reasons;
    return [
      {
        kind: 'setback',
        text: 'It could have been served sooner, but not on what was known or confirmed at the time.',
      },
    ];
  }

  /** A look back sees no ban of a notice that has run out. */
  private cameWithinNotice({ demand, due }: Shortfall, soonest: number): boolean {
    const { calendar, scenario, problem } = this.usage.catalog;
    const told = this.subject.restated?.get(demand.id) ?? Math.min(calendar.startOf(0), problem.now ?? Infinity);
    return !!scenario.noticeHours && calendar.roundUp(told + scenario.noticeHours * HOUR_MS) + soonest > due;
  }

  /** The reasons that take no search for a way. */
  private plainReason(
    { demand, due, priority }: Shortfall,
    units: number[],
    earliest: number,
    soonest: number,
  ): Reason | undefined {
    const { catalog, balances } = this.usage;
    const { endPeriod } = this.subject.problem;
    const { node, item } = demand;
    if (due >= catalog.periods) {
      const [when, end] = [this.words.time(Date.parse(demand.due)), this.words.period(catalog.periods)];
      return {
        kind: 'beyond-horizon',
        text: `It is not planned: it is due on ${when}, and the horizon ends on ${end}.`,
      };
    }
    if (!priority) return { kind: 'not-worth', text: 'Its priority is 0, so nothing is spent on it.' };
    if (earliest >= catalog.periods) return { kind: 'too-far', text: 'It may not be served before the plan ends.' };
    if (!balances.some(({ unit }) => units.includes(unit)))
      return {
        kind: 'no-stock',
        node,
        unit: catalog.units[units[0]].id,
        text: `There is no stock of ${item} anywhere.`,
      };
    if (soonest < Infinity && Math.max(due, earliest, soonest) >= endPeriod)
      return {
        kind: 'beyond-window',
        text: `It is not planned yet: the plan looks ahead to ${this.words.period(endPeriod - 1)}.`,
      };
  }

  /** The reasons of the first request; and the next one's obstacles, if those name nothing that could still be lifted. */
  private untilObstacle([first, ...others]: LoadRequest[]): Reason[] {
    const reasons = this.explain(first);
    if (reasons.some((reason) => isObstacle(reason) && !reason.past)) return reasons;
    return [...others.flatMap((request) => this.explain(request)).filter(isObstacle), ...reasons];
  }

  /** Looks ahead if it is not too late for that, and else back. */
  private explain(request: LoadRequest): Reason[] {
    const { firstPeriod } = this.subject.problem;
    for (const from of new Set([firstPeriod, this.subject.problem.conditions.opening?.period ?? 0])) {
      // Only if borrowing leaves nothing in the way is it what others have booked that keeps a late demand waiting.
      for (const borrows of request.isLate ? [true, false] : [false]) {
        const [any, open] = [true, false].map((throughClosures) =>
          prospectsOf(this.usage.catalog, this.ways, request, { from, throughClosures, borrows }),
        );
        if (!any) break;
        if (borrows && open?.paying?.conflicts.length === 0) continue;
        const reasons = this.compare(request, any, open, from);
        if (from === firstPeriod) return reasons;
        return reasons
          .filter(({ kind }) => kind !== 'not-found')
          .map((reason) => ({ ...reason, past: true, text: `At the time: ${reason.text}` }));
      }
    }
    return [];
  }

  private compare(request: LoadRequest, any: Prospects, open: Prospects | undefined, from: number): Reason[] {
    const { paying, dear } = open ?? {};
    const reasons = [
      ...this.closuresOn(request, any, open, from),
      ...(paying ? this.conflictsOn(paying, request.lack) : []),
    ];
    const unaffordable = paying && this.budgetAgainst(paying);
    if (unaffordable) return [...reasons, unaffordable];
    const serving = `Serving it${request.isLate ? ' sooner' : ''}`;
    if (paying?.conflicts.length === 0) {
      if (this.subject.plan.goals)
        return [
          {
            kind: 'not-worth',
            text: `${serving} is possible, but no plan was found that does so and meets the goals as well.`,
          },
        ];
      if (this.subject.plan.solver.stopped === 'proven')
        return [{ kind: 'not-worth', text: `${serving} costs more than its priority is worth.` }];
      return [
        { kind: 'not-found', text: 'Stock, vehicles and an open route are there; a longer search may use them.' },
      ];
    }
    if (!dear || (reasons.length && dear.conflicts.length)) return reasons;
    const modes = [...new Set(dear.steps.map(({ lane }) => lane.link.mode))].join(' and ');
    const price = dear.price ? `: ${this.words.money(dear.price)} for the next load` : '';
    return [
      ...reasons,
      {
        kind: 'not-worth',
        text: `${serving}${modes && ` by ${modes}`} costs more than its priority is worth${price}.`,
      },
    ];
  }

  private budgetAgainst({ price }: Way & { price: number }): Reason | undefined {
    const { budget = Infinity } = this.usage.catalog.scenario;
    return price > Math.max(0, budget - this.subject.plan.measures.cost) ? this.reasonOf(BUDGET, 0) : undefined;
  }

  /** A closure is a reason where it bars the only way that pays, or one with fewer obstacles. */
  private closuresOn(
    { lack, isLate }: LoadRequest,
    any: Prospects,
    open: Prospects | undefined,
    from: number,
  ): Reason[] {
    const way = any.paying ?? (open ? undefined : any.dear);
    const closed = way?.steps.filter((step) => step.closed) ?? [];
    if (!way || !closed.length || way.conflicts.length >= (open?.paying?.conflicts.length ?? Infinity)) return [];
    const lead = open
      ? 'A better route is shut'
      : `No open route reaches ${this.words.place(lack.demand.node)}${isLate ? ' in time' : ''}`;
    const text = `${lead}: ${closed.map((step) => closureInWords(this.words, step, from)).join('; ')}.`;
    const links = new Set(closed.flatMap(({ lane }) => [lane.link.id, ...this.closedWaysBack(lane)]));
    return [{ kind: 'route-closed', links: [...links], text }, ...this.conflictsOn(way, lack)];
  }

  /** Reopening a road one way is of no use to a vehicle that must drive home on it. */
  private closedWaysBack({ routed, link, to }: Lane): string[] {
    if (!routed) return [];
    const { closures } = this.subject.problem.conditions;
    return this.usage.routedFleets
      .flatMap(({ returns, lanesOutOf }) => (returns ? lanesOutOf[to] : []))
      .filter(
        (back) => back.link.to === link.from && back.link.mode === link.mode && closures.get(back.link.id)?.length,
      )
      .map((back) => back.link.id);
  }

  /** Vehicles that are out with the very load that something else holds up are no second reason. */
  private conflictsOn({ conflicts, steps, unit }: Way, { demand, due }: Shortfall): Reason[] {
    const { trips, catalog } = this.usage;
    const node = catalog.nodeIndex(demand.node);
    const bringsIt = (fleet: string) =>
      trips.some(
        ({ routed, dispatch, destination, arrive }) =>
          routed &&
          destination === node &&
          arrive > due &&
          dispatch.fleet === fleet &&
          Object.hasOwn(dispatch.load, catalog.units[unit].id),
      );
    const isHeldUp =
      steps.some(({ closed }) => closed) || conflicts.some(({ obstacle }) => obstacle.kind !== 'fleet-busy');
    return conflicts
      .filter(({ obstacle }) => !(isHeldUp && obstacle.kind === 'fleet-busy' && bringsIt(obstacle.fleet)))
      .map(({ obstacle, period }) => this.reasonOf(obstacle, period));
  }

  private reasonOf(obstacle: Obstacle, period: number): Reason {
    return { ...obstacle, text: causeOf(obstacle).sentence(obstacle, period, this.words) };
  }
}
