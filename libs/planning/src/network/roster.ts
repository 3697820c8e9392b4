import { append, entryOf, groupBy, lowerBound } from '#collections';
import { availability } from './availability.js';
import type { Driving, DrivingDays, HoursLeft } from './driving-days.js';
import type { Timeline } from './timeline.js';
import { type Departure, spanOf } from './types.js';

/** The periods for which a trip keeps a vehicle. */
interface Absence {
  depart: number;
  back: number;
}

/** What a departure asks of each of its vehicles. `told` are those that the previous plan had for it. */
interface Duty extends Absence {
  key: number;
  day: number;
  driving: Driving;
  told: readonly string[];
}

interface Member {
  name: string;
  available: Timeline | undefined;
  hours: HoursLeft;
  /** The trips that have left or are pinned, and those of the plan in order of time. */
  fixed: (Absence & { key?: number })[];
  duties: Duty[];
  /** When it was to leave in the previous plan. */
  promised: number[];
}

// A count can stand for "no limit".
const MOST_VEHICLES = 2000;
// How often the search for one day's assignment may go back on a choice.
const MOST_RETRIES = 60;

/**
 * Gives the trips of a fleet of shuttles to its vehicles, each within its `maxHoursPerDay`. That is bin packing, so
 * counting hours would not do. In a plan the assignment follows from the trips alone, and so needs no undoing.
 */
export class Roster {
  private readonly wanted = new Map<number, Map<number, { duty: Duty; count: number }>>();
  /** By day: the trips that have no vehicle. */
  private readonly missing = new Map<number, number>();
  private staleFrom = Infinity;

  private constructor(
    readonly days: DrivingDays,
    readonly members: Member[],
    private readonly told: Map<string, string[]>,
    private readonly duties: Map<number, Duty>,
    /** Whether trips may be taken back and change vehicles, as those of a plan can and those of pins cannot. */
    readonly isFlexible: boolean,
  ) {}

  static of(days: DrivingDays): Roster {
    const { catalog, fleet } = days;
    const out = groupBy(
      catalog.underWay.flatMap((trip) =>
        trip.dispatch.fleet === fleet.id
          ? (trip.dispatch.manifests ?? []).map(({ vehicle }) => ({ ...trip, vehicle }))
          : [],
      ),
      ({ vehicle }) => vehicle,
    );
    const [told, promised] = [new Map<string, string[]>(), new Map<string, number[]>()];
    for (const { link, depart, manifests = [] } of catalog.problem.previous.dispatches.filter(
      (one) => one.fleet === fleet.id,
    ))
      for (const { vehicle } of manifests) {
        append(told, `${catalog.periodOf(depart)} ${link}`, vehicle);
        append(promised, vehicle, catalog.periodOf(depart));
      }
    const members = [...availability(catalog, fleet, new Set(), MOST_VEHICLES)].map(([name, available]): Member => {
      return {
        name,
        available,
        hours: days.leftTo(name).copy(),
        fixed: out.get(name) ?? [],
        duties: [],
        promised: promised.get(name) ?? [],
      };
    });
    return new Roster(days, members, told, new Map(), false);
  }

  /** Only of one that is not flexible. */
  copy(isFlexible: boolean): Roster {
    const members = this.members.map((member) => ({
      ...member,
      hours: member.hours.copy(),
      fixed: member.fixed.slice(),
      duties: [],
    }));
    return new Roster(this.days, members, this.told, this.duties, isFlexible);
  }

  /** How many of the plan's trips no vehicle was found for. */
  get unassigned(): number {
    this.settle();
    let sum = 0;
    for (const count of this.missing.values()) sum += count;
    return sum;
  }

  dutyOf({ lane, depart }: Departure): Duty {
    const { days } = this;
    const key = lane.index * days.catalog.periods + depart;
    return entryOf(this.duties, key, () => {
      const use = lane.uses.find(({ rule }) => rule === 'fleet-size');
      const back = depart + (use ? spanOf(use, depart) : lane.roundTrip);
      return {
        key,
        depart,
        back,
        day: days.dayOf(depart),
        driving: days.on(lane, depart),
        told: this.told.get(`${depart} ${lane.link.id}`) ?? [],
      };
    });
  }

  /** How many more vehicles could make a departure, with the others' trips as they are. */
  spare(departure: Departure): number {
    if (departure.depart >= departure.lane.end) return 0;
    this.settle();
    const duty = this.dutyOf(departure);
    let spare = 0;
    for (const member of this.members) if (member.hours.allows(duty.driving) && isFree(member, duty)) spare++;
    return spare;
  }

