import {
  Calendar,
  type Dispatch,
  endOf,
  type Handling,
  handlingOf,
  isEmptyLoad,
  type Leg,
  legsByVehicle,
  type Load,
  loadWithout,
  recordedUnloads,
  type Scenario,
  sumOfLoads,
  unitsOf,
} from '#domain';
import { Rig } from '../loading/rig.js';
import type { Problem } from '../problem.js';
import { tripTimes } from './trip-times.js';

/** A `tour` or `free` vehicle that has left before. */
interface VehicleRoute {
  /** Of the last, `unloads` is what is stock already, and `kept` is what is still aboard. */
  departed: Leg[];
  /** Its next leg in the plan in force. */
  next?: Leg;
  /** Whether it has been at the end of its last leg for long enough to have unloaded. */
  hasArrived: boolean;
}

/** What routed vehicles have loaded and unloaded, up to a problem's first period start and in the plan in force. */
export interface Routes {
  vehicles: VehicleRoute[];
  handling: (dispatch: Dispatch) => Handling;
}

export type RouteProblem = Pick<Problem, 'conditions' | 'firstPeriod' | 'terms'> &
  Record<'past' | 'previous', { dispatches: Dispatch[] }> & { unloadsAsPlanned?: boolean };

// One solve makes several catalogs of its problem.
const known = new WeakMap<RouteProblem, Routes>();

export function routesOf(problem: RouteProblem): Routes {
  const routes = known.get(problem) ?? follow(problem);
  known.set(problem, routes);
  return routes;
}

function follow(problem: RouteProblem): Routes {
  const { conditions, past, previous } = problem;
  const chains = legsByVehicle(conditions.scenario, [...past.dispatches, ...previous.dispatches]);
  const hasLeft = new Set(chains.length ? past.dispatches : []);
  const vehicles = chains.flatMap((chain): VehicleRoute[] => {
    const departed = chain.filter(({ dispatch }) => hasLeft.has(dispatch));
    const last = departed.at(-1);
    if (!last) return [];
    const hasArrived = isUnloaded(problem, last.dispatch);
    if (!hasArrived) [last.unloads, last.kept] = [[{ load: {} }], last.brought];
    else if (last.manifest.unloads) ({ unloads: last.unloads, aboard: last.kept } = recordedUnloads(last));
    if (conditions.corrected || conditions.reports.get(last.dispatch.id)?.load) unloadExcess(conditions.scenario, last);
    return [{ departed, next: chain.find(({ dispatch }) => !hasLeft.has(dispatch)), hasArrived }];
  });
  return { vehicles, handling: handlingOf(chains) };
}

/**
 * Plans may still decide what comes off at the first period start, unless a count, a loss or a reported departure may
 * have met that cargo already.
 */
function isUnloaded(problem: RouteProblem, dispatch: Dispatch): boolean {
  const { conditions, firstPeriod, terms, past, unloadsAsPlanned } = problem;
  const { scenario, stockChanges, reports } = conditions;
  const calendar = new Calendar(scenario.time);
  const arrive = dispatch.arrive === null ? Infinity : calendar.roundUp(dispatch.arrive);
  if (dispatch.receipt) return true;
  if (unloadsAsPlanned) return arrive <= firstPeriod;
  if (arrive !== firstPeriod || !(stockChanges.length + reports.size)) return arrive < firstPeriod;
  const tripOf = (one: Dispatch) => {
    const [link] = scenario.links.filter(({ id }) => id === one.link);
    return { link, ...tripTimes(conditions, one, (terms.get(one.id) ?? link).hours) };
  };
  const { link, reaches } = tripOf(dispatch);
  const reported = past.dispatches.filter(({ id }) => reports.has(id)).map(tripOf);
  return (
    stockChanges.some(({ node, time }) => node === endOf(dispatch, link) && time >= reaches) ||
    reported.some((trip) => trip.link.from === endOf(dispatch, link) && calendar.roundUp(trip.leftBy) >= firstPeriod)
  );
}

/** A vehicle can be reported with more than it may carry, or be corrected to carry less, and no plan may send it on with that. */
function unloadExcess(scenario: Scenario, leg: Leg): void {
  const fits = partThatFits(scenario, leg.dispatch, leg.kept);
  const excess = loadWithout(leg.kept, fits);
  if (isEmptyLoad(excess)) return;
  leg.unloads = leg.unloads.with(0, { load: sumOfLoads([leg.unloads[0].load, excess]) });
  leg.kept = fits;
}

function partThatFits(scenario: Scenario, dispatch: Dispatch, load: Load): Load {
  const fleet = scenario.fleets.find(({ id }) => id === dispatch.fleet);
  const type = scenario.vehicleTypes.find(({ id }) => id === fleet?.vehicleType);
  const container = scenario.containers?.find(({ id }) => id === dispatch.container);
  if (!type || (container ? !type.carries?.[container.id] : type.carries)) return {};
  const wanted = new Map(Object.entries(load));
  const units = unitsOf(scenario).filter(({ id }) => wanted.has(id));
  const rig = new Rig(type, container, units);
  const counts = units.map(() => 0);
  let inAll = 0;
  units.forEach(({ id }, unit) => {
    counts[unit] = rig.room(counts, inAll, unit, { holds: Infinity, vehicles: 1 }, wanted.get(id) ?? 0);
    inAll += counts[unit];
  });
  return Object.fromEntries(units.flatMap(({ id }, unit) => (counts[unit] ? [[id, counts[unit]]] : [])));
}
