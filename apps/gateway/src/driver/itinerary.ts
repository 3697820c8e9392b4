import { byId, groupBy } from '#collections';
import {
  type DetourView,
  type Dispatch,
  type DriverLeg,
  eventKey,
  HOUR_MS,
  inTimeOrder,
  type Itinerary,
  legsByVehicle,
  type LifelineEvent,
  type Load,
  loadWithout,
  type Recall,
  sumOfLoads,
} from '#domain';
import { dispatchesOf, type Operation, roadStateOf } from '#operation';
import type { Driver } from '#store';
import { isDrivenBy, originOf, sourceOf } from './vehicle.js';

/** The plan takes an unreported leg to have ended on time, while its driver may still be on the road. */
const HOURS_AFTER_ARRIVAL = { offered: 12, listed: 48 };
const MOST_COMING_LEGS = 50;

const REPORTS = ['lifeline.dispatch.departed', 'lifeline.dispatch.delayed', 'lifeline.dispatch.arrived'] as const;
type ReportEvent = Extract<LifelineEvent, { type: (typeof REPORTS)[number] }>;

/** One vehicle's recent and coming legs, and the roads that it has reported blocked. */
export function itineraryOf(
  operation: Operation,
  driver: Driver,
  now: number,
  openRecalls: Recall[],
): Pick<Itinerary, 'legs' | 'blockedRoads'> {
  const { scenario, approval, closures } = operation.conditions;
  const [nodes, links] = [byId(scenario.nodes), byId(scenario.links)];
  const endsOf = (link: string) => {
    const [from, to] = [links.get(link)?.from, links.get(link)?.to].map((id = '') => nodes.get(id)?.name || id);
    return { from, to };
  };
  const dispatches = dispatchesOf(operation)
    .filter((dispatch) => isDrivenBy(dispatch, driver))
    .sort((a, b) => Date.parse(a.depart) - Date.parse(b.depart));
  const cargoOf = cargoFinder(operation, dispatches, driver.vehicle);
  const reportedOf = reportFinder(operation, driver.vehicle);

  const legs = dispatches.flatMap((dispatch): DriverLeg[] => {
    const { link, depart, arrive, status, confirmed } = dispatch;
    const recall = openRecalls.find((open) => open.link === link && open.depart === depart);
    const ends = arrive === null || recall ? Infinity : Date.parse(arrive);
    if (status === 'lost' || ends < now - HOURS_AFTER_ARRIVAL.listed * HOUR_MS) return [];
    const detour = detourOf(operation, dispatch);
    return [
      {
        dispatch: originOf(dispatch),
        ...endsOf(link),
        via: (detour ?? links.get(link))?.via ?? [],
        isDetour: Boolean(detour),
        depart,
        arrive,
        ...cargoOf(dispatch),
        hasLeft: (status ?? 'planned') !== 'planned',
        reported: reportedOf(dispatch),
        isPast: ends <= Math.max(driver.since, now - HOURS_AFTER_ARRIVAL.offered * HOUR_MS),
        awaitsConfirmation: approval && !confirmed,
        recall: status === 'recalled' ? (recall ? 'open' : 'acknowledged') : null,
        ...(recall && { recallId: recall.id }),
      },
    ];
  });

  const blockedRoads = operation.news.flatMap((event) => {
    if (event.type !== 'lifeline.route.closed' || event.source !== sourceOf(driver)) return [];
    const [link = ''] = event.data.links ?? [];
    const holds = closures.get(link)?.some((closure) => closure.event === eventKey(event) && closure.until > now);
    return holds ? [{ report: event.id, ...endsOf(link) }] : [];
  });
  return { legs: legs.slice(0, legs.filter(({ hasLeft }) => hasLeft).length + MOST_COMING_LEGS), blockedRoads };
}

/** Finding them is slow, and every phone asks. */
const detours = new WeakMap<Operation, DetourView[]>();

function detourOf(operation: Operation, { link, depart }: Dispatch): DetourView | undefined {
  const known = detours.get(operation) ?? roadStateOf(operation, operation.progress.clock).detours;
  detours.set(operation, known);
  const leaves = Date.parse(depart);
  return known.find(
    (one) => one.link === link && Date.parse(one.from) <= leaves && !(Date.parse(one.until ?? '') <= leaves),
  );
}

function cargoFinder({ conditions }: Operation, dispatches: Dispatch[], vehicle: string) {
  const chain = legsByVehicle(conditions.scenario, dispatches).find(([{ manifest }]) => manifest.vehicle === vehicle);
  const legs = new Map(chain?.map((leg) => [leg.dispatch, leg]));
  const lines = (load: Load) => Object.entries(load).map(([unit, quantity]) => ({ unit, quantity }));
  return (dispatch: Dispatch): Pick<DriverLeg, 'load' | 'unload'> => {
    const leg = legs.get(dispatch);
    if (leg) return { load: lines(leg.loaded), unload: lines(sumOfLoads(leg.unloads.map(({ load }) => load))) };
    const { load = {} } = dispatch.manifests?.find((manifest) => manifest.vehicle === vehicle) ?? {};
    // Of a loss among several vehicles, nobody has said whose it is.
    return { load: lines(load), unload: lines(dispatch.vehicles > 1 ? load : loadWithout(load, dispatch.lost)) };
  };
}

/** From the events, since the plan does not tell a reported departure from an assumed one. */
function reportFinder({ news }: Operation, vehicle: string) {
  const isReport = (event: LifelineEvent): event is ReportEvent => REPORTS.some((type) => type === event.type);
  const own = news.filter(isReport).filter(({ data }) => (data.vehicle ?? vehicle) === vehicle);
  const byDispatch = groupBy(own, ({ data }) => data.dispatch);
  return (dispatch: Dispatch): DriverLeg['reported'] => {
    if (dispatch.status === 'arrived' && dispatch.vehicles === 1) return 'arrived';
    const reports = [...new Set([dispatch.id, originOf(dispatch)])].flatMap((id) => byDispatch.get(id) ?? []);
    const last = inTimeOrder(reports).findLast(({ type }) => type !== 'lifeline.dispatch.departed');
    return last?.type === 'lifeline.dispatch.arrived' ? 'arrived' : reports.length ? 'left' : null;
  };
}
