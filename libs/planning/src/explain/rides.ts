import { groupBy, sumOf } from '#collections';
import { HOUR_MS } from '#domain';
import { hoursOf } from '../rules/daily-hours.js';
import { rankOf, type Run, Runs, withConflicts } from './runs.js';
import { type Limit, limitsIn, type Usage } from './usage.js';
import type { Outlook, Conflict, Step } from './ways.js';

// Less than any conflict, and more than any price.
const LEAST_GAIN = 0.25;

/** The places and times at which empty routed vehicles can be, by the turn of the explanation's times. */
export function emptyRuns(usage: Usage, outlook: Outlook): Map<number, Run[]> {
  const runs = new Runs(usage, outlook);
  const blank = { busy: 0, spent: 0, stops: 0, boarded: -1, before: 0, conflicts: [], closures: 0, price: 0 };
  for (const fleet of usage.routedFleets) {
    runs.add({ fleet, node: fleet.base, period: outlook.from, neededAt: undefined, ...blank });
    for (const { node, from, until } of fleet.idle.all)
      if (until > outlook.from)
        runs.add({ fleet, node, period: Math.max(from, outlook.from), neededAt: until, ...blank });
  }
  return groupBy(runs.until(usage.catalog.periods - 1), ({ period }) => usage.timeOf[period]);
}

/** Hears that a run can put the unit on the ground in a slot, with so many conflicts since it set out. */
export type OnUnload = (slot: number, run: Run, conflicts: number) => void;

/** The part of a search for ways that takes a unit aboard routed vehicles, and off them again. */
export class Rides {
  private readonly runs: Runs;
  /** By node: the empty vehicles that have come, and each fleet's best run with the unit aboard. */
  private readonly waiting = new Map<number, Run[]>();
  private readonly arrived = new Map<number, Run[]>();

  constructor(
    private readonly usage: Usage,
    private readonly outlook: Outlook,
    unit: number,
    private readonly empties: Map<number, Run[]>,
    /** By slot: the trouble of having the unit on the ground. */
    private readonly trouble: Float64Array,
    private readonly onUnload: OnUnload,
  ) {
    this.runs = new Runs(usage, outlook, unit);
  }

  /** Unloads and loads what can be in one of the times. They must come in order. */
  pass(turn: number): void {
    const come = (this.empties.get(turn) ?? []).filter(
      ({ fleet }) => !this.outlook.avoids?.includes(fleet.lanes[0].mode),
    );
    for (const node of this.usage.timedNodes) this.comeLater(node, turn);
    for (const { node } of come) this.comeLater(node, turn);
    this.arrive(turn);
    for (const [node, runs] of this.waiting)
      if (this.isBetterAt(node, turn)) for (const run of runs) this.load(run, turn);
    for (const run of come) {
      this.waiting.set(run.node, [...(this.waiting.get(run.node) ?? []), run]);
      this.load(run, turn);
    }
    this.arrive(turn);
  }

  /** All that a run meets, and its steps, if it unloads in one of the times. */
  trace(run: Run, turn: number): { steps: Step[]; conflicts: readonly Conflict[] } {
    const steps: Step[] = [];
    for (let own: Run | undefined = run; own; own = own.parent) if (own.step) steps.unshift(own.step);
    const last = { ...steps[steps.length - 1], homePrice: run.fleet.homePrice[run.node] };
    return { steps: steps.with(-1, last), conflicts: this.conflictsOf(run, turn) };
  }

  private arrive(turn: number): void {
    for (const run of this.runs.until(this.usage.times[turn])) {
      if (!run.step) continue;
      this.unload(run, turn);
      const others = this.arrived.get(run.node) ?? [];
      const rival = others.find(({ fleet }) => fleet === run.fleet);
      if (!rival || rankOf(run) < rankOf(rival) || (rankOf(run) === rankOf(rival) && run.spent < rival.spent))
        this.arrived.set(run.node, [...others.filter((other) => other !== rival), run]);
    }
  }

  /** A vehicle that could have been at a node sooner can also come now. */
  private comeLater(node: number, turn: number): void {
    const slot = node * this.usage.times.length + turn;
    for (const run of this.arrived.get(node) ?? [])
      if (run.before + run.conflicts.length + LEAST_GAIN < this.trouble[slot] && this.canComeLater(run, turn))
        this.unload(run, turn);
  }

  private canComeLater({ step }: Run, turn: number): boolean {
    if (!step) return false;
    const { lane } = step;
    const depart = this.usage.times[turn] - lane.travel;
    if (lane.open.at(depart) > 0) return true;
    return depart < lane.end && (step.closed || !this.usage.isClosed({ lane, depart }));
  }

  private unload(run: Run, turn: number): void {
    this.onUnload(run.node * this.usage.times.length + turn, run, this.conflictsOf(run, turn).length);
  }

  /** Whether the unit has just come to a node, or has less in its way there than before. */
  private isBetterAt(node: number, turn: number): boolean {
    const { usage, trouble } = this;
    const slot = node * usage.times.length + turn;
    const opens = usage.isShut(node, usage.times[turn - 1]) && !usage.isShut(node, usage.times[turn]);
    return opens || trouble[slot] + LEAST_GAIN < trouble[slot - 1];
  }