  /** Whether it is for their hours that the vehicles which are free cannot make a departure; or all of them, if none is. */
  lacksHours(departure: Departure): boolean {
    const driving = this.days.on(departure.lane, departure.depart);
    const able = this.members.filter(({ hours }) => hours.allows(driving));
    if (!able.length || able.length === this.members.length) return able.length < this.members.length;
    const now = { depart: departure.depart, back: departure.depart + 1 };
    return !able.some((member) => isFree(member, now)) && this.members.some((member) => isFree(member, now));
  }

  take(departure: Departure, vehicles: number): void {
    const duty = this.dutyOf(departure);
    if (!this.isFlexible) {
      for (const member of this.candidates(duty, 1, false).slice(0, vehicles)) {
        member.fixed.push(duty);
        member.hours.take(duty.driving, 1);
      }
      return;
    }
    const own = entryOf(this.wanted, duty.day, () => new Map());
    if (!(entryOf(own, duty.key, () => ({ duty, count: 0 })).count += vehicles)) own.delete(duty.key);
    this.staleFrom = Math.min(this.staleFrom, duty.day);
  }

  /** The vehicles that make a departure, those of pins first. */
  namesOn(departure: Departure): string[] {
    this.settle();
    const { key, told } = this.dutyOf(departure);
    const rank = (name: string) => (told.includes(name) ? told.indexOf(name) : told.length);
    return (['fixed', 'duties'] as const).flatMap((kind) =>
      this.members
        .flatMap((member) => (member[kind].some((one) => one.key === key) ? member.name : []))
        .sort((a, b) => rank(a) - rank(b)),
    );
  }

  private settle(): void {
    const from = this.staleFrom;
    if (from === Infinity) return;
    this.staleFrom = Infinity;
    for (const member of this.members) while ((member.duties.at(-1)?.day ?? -1) >= from) release(member);
    for (const day of [...this.wanted.keys()].filter((own) => own >= from).sort((a, b) => a - b)) {
      const duties = [...(this.wanted.get(day)?.values() ?? [])]
        .sort((a, b) => a.duty.depart - b.duty.depart || a.duty.key - b.duty.key)
        .flatMap(({ duty, count }) => new Array<Duty>(count).fill(duty));
      const isMade = [1, -1].some((fullestFirst) => this.assign(duties, fullestFirst));
      this.missing.set(day, isMade ? 0 : duties.filter((duty) => !give(this.candidates(duty, 1).at(0), duty)).length);
    }
  }

  /** Depth first, in order of time. Where it fails, it leaves none of the duties assigned. */
  private assign(duties: Duty[], fullestFirst: number): boolean {
    const choices: Member[][] = [];
    for (let retries = 0; choices.length < duties.length;) {
      let options = this.candidates(duties[choices.length], fullestFirst);
      while (!options.length) {
        const last = choices.pop();
        if (!last) return false;
        release(last[0]);
        options = last.length > 1 && retries++ < MOST_RETRIES ? last.slice(1) : [];
      }
      give(options[0], duties[choices.length]);
      choices.push(options);
    }
    return true;
  }

  /** Those that were told come first, then those with no other promise. Of vehicles that are alike, one may stand for all. */
  private candidates(duty: Duty, fullestFirst: number, dropsAlike = true): Member[] {
    const { day, told, depart, back, driving } = duty;
    const ranked: { member: Member; rank: number; left: number }[] = [];
    for (const member of this.members) {
      if (!member.hours.allows(driving) || !isFree(member, duty)) continue;
      const { name, promised, fixed, available, hours } = member;
      const rank = told.includes(name) ? -1 : Number(promised.some((period) => depart <= period && period < back));
      const left = hours.on(day);
      const isAlike = (other: (typeof ranked)[number]) =>
        other.left === left &&
        other.rank === rank &&
        other.member.hours.on(day + 1) === hours.on(day + 1) &&
        other.member.available === available;
      if (!dropsAlike || fixed.some((one) => one.depart > depart) || !ranked.some(isAlike))
        ranked.push({ member, rank, left });
    }
    return ranked.sort((a, b) => a.rank - b.rank || fullestFirst * (a.left - b.left)).map(({ member }) => member);
  }
}

const backOf = ({ back }: Absence) => back;

export function isFree({ available, fixed, duties }: Member, { depart, back }: Absence): boolean {
  if (available?.at(depart) === 0) return false;
  for (const other of fixed) if (other.depart < back && depart < other.back) return false;
  const next = lowerBound(duties, backOf, depart + 1);
  return next === duties.length || duties[next].depart >= back;
}

function give(member: Member | undefined, duty: Duty): boolean {
  member?.duties.push(duty);
  member?.hours.take(duty.driving, 1);
  return !!member;
}

function release({ duties, hours }: Member): void {
  hours.take(duties.pop()?.driving ?? [], -1);
}
