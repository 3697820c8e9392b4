import { type Audit, grouped, total } from './audit.js';
import type { Rulebook } from './rulebook.js';
import type { Trip } from './trips.js';

type Stretch = [from: number, until: number];

/** A fleet's `maxHoursPerDay`. A day that only trips which have left make too long is flagged. */
export function dailyHours(audit: Audit, { trips }: { trips: Trip[] }): void {
  const { rules } = audit;
  for (const [fleet, own] of grouped(trips, (trip) => trip.fleet)) {
    const { maxHoursPerDay } = fleet;
    if (maxHoursPerDay === undefined) continue;
    const most = Math.round(maxHoursPerDay * 3_600_000);
    const drives = own.flatMap((trip) =>
      stretchesOf(rules, trip).flatMap((stretch) => byDay(rules, stretch).map((part) => ({ ...part, trip }))),
    );
    for (const [day, together] of grouped(drives, (drive) => drive.day)) {
      // Each hired vehicle is another one, and a plan without manifests only shows what a dispatch takes.
      const byVehicle = together.flatMap((drive) => {
        const { name, dispatch } = drive.trip;
        const names = fleet.movement !== 'hired' && dispatch.manifests?.map(({ vehicle }) => `vehicle ${vehicle}`);
        return (names || [name]).map((subject) => ({ ...drive, subject }));
      });
      for (const [subject, driven] of grouped(byVehicle, (drive) => drive.subject)) {
        const ms = total(driven, (drive) => drive.ms);
        if (ms <= most) continue;
        const problem = `it drives ${Number((ms / 3_600_000).toFixed(2))} h on ${rules.names.day(day)}, and may drive ${maxHoursPerDay}`;
        const { id, depart } = driven[driven.length - 1].trip.dispatch;
        if (driven.some(({ trip }) => !trip.departed)) audit.fault(subject, problem);
        else
          audit.flags.push({
            kind: 'limit',
            rule: 'daily-hours',
            dispatch: id,
            at: depart,
            message: `${subject}: ${problem}`,
          });
      }
      const isUnnamed =
        fleet.movement !== 'hired' && together.some(({ trip }) => !trip.departed && !trip.dispatch.manifests);
      if (
        isUnnamed &&
        total(together, ({ ms, trip }) => ms * trip.dispatch.vehicles) > most * rules.greatestCount(fleet)
      )
        audit.fault(
          `fleet ${fleet.id}`,
          `its vehicles drive more than ${maxHoursPerDay} h each on ${rules.names.day(day)}`,
        );
    }
  }
}

/** When a trip's vehicles drive, a shuttle's way home included. */
function stretchesOf(rules: Rulebook, { dispatch, fleet, vehicleType, terms, depart, arrive }: Trip): Stretch[] {
  const { operatingHours, halts } = vehicleType;
  const length = Math.round(terms.hours * 3_600_000);
  if (dispatch.status === 'recalled')
    return [[rules.ms(depart), Math.min(rules.ms(depart) + 2 * length, rules.ms(arrive))]];
  const drivesHome = (fleet.movement ?? 'shuttle') === 'shuttle' && arrive < rules.periods;
  const starts = [depart, drivesHome ? rules.leavesForHome(vehicleType, arrive, terms) : Infinity].filter(
    Number.isFinite,
  );
  const spans = operatingHours && halts !== false && rules.spansOf(operatingHours);
  return starts.flatMap((start): Stretch[] => {
    let now = rules.ms(start);
    if (!spans || !spans.areAllShorterThan(length)) return [[now, now + length]];
    const [end, stretches] = [spans.afterSpending(now, length), [] as Stretch[]];
    for (const [opens, closes] of spans.from(now)) {
      if (now < closes) stretches.push([Math.max(now, opens), (now = Math.min(closes, end))]);
      if (now >= end) break;
    }
    return stretches;
  });
}

/** A day is known by its first moment. */
function byDay(rules: Rulebook, [from, until]: Stretch): { day: number; ms: number }[] {
  const midnights: number[] = [];
  for (const [opens] of rules.spansOf(['00:00-00:00']).from(from - 86_400_000))
    if (midnights.push(opens) && opens >= until) break;
  return midnights
    .slice(0, -1)
    .map((day, turn) => ({ day, ms: Math.min(until, midnights[turn + 1]) - Math.max(from, day) }))
    .filter(({ ms }) => ms > 0);
}
