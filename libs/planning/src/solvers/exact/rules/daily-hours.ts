import { entryOf, groupBy, sumOf } from '#collections';
import { HOUR_MS } from '#domain';
import { Sum, type Variable } from '#optimize';
import type { Driving, HoursLeft } from '../../../network/driving-days.js';
import { isFree, type Roster } from '../../../network/roster.js';
import type { Formulation, Leg } from '../formulation.js';

// The hours of a larger fleet of shuttles are only limited in all. What then fits no vehicle is dropped.
const MOST_TOLD_APART = 8;

/** A fleet's `maxHoursPerDay`. */
export function dailyHours(formulation: Formulation): void {
  const { network, legs } = formulation;
  for (const [{ hours } = { hours: undefined }, own] of groupBy(legs, ({ vehicle }) => vehicle))
    if (hours)
      limit(
        formulation,
        [hours],
        own.map(({ lane, depart, vehicles }) => [vehicles, hours.days.on(lane, depart)]),
      );
  network.capacities.rosters.forEach(
    (roster, fleet) =>
      roster &&
      shuttles(
        formulation,
        roster,
        legs.filter((leg) => leg.fleet === fleet),
      ),
  );
}

function shuttles(formulation: Formulation, roster: Roster, legs: Leg[]): void {
  const { model, scope } = formulation;
  const { members } = roster;
  const duties = legs.map((leg) => ({ ...roster.dutyOf(leg), vehicles: leg.vehicles, makers: new Sum() }));
  limit(
    formulation,
    members.map(({ hours }) => hours),
    duties.map(({ vehicles, driving }) => [vehicles, driving]),
  );
  if (members.length > MOST_TOLD_APART || scope.mostVehicles) return;
  for (const member of members) {
    const own = duties.filter((duty) => isFree(member, duty)).map((duty) => ({ ...duty, makes: model.integer(1) }));
    for (const { makers, makes } of own) makers.add(makes);
    limit(
      formulation,
      [member.hours],
      own.map(({ makes, driving }) => [makes, driving]),
    );
    for (const period of new Set(own.map(({ depart }) => depart)))
      model.atMost(
        Sum.of(own.flatMap(({ depart, back, makes }) => (depart <= period && period < back ? makes : []))),
        1,
      );
  }
  for (const { makers, vehicles } of duties) model.equal(makers.add(vehicles, -1), 0);
}

/** In each day, some drives take no more than some vehicles have left. */
function limit({ model }: Formulation, vehicles: HoursLeft[], drives: [times: Variable, driving: Driving][]): void {
  const byDay = new Map<number, Sum>();
  for (const [times, driving] of drives)
    for (const [day, ms] of driving) entryOf(byDay, day, () => new Sum()).add(times, ms / HOUR_MS);
  for (const [day, hours] of byDay) model.atMost(hours, sumOf(vehicles, (left) => Math.max(0, left.on(day))) / HOUR_MS);
}
