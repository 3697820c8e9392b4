import { byId, groupBy } from '#collections';
import {
  type ClosureView,
  covers,
  formatTime,
  type Link,
  listed,
  placeNames,
  type SituationReport,
  strengthAt,
} from '#domain';
import { type Operation, stateOf } from '#operation';
import { timeOfFate } from './cargo.js';
import type { Day } from './day.js';
import { NOTHING, type Standing } from './needs.js';
import { counted } from './wording.js';

type Blockage = SituationReport['blocked'][number];

const UNTIMED = { from: null, until: null, lasts: true };

/** Places that nothing reaches, closures, vehicles out of service, and dispatches that did not get through. */
export function blockedOf(operation: Operation, standings: Standing[], day: Day): Blockage[] {
  return [
    ...cutOff(operation, standings, day),
    ...closures(operation, day),
    ...vehicles(operation, day),
    ...dispatches(operation, day),
  ];
}

/** Places with open needs to which closures leave no way from any supply. */
function cutOff({ conditions }: Operation, standings: Standing[], { asOf }: Day): Blockage[] {
  const { scenario, closures: closed } = conditions;
  const modes = new Map(scenario.vehicleTypes.map(({ id, mode }) => [id, mode]));
  const served = new Set(scenario.fleets.map(({ vehicleType }) => modes.get(vehicleType)));
  const links = scenario.links.filter(({ mode }) => served.has(mode));
  const reachedBy = (usable: Link[]) => {
    const leaving = groupBy(usable, ({ from }) => from);
    const reached = new Set(scenario.supplies.map(({ node }) => node));
    for (const node of reached) for (const { to } of leaving.get(node) ?? []) reached.add(to);
    return reached;
  };
  const usually = reachedBy(links);
  const now = reachedBy(links.filter(({ id }) => !closed.get(id)?.some((closure) => covers(closure, asOf))));
  const inNeed = new Set(standings.filter(({ quantity, met }) => quantity - met > NOTHING).map(({ node }) => node));
  return [...inNeed]
    .filter((node) => usually.has(node) && !now.has(node))
    .map(placeNames(scenario))
    .map((what) => ({ kind: 'cut-off', what, effect: 'cut off: no open link leads there from any stock', ...UNTIMED }));
}

function closures(operation: Operation, day: Day): Blockage[] {
  const { scenario } = operation.conditions;
  const [links, nameOf] = [byId(scenario.links), placeNames(scenario)];
  const between = (ids: string[]) => {
    const ends = ids.flatMap((id) => links.get(id) ?? []).map(({ from, to }) => [nameOf(from), nameOf(to)].sort());
    return listed([...new Set(ends.map((pair) => pair.join(' – ')))]);
  };
  const whatOf = ({ via, node, links: closed, detoured = [] }: ClosureView) =>
    via ?? (node === undefined ? between([...closed, ...detoured]) : `All links of ${nameOf(node)}`);
  return stateOf(operation, day.asOf).closures.flatMap((closure): Blockage[] => {
    const { from, until, links: closed, detoured = [] } = closure;
    const span = { from: from ? Date.parse(from) : -Infinity, until: until ? Date.parse(until) : Infinity };
    if (span.from >= day.until || span.until <= day.from) return [];
    const effects = [
      closed.length && `${counted(closed.length, 'link')} closed`,
      detoured.length && `a detour on ${counted(detoured.length, 'link')}`,
    ].filter(Boolean);
    const [what, effect] = [whatOf(closure) || 'A stretch of road', effects.join(', ') || 'no link uses it'];
    return [{ kind: 'closure', what, effect, from, until, lasts: covers(span, day.asOf) }];
  });
}

function vehicles({ conditions }: Operation, { asOf }: Day): Blockage[] {
  const nameOf = placeNames(conditions.scenario);
  return conditions.scenario.fleets.flatMap((fleet): Blockage[] => {
    const { count, grounded } = strengthAt(conditions, fleet, asOf);
    if (count >= fleet.count && !grounded.size) return [];
    const names = grounded.size ? `; out of service: ${listed([...grounded].sort())}` : '';
    const effect = `${count} of ${counted(Math.max(fleet.count, count + grounded.size), 'vehicle')} available${names}`;
    return [{ kind: 'vehicles', what: `${fleet.id} at ${nameOf(fleet.base)}`, effect, ...UNTIMED }];
  });
}

const MISHAPS: Partial<Record<string, string>> = { delayed: 'held up', recalled: 'turned back', lost: 'lost' };

function dispatches(operation: Operation, day: Day): Blockage[] {
  const { scenario } = operation.conditions;
  const [links, nameOf] = [byId(scenario.links), placeNames(scenario)];
  return operation.progress.departed.flatMap(({ dispatch }): Blockage[] => {
    const { id, status = 'released', depart, arrive, fleet, manifests } = dispatch;
    const [mishap, link] = [MISHAPS[status], links.get(dispatch.link)];
    if (!mishap || !link) return [];
    const ends = status === 'lost' ? timeOfFate(operation, dispatch) : arrive ? Date.parse(arrive) : Infinity;
    const begins = status === 'lost' ? ends : Date.parse(depart);
    if (begins >= day.until || ends < day.from) return [];
    const what = `${listed(manifests?.map(({ vehicle }) => vehicle) ?? [fleet])}, ${nameOf(link.from)} to ${nameOf(link.to)}`;
    const until = status === 'lost' ? null : arrive;
    return [
      {
        kind: 'dispatch',
        what,
        effect: `${mishap} (dispatch ${id})`,
        from: formatTime(begins),
        until,
        lasts: ends > day.asOf,
      },
    ];
  });
}
