import { isDeepStrictEqual } from 'node:util';
import { type Conditions, limitsAt, type Span, strengthAt, termsAt } from '#domain';
import { openedAtHand, stockAtHand } from '#planning';
import { followTrips } from '../follow-trips.js';
import { type Operation, problemOf } from '../operation.js';
import { isOver } from '../threats/forecast.js';
import type { Cut } from './spent-news.js';

interface Priced {
  operation: Operation;
  costPerPeriod: number[];
}

const inAnyOrder = (rows: readonly object[]) => rows.map((row) => JSON.stringify(row)).sort();

/** Names the first thing in which an operation and its settled form differ after the cut, if there is any. */
export function differenceAfter(cut: Cut, whole: Priced, settled: Priced): string | undefined {
  const costs = whole.costPerPeriod.slice(-settled.costPerPeriod.length);
  if (costs.some((cost, turn) => Math.abs(cost - settled.costPerPeriod[turn]) > 1e-9 * (1 + cost)))
    return 'the cost would differ';
  const edges = edgesAfter(cut.until, whole.operation.conditions);
  const [before, after] = [whole, settled].map(({ operation }) => viewAfter(cut, operation, edges));
  const differing = Object.keys(before).find((name) => !isDeepStrictEqual(before[name], after[name]));
  return differing && `the ${differing} would differ`;
}

type Changes = 'linkChanges' | 'fleetChanges' | 'nodeChanges';

/** The times from one on at which a link, a fleet or a node may change. */
function edgesAfter(time: number, conditions: Conditions): (changes: Changes, id: string) => number[] {
  return (changes, id) => {
    const spans: Span[] = conditions[changes].get(id) ?? [];
    const edges = spans.flatMap(({ from, until }) => [from, until]).filter((edge) => time < edge && edge < Infinity);
    return spans.length ? [time, ...edges] : [];
  };
}

function viewAfter(cut: Cut, operation: Operation, edges: ReturnType<typeof edgesAfter>): Record<string, unknown> {
  const { conditions, progress } = operation;
  const { links, fleets, nodes, demands } = conditions.scenario;
  const problem = problemOf(operation);
  const staying = (rows: Map<string, unknown>) => [...rows].filter(([id]) => !cut.dispatches.has(id));
  // Conditions are only ever asked for at period starts.
  const starts = (changes: Changes, id: string) =>
    edges(changes, id).map((time) => cut.calendar.startOf(cut.calendar.roundUp(time)));
  const followed = followTrips(conditions, conditions, progress);
  return {
    demands: demands.filter(({ id }) => !cut.demands.has(id)),
    orders: staying(conditions.orders),
    reports: staying(conditions.reports),
    closures: inAnyOrder(
      [...conditions.closures].flatMap(([link, closures]) =>
        closures.flatMap(({ from, until, underway }) =>
          until > cut.until ? [[link, Math.max(from, cut.until), until, underway]] : [],
        ),
      ),
    ),
    threats: inAnyOrder(conditions.threats?.filter((threat) => !isOver(threat, progress.clock)) ?? []),
    links: links.map((link) => starts('linkChanges', link.id).map((time) => termsAt(conditions, link, time))),
    fleets: fleets.map((fleet) => starts('fleetChanges', fleet.id).map((time) => strengthAt(conditions, fleet, time))),
    places: nodes.map((node) => starts('nodeChanges', node.id).map((time) => limitsAt(conditions, node, time))),
    stock: inAnyOrder(stockAtHand(problem).map(({ node, unit, quantity }) => [node, unit, quantity])),
    'opened items': inAnyOrder(
      openedAtHand(problem).map(({ node, item, quantity }) => [node, item, quantity.toFixed(6)]),
    ),
    dispatches: followed.departed.filter(({ dispatch }) => !cut.dispatches.has(dispatch.id)),
    deliveries: followed.delivered.filter(({ at }) => Date.parse(at) > cut.until),
    handouts: followed.handedOut.filter(({ demand }) => !cut.demands.has(demand)),
  };
}
