import { append, byId, groupBy } from '#collections';
import {
  type Conditions,
  type DetourView,
  type Dispatch,
  endOf,
  handlingOf,
  HOUR_MS,
  type Instruction,
  instructionOf,
  isEmptyLoad,
  type Leg,
  legsByVehicle,
  type Load,
  type Manifest,
  type Party,
  partyKey,
  routedFleets,
  sumOfLoads,
} from '#domain';

/** The part of an operation that calls are made from. */
export interface PlanInForce {
  conditions: Pick<Conditions, 'scenario' | 'closures'>;
  dispatches: readonly Dispatch[];
  detours: readonly DetourView[];
}

export interface Instructed {
  party: Party;
  instructions: Instruction[];
}

const RECENT_MS = 48 * HOUR_MS;

/** A vehicle that a report sets apart is still on the dispatch that people were told of. */
const originOf = ({ id, splitFrom = id }: Dispatch) => splitFrom;

/** What the plan asks of each vehicle and place, from two days ago on, and the dispatches that this covers. */
export function instructionsIn(plan: PlanInForce, now: number): { parties: Instructed[]; dispatches: Set<string> } {
  const { scenario } = plan.conditions;
  const isRecent = ({ arrive }: Dispatch) => arrive === null || Date.parse(arrive) > now - RECENT_MS;
  const parts = groupBy(plan.dispatches, isRecent);
  const recent = parts.get(true) ?? [];
  const chains = legsByVehicle(scenario, [...lastLegs(parts.get(false) ?? [], routedFleets(scenario)), ...recent]);
  const legs = new Map(chains.flat().map((leg) => [leg.manifest, leg]));
  const [links, handling, detours] = [
    byId(scenario.links),
    handlingOf(chains),
    groupBy(plan.detours, ({ link }) => link),
  ];

  const [parties, lists] = [new Map<string, Party>(), new Map<string, Instruction[]>()];
  const add = (party: Party, instruction: Instruction) => {
    parties.set(partyKey(party), party);
    append(lists, partyKey(party), instruction);
  };
  for (const dispatch of recent) {
    const { fleet, depart, arrive, status, manifests = [{ vehicle: fleet, load: dispatch.load }] } = dispatch;
    const way = {
      kind: isWaiting(plan, dispatch, now) ? 'wait' : 'drive',
      detour: detourOf(dispatch, detours.get(dispatch.link)),
    } as const;
    for (const manifest of manifests)
      add({ fleet, vehicle: manifest.vehicle }, legInstruction(dispatch, way, manifest, legs.get(manifest)));

    const link = links.get(dispatch.link);
    if (!link) continue;
    const { loaded, unloads } = handling(dispatch);
    const handle = (node: string, kind: 'loading' | 'arrival', time: string | null, load: Load) => {
      if (!isEmptyLoad(load))
        add({ node }, { kind, time, load, unload: {}, dispatches: [originOf(dispatch)], ends: time });
    };
    handle(link.from, 'loading', depart, loaded);
    if (status !== 'lost')
      for (const { at, load } of unloads) handle(endOf(dispatch, link), 'arrival', at ?? arrive, load);
  }
  return {
    parties: [...parties].map(([key, party]) => {
      const own = lists.get(key) ?? [];
      return { party, instructions: 'node' in party ? merged(own) : own };
    }),
    dispatches: new Set(recent.map(originOf)),
  };
}

/** Each touring vehicle's last old leg, which says what it still had aboard. */
function lastLegs(old: Dispatch[], routed: Set<string>): Set<Dispatch> {
  const last = new Map<string, Dispatch>();
  for (const dispatch of old)
    if (routed.has(dispatch.fleet))
      for (const { vehicle } of dispatch.manifests ?? [])
        last.set(partyKey({ fleet: dispatch.fleet, vehicle }), dispatch);
  return new Set(last.values());
}

/** A delay that the driver reported is no news to the driver; one that a closure orders is. */
function isWaiting({ conditions }: PlanInForce, { link, status, arrive }: Dispatch, now: number): boolean {
  const ends = arrive === null ? Infinity : Date.parse(arrive);
  const closures = status === 'delayed' ? (conditions.closures.get(link) ?? []) : [];
  return closures.some(({ underway, from, until }) => underway === 'wait' && from < ends && until > now);
}

/** The way round that holds when a leg leaves, or that has since held it up. */
function detourOf({ depart, arrive, status }: Dispatch, detours: DetourView[] = []): string[] | undefined {
  const leaves = Date.parse(depart);
  const latest = status === 'delayed' && arrive ? Date.parse(arrive) - 1 : leaves;
  return detours.findLast(({ from, until }) => Date.parse(from) <= latest && (!until || Date.parse(until) > leaves))
    ?.via;
}

/** Only a touring vehicle has a `leg`. Any other takes its whole load from end to end. */
function legInstruction(
  dispatch: Dispatch,
  way: Pick<Instruction, 'kind' | 'detour'>,
  manifest: Manifest,
  leg?: Leg,
): Instruction {
  const { link, depart, arrive, status } = dispatch;
  const id = originOf(dispatch);
  const { trip } = manifest;
  if (status === 'recalled') return { ...instructionOf({ dispatch: id, link, depart, back: arrive }), trip };
  const [load, unload] = leg
    ? [leg.loaded, sumOfLoads(leg.unloads.map((one) => one.load))]
    : [manifest.load, manifest.load];
  return {
    ...way,
    time: depart,
    link,
    load,
    unload,
    dispatches: [id],
    trip,
    ends: status === 'lost' ? depart : arrive,
  };
}

/** A place cares what comes and goes when, and not on which vehicles. */
function merged(instructions: Instruction[]): Instruction[] {
  const groups = groupBy(instructions, ({ kind, time }) => `${kind} ${time && Date.parse(time)}`);
  return [...groups.values()].map((group) => ({
    ...group[0],
    load: sumOfLoads(group.map(({ load }) => load)),
    dispatches: [...new Set(group.flatMap(({ dispatches }) => dispatches))],
  }));
}