  private load(empty: Run, turn: number): void {
    const { usage, trouble } = this;
    const { fleet, node, step } = empty;
    const boarded = node * usage.times.length + turn;
    if (trouble[boarded] === Infinity || this.isAboardAlready(fleet, node, trouble[boarded] + rankOf(empty))) return;
    // On a sampled clock, a vehicle need not wait for the next of the times where the unit was there before.
    const isNew = usage.timeOf[empty.period] === turn && turn > 0 && !this.isBetterAt(node, turn);
    const standing = step ? fleet.standing : 0;
    const period = Math.max(empty.period + standing, isNew ? 0 : usage.times[turn]);
    const away = Number(node !== fleet.base);
    this.runs.add({
      ...empty,
      period,
      busy: empty.busy + standing,
      spent: empty.spent + away * standing,
      stops: empty.stops + away,
      boarded,
      before: trouble[boarded],
      conflicts: withConflicts(empty.conflicts, this.shut(node, period), period),
      step: undefined,
      parent: empty,
    });
  }

  /** Handing a unit to another vehicle of the fleet that could bring it here with less in the way is of no use. */
  private isAboardAlready(fleet: Run['fleet'], node: number, trouble: number): boolean {
    return !!this.arrived.get(node)?.some((run) => run.fleet === fleet && rankOf(run) + 1 < trouble);
  }

  private conflictsOf(run: Run, turn: number): readonly Conflict[] {
    const { usage } = this;
    const { fleet, node, step } = run;
    const period = usage.timeOf[run.period] === turn ? run.period : usage.times[turn];
    let conflicts = withConflicts(run.conflicts, this.shut(node, period), period);
    if (step && period > run.period) {
      const [{ lane }, depart] = [step, period - step.lane.travel];
      if (lane.open.at(depart) < 1)
        conflicts = withConflicts(conflicts, limitsIn(usage.allObstaclesOn({ lane, depart }, false)), depart);
    }
    const ready = period + (node === fleet.base ? 0 : fleet.standing);
    // What is lifted for the way out is taken to be lifted for the way home.
    const heedsBans = !run.closures && !run.conflicts.length;
    if (!fleet.getsHome(node, ready, heedsBans))
      conflicts = withConflicts(
        conflicts,
        [{ kind: 'no-way-home', fleet: fleet.fleet.id, node: step?.lane.link.to ?? '' }],
        period,
      );
    conflicts = withConflicts(conflicts, tripLimits(run, ready - period), period);
    const setsOut = Math.max(this.outlook.from, period - run.busy);
    if (lacksHours(run, period)) conflicts = withConflicts(conflicts, [hoursOf(fleet.fleet.id)], setsOut);
    return this.hasVehicle(run, period, setsOut, ready)
      ? conflicts
      : withConflicts(conflicts, [{ kind: 'fleet-busy', fleet: fleet.fleet.id }], setsOut);
  }

  private hasVehicle(run: Run, period: number, setsOut: number, ready: number): boolean {
    const { fleet, node, neededAt } = run;
    const { borrows } = this.outlook;
    // A free vehicle that has more to do is taken to need as long to get back to that.
    const back = ready + (fleet.returns ? fleet.homePeriods[node] : period - setsOut) + fleet.standing;
    const needed = borrows ? setsOut + 1 : back;
    if (neededAt !== undefined && needed <= neededAt) return true;
    return (fleet.returns || period > run.period) && fleet.idle.covers(setsOut, needed);
  }

  private shut(node: number, period: number): Limit[] {
    const { usage } = this;
    return usage.isShut(node, period) ? [{ kind: 'node-shut', node: usage.catalog.scenario.nodes[node].id }] : [];
  }
}

/** The limits on a trip that a run breaks if it unloads where it is, and then takes the quickest way home. */
function tripLimits({ fleet: own, node, spent, stops }: Run, standing: number): Limit[] {
  const { fleet, base, homePeriods, maxPeriods } = own;
  const limits: Limit[] = [];
  if (spent + standing + homePeriods[node] > maxPeriods)
    limits.push({ kind: 'trip-limit', fleet: fleet.id, limit: 'maxTripHours' });
  if (stops + Number(node !== base) > (fleet.maxStops ?? Infinity))
    limits.push({ kind: 'trip-limit', fleet: fleet.id, limit: 'maxStops' });
  return limits;
}

/** Whether no vehicle has the hours left for a run that ends in a period, and for its way home. */
function lacksHours(run: Run, period: number): boolean {
  const { hours, homePeriods } = run.fleet;
  if (!hours.length) return false;
  const [{ days }] = hours;
  const drivings = [
    days.on({ hours: (homePeriods[run.node] * days.catalog.calendar.periodMs) / HOUR_MS, travel: 1 }, period),
  ];
  for (let own: Run | undefined = run; own; own = own.parent)
    if (own.step) drivings.push(days.on(own.step.lane, own.step.depart + period - run.period));
  const driving = [...groupBy(drivings.flat(), ([day]) => day)].map(
    ([day, own]) => [day, sumOf(own, ([, ms]) => ms)] as const,
  );
  return !hours.some((left) => left.allows(driving.filter(([, ms]) => ms)));
}
