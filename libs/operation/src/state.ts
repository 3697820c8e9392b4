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
import { openedAtHand, stockAtHand } from '#planning';
import { type Operation, problemOf } from './operation.js';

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
    plannedUntil: formatTime(new Calendar(scenario.time).startOf(progress.plannedUntil)),
    closures: closuresOf(operation),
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
    opened: openedAtHand(problem),
    orders: [...conditions.orders.values()].map((order) => ({ ...order, problem: problems.get(order.dispatch) })),
  };
}

/** One entry for the links that one event has closed for the same time. */
function closuresOf({ conditions, news }: Operation): ClosureView[] {
  const closings = new Map(
    news.flatMap((event) => (event.type === 'lifeline.route.closed' ? [[eventKey(event), event]] : [])),
  );
  const viewOf = ({ event: key = '', from, until, underway }: Closure): ClosureView => {
    const event = closings.get(key);
    const { area, via, node } = event?.data ?? {};
    const span = { from: timeOrNull(from), until: timeOrNull(until) };
    return { event: event ? attributionOf(event) : null, links: [], ...span, underway, area, via, node };
  };
  const views = new Map<string, ClosureView>();
  for (const [link, closures] of conditions.closures) {
    for (const closure of closures) {
      const key = `${closure.from} ${closure.until} ${closure.event}`;
      const view = views.get(key) ?? viewOf(closure);
      views.set(key, view);
      view.links.push(link);
    }
  }
  return [...views.values()];
}
