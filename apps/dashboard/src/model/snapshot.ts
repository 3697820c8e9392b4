import { byId, sumOf } from '#collections';
import type { Dispatch, HistoryEntry, Link, Load, OperationState, PlanVersion, RoadState, Scenario } from '#domain';
import type { Extent } from '../api/extent.js';
import { type Need, needsOf } from './needs.js';
import { roadName } from './roads.js';
import { type Trip, tripsOf } from './trips.js';
import { type Revision, revisionsOf } from './versions.js';

/** One consistent look at an operation, indexed for the pages. */
export interface Snapshot extends Gazetteer {
  id: string;
  state: OperationState;
  scenario: Scenario;
  plan: PlanVersion;
  /** How much of a long operation these hold. */
  extent: Extent;
  history: HistoryEntry[];
  revisions: Revision[];
  /** Whether the plan is a quick repair, whose figures the search is about to replace. */
  provisional: boolean;
  needs: Need[];
  /** In order of departure. */
  trips: Trip[];
  hasTours: boolean;
  /** Restrictions and detours, on a scenario with roads. */
  roads?: RoadState;
  /** By segment, for those that the page has seen restricted. */
  roadNames: Map<number, string>;
  /** The legs after which a vehicle cannot get home. */
  stranded: Set<string | undefined>;
  /** The horizon, from where settled history ends if that is left out, and the length of a period, in milliseconds. */
  start: number;
  end: number;
  periodMs: number;
}

type Gazetteer = ReturnType<typeof gazetteerOf>;

export function snapshotOf(
  state: OperationState,
  plan: PlanVersion,
  history: HistoryEntry[],
  { roads, roadNames, extent }: Pick<Snapshot, 'extent'> & Partial<Pick<Snapshot, 'roads' | 'roadNames'>>,
): Snapshot {
  const { scenario } = state;
  const start = Date.parse(scenario.time.start);
  const periodMs = Math.round(scenario.time.periodMinutes * 60_000);
  const end = start + scenario.time.periods * periodMs;
  const needs = needsOf(scenario, plan.served, { start, end, periodMs, plannedUntil: Date.parse(state.plannedUntil) });
  const provisional = state.stale && plan.solver.path === 'repair' && plan.solver.stopped !== 'failure';
  const restricted = roads?.restrictions.flatMap(({ segments }) => segments) ?? [];
  const gazetteer = gazetteerOf(state);
  return {
    id: state.id,
    state,
    scenario,
    plan,
    extent,
    history,
    revisions: revisionsOf(history),
    provisional,
    needs,
    roads,
    roadNames: new Map([
      ...(roadNames ?? []),
      ...restricted.map((segment) => [segment.id, roadName(segment)] as const),
    ]),
    trips: tripsOf(scenario, gazetteer.links, plan.dispatches),
    hasTours: scenario.fleets.some(({ movement }) => movement === 'tour' || movement === 'free'),
    stranded: new Set(plan.flags.filter(({ kind }) => kind === 'stranded').map(({ dispatch }) => dispatch)),
    start: plan.settled ? Date.parse(plan.settled.until) : start,
    end,
    periodMs,
    ...gazetteer,
  };
}

const RIGHT_TO_LEFT = /[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}]/u;

/** Two right-to-left names would otherwise swap sides, and the arrow between them would point the wrong way. */
const isolated = (name: string) => (RIGHT_TO_LEFT.test(name) ? `\u2068${name}\u2069` : name);

function gazetteerOf({ scenario, links: changedLinks }: OperationState) {
  const [nodes, fleets, types] = [byId(scenario.nodes), byId(scenario.fleets), byId(scenario.vehicleTypes)];
  const terms = byId(changedLinks);
  const links = byId<Link>(scenario.links.map((link) => ({ ...link, ...terms.get(link.id) })));
  const packed = new Set(scenario.loadUnits?.flatMap(({ contents }) => Object.keys(contents)));
  const loose = scenario.items
    .filter(({ id, loose }) => loose ?? !packed.has(id))
    .map(({ id, weightKg = 0 }) => ({ id, weightKg, contents: { [id]: 1 } }));
  const placeName = (id: string) => nodes.get(id)?.name || id;
  const units = byId([...(scenario.loadUnits ?? []), ...loose]);
  const chainName = (places: string[]) => places.map((id) => isolated(placeName(id))).join(' → ');
  const routeName = (id: string) => {
    const link = links.get(id);
    return link ? chainName([link.from, link.to]) : id;
  };
  const vehicleType = (fleet: string) => types.get(fleets.get(fleet)?.vehicleType ?? '');
  return {
    nodes,
    /** With the terms that hold now. */
    links,
    fleets,
    demands: byId(scenario.demands),
    units,
    kgOf: (load: Load) => sumOf(Object.entries(load), ([unit, count]) => count * (units.get(unit)?.weightKg ?? 0)),
    modes: [...new Set([...scenario.links, ...scenario.vehicleTypes].map(({ mode }) => mode))],
    placeName,
    chainName,
    routeName,
    vehicleType,
    linkName: (id: string) => (links.has(id) ? `${routeName(id)} (${links.get(id)?.mode})` : id),
    vehiclesOf: ({ vehicles, fleet }: Pick<Dispatch, 'vehicles' | 'fleet'>) =>
      `${vehicles} × ${vehicleType(fleet)?.id ?? fleet}`,
  };
}
