import { isDeepStrictEqual } from 'node:util';
import {
  Calendar,
  type Conditions,
  driveEnd,
  driveSpan,
  haltsOnTheWay,
  isClosed,
  type LifelineEvent,
  type Link,
  limitsAt,
  strengthAt,
  termsAt,
} from '#domain';
import { evolve } from './evolve.js';
import { type Operation, withProgress } from './operation.js';
import { upgraded } from './upgrade.js';
import { relevantPart } from './relevant.js';

/** Takes in news, and keeps the plan in force if the news only restates what it was made for, or cannot bear on it. */
export function takeIn(stored: Operation, events: readonly LifelineEvent[]): Operation {
  const operation = upgraded(stored);
  const informed = evolve(operation, events);
  if (operation.progress.stale || !informed.progress.stale) return informed;
  const history = ({ progress }: Operation) => [
    progress.departed,
    progress.delivered,
    progress.handedOut,
    progress.future,
  ];
  const isSame =
    isDeepStrictEqual(history(operation), history(informed)) &&
    isSameFrom(operation.progress.nextPeriod, operation.conditions, informed.conditions);
  return isSame ? withProgress(informed, { stale: false, proof: operation.progress.proof }) : informed;
}

function isSameFrom(firstPeriod: number, before: Conditions, after: Conditions): boolean {
  const timeless = (conditions: Conditions) => ({
    ...conditions,
    scenario: relevantPart(conditions.scenario),
    corrected: 0,
    closures: 0,
    linkChanges: 0,
    fleetChanges: 0,
    nodeChanges: 0,
  });
  if (!isDeepStrictEqual(timeless(before), timeless(after))) return false;
  const { time, links, fleets, nodes } = relevantPart(after.scenario);
  const calendar = new Calendar(time);
  const starts = Array.from({ length: time.periods - firstPeriod }, (_, period) =>
    calendar.startOf(firstPeriod + period),
  );
  const agree = <Row extends { id: string }>(
    rows: Row[],
    statements: 'closures' | 'linkChanges' | 'fleetChanges' | 'nodeChanges',
    stateAt: (conditions: Conditions, row: Row, time: number) => unknown,
  ) =>
    rows.every(
      (row) =>
        isDeepStrictEqual(before[statements].get(row.id), after[statements].get(row.id)) ||
        starts.every((start) => isDeepStrictEqual(stateAt(before, row, start), stateAt(after, row, start))),
    );
  const closedIn = (conditions: Conditions, link: Link, from: number) => {
    const [{ scenario }, terms] = [conditions, termsAt(conditions, link, from)];
    const halting = scenario.vehicleTypes.filter((type) => type.mode === link.mode && haltsOnTheWay(type, terms.hours));
    const halted = halting.map((type) => ({ from, until: driveEnd(scenario, type, from, terms.hours) ?? from }));
    return [driveSpan(from, terms), ...halted].map((drive) => isClosed(conditions, link.id, drive));
  };
  return (
    agree(links, 'closures', closedIn) &&
    agree(links, 'linkChanges', termsAt) &&
    agree(fleets, 'fleetChanges', strengthAt) &&
    agree(nodes, 'nodeChanges', limitsAt)
  );
}
