import { type Calendar, type Closure, covers, type Dispatch, HOUR_MS, type Report } from '#domain';
import { type DrivingTime, WITHOUT_HALTS } from './driving-time.js';

interface Journey {
  /** The exact time at which the vehicles reach a node; infinite if they stand with no reopening in sight. */
  ends: number;
  turnedBack: boolean;
}

export interface Circumstances {
  hours: number;
  closures: readonly Closure[];
  report?: Report;
  drivingTime?: DrivingTime;
}

/** How a departed dispatch fares under its reports and the closures of its link. It is taken to arrive no sooner than `notBefore`. */
export function rerun(
  dispatch: Dispatch,
  circumstances: Circumstances,
  calendar: Calendar,
  notBefore: number,
): Dispatch {
  const { hours, drivingTime = WITHOUT_HALTS, report: { fate } = {} } = circumstances;
  const depart = calendar.roundUp(dispatch.depart);
  if (fate?.kind === 'lost') return { ...dispatch, arrive: null, status: 'lost' };
  if (fate?.kind === 'arrived') {
    const arrive = calendar.format(Math.max(depart + 1, calendar.roundUp(fate.at)));
    return { ...dispatch, arrive, status: fate.turned === undefined ? 'arrived' : 'recalled' };
  }
  const unhindered = journeyOf(Date.parse(dispatch.depart), { hours, closures: [], drivingTime }).ends;
  const onTime = drivingTime === WITHOUT_HALTS ? depart + calendar.travel(hours) : calendar.roundUp(unhindered);
  const { ends, turnedBack } = journeyOf(Date.parse(dispatch.depart), circumstances);
  const arrive = Math.max(calendar.roundUp(ends), notBefore, turnedBack ? depart + 1 : onTime);
  const status = turnedBack ? 'recalled' : arrive > onTime ? 'delayed' : 'released';
  return { ...dispatch, arrive: arrive < Infinity ? calendar.format(arrive) : null, status };
}

/** A reported delay allows for the closures that had begun by then; only later ones add to it. */
export function journeyOf(
  planned: number,
  { hours, closures, drivingTime = WITHOUT_HALTS, report: { left = planned, fate } = {} }: Circumstances,
): Journey {
  const duration = Math.round(hours * HOUR_MS);
  if (!fate) return driveWithHalts(drivingTime, left, duration, closures);
  if (fate.turned !== undefined) {
    // Unless it says when it will be back, or is held up again, it drives back for as long as it has driven.
    const turned = drivingTime.at(fate.turned);
    const back = drivingTime.momentOf(turned + Math.max(0, Math.min(duration, turned - drivingTime.at(left))));
    const isEstimated = fate.at === Infinity && fate.stated === fate.turned;
    return { ends: isEstimated ? Math.max(back, fate.turned) : fate.at, turnedBack: true };
  }
  const earlier = driveWithHalts(
    drivingTime,
    left,
    duration,
    closures.filter(({ from }) => from <= fate.stated),
  );
  if (earlier.turnedBack || fate.at === Infinity) return { ends: fate.at, turnedBack: earlier.turnedBack };
  const rest = drive(
    fate.stated,
    fate.at - fate.stated,
    closures.filter(({ from }) => from > fate.stated),
  );
  return rest.turnedBack ? { ...rest, ends: rest.ends + Math.min(duration, fate.stated - left) } : rest;
}

/** A closure that begins and ends during one halt is never met. */
function driveWithHalts(time: DrivingTime, departs: number, duration: number, closures: readonly Closure[]): Journey {
  const met = closures.map((closure) => ({ ...closure, from: time.at(closure.from), until: time.at(closure.until) }));
  const { ends, turnedBack } = drive(
    time.at(departs),
    duration,
    met.filter(({ from, until }) => from < until),
  );
  return { ends: Math.max(departs, time.momentOf(ends)), turnedBack };
}

function drive(departs: number, duration: number, closures: readonly Closure[]): Journey {
  const stops = closures.filter(({ underway, until }) => underway !== 'continue' && until > departs);
  let [now, driven] = [departs, 0];
  for (;;) {
    const stopsAt = Math.min(...stops.filter(({ until }) => until > now).map(({ from }) => Math.max(from, now)));
    if (stopsAt >= now + duration - driven) return { ends: now + duration - driven, turnedBack: false };
    driven += stopsAt - now;
    now = reopensAt(closures, stopsAt);
    // An order to return also reaches vehicles that are standing.
    const orders = stops.filter(({ underway, from, until }) => underway === 'return' && until > stopsAt && from < now);
    if (orders.length)
      return { ends: Math.max(stopsAt, Math.min(...orders.map(({ from }) => from))) + driven, turnedBack: true };
    if (now === Infinity) return { ends: Infinity, turnedBack: false };
  }
}

/** The first moment from a time on at which no closure holds. */
function reopensAt(closures: readonly Closure[], time: number): number {
  const holding = closures.find((closure) => covers(closure, time));
  return holding ? reopensAt(closures, holding.until) : time;
}
