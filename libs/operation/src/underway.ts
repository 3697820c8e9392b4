import { type Calendar, type Closure, covers, type Dispatch, HOUR_MS } from '#domain';

interface Journey {
  /** The exact time at which the vehicles reach a node; infinite if they stand with no reopening in sight. */
  ends: number;
  turnedBack: boolean;
}

/** How a departed dispatch fares under the closures of its link. Nothing can arrive before `nextPeriod` any more. */
export function rerun(
  dispatch: Dispatch,
  hours: number,
  closures: readonly Closure[],
  calendar: Calendar,
  nextPeriod: number,
): Dispatch {
  const departs = Date.parse(dispatch.depart);
  const depart = calendar.roundUp(departs);
  const onTime = depart + calendar.travel(hours);
  const { ends, turnedBack } = drive(departs, Math.round(hours * HOUR_MS), closures);
  if (ends === Infinity) return { ...dispatch, arrive: null, status: 'delayed' };
  const arrive = Math.max(calendar.roundUp(ends), nextPeriod, turnedBack ? depart + 1 : onTime);
  const status = turnedBack ? 'recalled' : arrive > onTime ? 'delayed' : 'released';
  return { ...dispatch, arrive: calendar.format(arrive), status };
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
