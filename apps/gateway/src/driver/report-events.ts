import { ForbiddenException } from '@nestjs/common';
import {
  type Dispatch,
  type DriverReport,
  type EventType,
  formatTime,
  HOUR_MS,
  InputError,
  type LifelineEvent,
  termsAt,
} from '#domain';
import { dispatchesOf, type Operation } from '#operation';
import { authorOf, isDrivenBy, originOf, sourceOf, type Vehicle } from './vehicle.js';

const MINUTE_MS = 60_000;

interface Statement {
  type: EventType;
  data: object;
  /** Another time than the tap's. */
  time?: number;
}

interface Context {
  operation: Operation;
  driver: Vehicle;
  /** The operation's time at the tap. */
  time: number;
  /** The vehicle's earlier events that bear on the report, by id. */
  earlier: ReadonlyMap<string, LifelineEvent>;
}

type PlanReport = Exclude<DriverReport, { kind: 'acknowledged' }>;

/** The events that a report becomes, in order. The last has the report's own id. */
export function eventsOf(report: PlanReport, context: Context): object[] {
  const { operation, driver } = context;
  const envelope = {
    specversion: '1.0',
    source: sourceOf(driver),
    author: authorOf(driver),
    subject: operation.scenario.id,
  };
  return statementsOf(report, context).map(({ type, data, time = context.time }, turn, all) => {
    const id = turn === all.length - 1 ? report.id : `${report.id}.${turn + 1}`;
    return JSON.parse(JSON.stringify({ ...envelope, id, type, time: formatTime(time), data })) as object;
  });
}

function statementsOf(report: PlanReport, context: Context): Statement[] {
  if (report.kind === 'unblocked') return [reopening(report, context)];
  const { time, driver } = context;
  const dispatch = ownDispatch(report.dispatch, context);
  const about = { dispatch: report.dispatch, vehicle: driver.vehicle };
  const delay = (data: object): Statement => ({ type: 'lifeline.dispatch.delayed', data: { ...about, ...data } });
  switch (report.kind) {
    case 'left':
      return [{ type: 'lifeline.dispatch.departed', data: about }];
    case 'arrived': {
      const { turnedBack, received, damaged } = report;
      const arrival: Statement = { type: 'lifeline.dispatch.arrived', data: { ...about, received, damaged } };
      return turnedBack ? [delay({ turnedBack }), arrival] : [arrival];
    }
    case 'delayed': {
      const { turnedBack, expected, minutes } = report;
      const from = Math.max(time, expected ? Date.parse(expected) : time);
      return [delay({ turnedBack, arrive: minutes && formatTime(from + minutes * MINUTE_MS) })];
    }
    case 'blocked': {
      // Waiting can be undone, where turning back cannot. Whether to turn back is the dispatcher's decision.
      const data = { links: bothWays(dispatch.link, context.operation), underway: 'wait' };
      const closure: Statement = { type: 'lifeline.route.closed', data };
      if (!isOverdue(dispatch, context)) return [closure];
      // A closure holds only the vehicles that the plan knows to be on the road when it begins.
      const arrive = formatTime(Math.max(time + MINUTE_MS, Date.parse(dispatch.arrive ?? '')));
      return [{ ...delay({ arrive }), time: time - 1000 }, closure];
    }
  }
}

/** A driver without a connection may have set out on a dispatch that has since been cancelled. */
function ownDispatch(id: string, { operation, driver }: Context): Dispatch {
  const dispatch = [...dispatchesOf(operation), ...(operation.progress.withdrawn ?? [])].find(
    (one) => (one.id === id || originOf(one) === id) && isDrivenBy(one, driver),
  );
  if (dispatch) return dispatch;
  throw new ForbiddenException(`The plan does not give dispatch ${JSON.stringify(id)} to ${driver.vehicle}.`);
}

/** Whether the plan takes a vehicle to have arrived by now, with no report that it has. */
function isOverdue(dispatch: Dispatch, { operation: { conditions }, time, earlier }: Context): boolean {
  const link = conditions.scenario.links.find(({ id }) => id === dispatch.link);
  if (!link || dispatch.arrive === null || !['released', 'delayed'].includes(dispatch.status ?? '')) return false;
  const { left = Date.parse(dispatch.depart), fate } = conditions.reports.get(dispatch.id) ?? {};
  let ends = fate?.at ?? left + termsAt(conditions, link, left).hours * HOUR_MS;
  for (const { type, time: stated, data } of earlier.values()) {
    if (!data || !('dispatch' in data) || data.dispatch !== originOf(dispatch)) continue;
    if (type === 'lifeline.dispatch.departed')
      ends = Date.parse(stated) + termsAt(conditions, link, left).hours * HOUR_MS;
    else ends = type === 'lifeline.dispatch.delayed' && data.arrive ? Date.parse(data.arrive) : Infinity;
  }
  return ends <= time;
}

/** The link first, then those that take the same road the other way. */
function bothWays(id: string, { conditions: { scenario } }: Operation): string[] {
  const link = scenario.links.find((one) => one.id === id);
  const opposite = scenario.links.filter(
    ({ from, to, mode }) => from === link?.to && to === link.from && mode === link.mode,
  );
  const roadsOf = (via: string[] = []) => JSON.stringify(via.toSorted());
  const sameRoad = opposite.filter(({ via }) => roadsOf(via) === roadsOf(link?.via));
  return [id, ...sameRoad.map((back) => back.id)];
}

function reopening({ report, mistake }: Extract<PlanReport, { kind: 'unblocked' }>, context: Context): Statement {
  const closure = context.earlier.get(report);
  if (closure?.type !== 'lifeline.route.closed')
    throw InputError.at('report', `${context.driver.vehicle} has reported no blocked road under this id`);
  const closed = Date.parse(closure.time);
  // A closure that is lifted at its own start has never held.
  const time = mistake ? closed : Math.max(closed, context.time);
  return { type: 'lifeline.route.reopened', data: { closure: report }, time };
}
