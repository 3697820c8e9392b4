import { entryOf } from '#collections';
import { type Dispatch, routedFleets } from '#domain';
import { settledPast } from './network/settled-past.js';
import type { DraftDispatch } from './output/draft.js';
import { nameDispatches } from './output/manifests.js';
import { checkedPlan, type PricedPlan, type Proof } from './priced-plan.js';
import type { Problem } from './problem.js';

/** A plan that was reached by way of unpublished ones, with the ids and vehicles that follow from the problem's own. */
export function republished(problem: Problem, priced: PricedPlan, proof: Proof): PricedPlan {
  const routed = routedFleets(problem.conditions.scenario);
  const tripsOn = ({ manifests = [] }: Dispatch) => manifests.map(({ trip }) => trip);
  const known = new Set([...problem.past.dispatches, ...problem.previous.dispatches].flatMap(tripsOn));
  const trips = new Map<string, { id?: string }>();
  const departures = priced.future.dispatches.map(({ id, manifests = [], ...dispatch }): DraftDispatch => ({
    ...dispatch,
    ...(dispatch.pinned && { id }),
    arrive: dispatch.arrive ?? dispatch.depart,
    loads: manifests.map(({ vehicle, trip, ...content }) => ({
      ...content,
      count: 1,
      ...(routed.has(dispatch.fleet) && { vehicle }),
      ...(trip !== undefined && { trip: entryOf(trips, trip, () => (known.has(trip) ? { id: trip } : {})) }),
    })),
  }));
  const { dispatches, issuedIds } = nameDispatches(problem, departures);
  const future = { ...priced.future, dispatches };
  const past = { ...problem.past, dispatches: settledPast(problem, future) };
  const plan = checkedPlan({ ...problem, past, notes: priced.notes }, future, proof);
  return { ...priced, plan, future, proof, issuedIds };
}
