import { type Conditions, type Dispatch, HOUR_MS } from '#domain';

/** A trip's times in epoch milliseconds, not rounded to period starts. */
export interface TripTimes {
  leaves: number;
  /** The last moment at which it can have left, where reports do not say when it did. */
  leftBy: number;
  /** When it is where it unloads, and when its vehicles are at their base again. Infinite if nobody knows. */
  reaches: number;
  home: number;
}

/** `hours` are those of the terms that the dispatch left on. */
export function tripTimes({ reports }: Conditions, dispatch: Dispatch, hours: number): TripTimes {
  const { left, fate } = reports.get(dispatch.id) ?? {};
  const drive = Math.max(1, Math.round(hours * HOUR_MS));
  const departs = left ?? Date.parse(dispatch.depart);
  const arrives = dispatch.arrive === null ? Infinity : Date.parse(dispatch.arrive);
  // A delay that was reported before the trip began has had no effect.
  const holds = fate && (fate.kind === 'arrived' || fate.stated >= Math.min(departs, Date.parse(dispatch.depart)));
  const expected = holds ? fate.at : departs + drive;
  const isRecalled = dispatch.status === 'recalled';
  const wasStopped =
    isRecalled || arrives === Infinity || (dispatch.status === 'delayed' && !fate && left === undefined);
  const reaches = Math.min(
    arrives,
    dispatch.exactArrival ? Date.parse(dispatch.exactArrival) : wasStopped ? arrives : expected,
  );
  const leaves = Math.min(departs, reaches);
  const leftBy = left === undefined && fate ? Math.max(leaves, Math.min(fate.at, fate.stated)) : leaves;
  return { leaves, leftBy, reaches, home: isRecalled ? reaches : reaches + drive };
}
