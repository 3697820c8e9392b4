import {
  attributionOf,
  Calendar,
  type Closure,
  type ClosureView,
  eventKey,
  formatTime,
  limitsAt,
  type OperationState,
  type OperationStatus,
  strengthAt,
  termsAt,
} from '#domain';
import { inventoryAt, openedAtHand, stockAtHand } from '#planning';
import { type Operation, problemOf } from './operation.js';
import { roadClosuresOf, roadSummaryOf } from './road-state.js';
import { threatViewsOf } from './threats/threat-views.js';

const finite = (value: number) => (Number.isFinite(value) ? value : null);
const timeOrNull = (time: number) => (Number.isFinite(time) ? formatTime(time) : null);

/** The world as an operation knows it at a time. */
export function stateOf(operation: Operation, now: number): Omit<OperationState, keyof OperationStatus> {
  const { conditions, progress } = operation;
  const { scenario } = conditions;
  const problem = problemOf(operation);
  const problems = new Map(
    progress.notes?.flatMap(({ kind, dispatch, message }) => (kind === 'pin-broken' ? [[dispatch, message]] : [])),
  );
  return {
    scenario,
    roads: roadSummaryOf(operation),
    plannedUntil: formatTime(new Calendar(scenario.time).startOf(progress.plannedUntil)),
    closures: closuresOf(operation),
    threats: threatViewsOf(operation, now),
    links: scenario.links
      .filter(({ id }) => conditions.linkChanges.has(id))
      .map((link) => ({ id: link.id, ...termsAt(conditions, link, now) })),
    nodes: scenario.nodes
      .filter(({ id }) => conditions.nodeChanges.has(id))
      .map((node) => {
        const { storage, containersPerPeriod } = limitsAt(conditions, node, now);
        return { id: node.id, storage: finite(storage), containersPerPeriod: finite(containersPerPeriod) };
      }),
    fleets: scenario.fleets.map((fleet) => {
      const { count, grounded } = strengthAt(conditions, fleet, now);
      return { id: fleet.id, count, unavailable: [...grounded].sort() };
    }),
    stock: stockAtHand(problem),
    inventory: inventoryAt(problem, now),
    opened: openedAtHand(problem),
    orders: [...conditions.orders.values()].map((order) => ({ ...order, problem: problems.get(order.dispatch) })),
  };
}

/** One entry for the links that one event has closed for the same time. */
function closuresOf(operation: Operation): ClosureView[] {
  const { conditions, news } = operation;
  const closings = new Map(
    news.flatMap((event) => (event.type === 'lifeline.route.closed' ? [[eventKey(event), event]] : [])),
  );
  const viewOf = ({ event: key = '', from, until, underway }: Closure): ClosureView => {
    const event = closings.get(key);
    const { area, via, node, segments } = event?.data ?? {};
    const span = { from: timeOrNull(from), until: timeOrNull(until) };
    return { event: event ? attributionOf(event) : null, links: [], ...span, underway, area, via, node, segments };
  };
  const views = new Map<string, ClosureView>();
  const entryOf = (closure: Closure) => {
    const key = `${closure.from} ${closure.until} ${closure.event}`;
    const view = views.get(key) ?? viewOf(closure);
    views.set(key, view);
    return view;
  };
  for (const [link, closures] of conditions.closures) for (const closure of closures) entryOf(closure).links.push(link);
  for (const { detoured, ...closure } of roadClosuresOf(operation)) entryOf(closure).detoured = detoured;
  return [...views.values()];
}
