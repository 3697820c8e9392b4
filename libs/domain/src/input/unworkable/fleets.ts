import FlatQueue from 'flatqueue';
import { groupBy } from '#collections';
import type { Fleet, Link } from '../../scenario.js';
import { standingPeriods } from '../../working-hours.js';
import type { Finding } from '../input-error.js';
import { type Drives, inHours } from './drives.js';

export function tourLimitFindings(fleet: Fleet, field: string): Finding[] {
  const { id, movement = 'shuttle' } = fleet;
  const message = `is for tours, but the movement of ${JSON.stringify(id)} is ${movement}; set it to tour, or leave this out`;
  return (['maxStops', 'maxTripHours'] as const)
    .filter((limit) => movement !== 'tour' && fleet[limit] !== undefined)
    .map((limit) => ({ field: `${field}.${limit}`, message, fatal: true }));
}

/** The fleets that cannot leave their base, or cannot make a round. */
export function fleetFindings(drives: Drives): Finding[] {
  const { fleets, links } = drives.scenario;
  const findings = fleets.flatMap((fleet, row): Finding[] => {
    const [field, { mode }] = [`fleets[${row}]`, drives.typeOf(fleet)];
    const [name, base] = [fleet.id, fleet.base].map((text) => JSON.stringify(text));
    const first = drives.linksFrom(fleet.base, mode).map((link) => drives.of(fleet, link));
    if (!first.length) {
      // Links may be added by events, and a scenario with none at all is still waiting for its roads.
      const message = `${name} cannot leave ${base}, where no link of the mode ${JSON.stringify(mode)} starts`;
      return fleet.movement && links.length ? [{ field, message, fatal: false }] : [];
    }
    if (!first.some((drive) => drives.isPossible(drive))) {
      const example = `${JSON.stringify(first[0].link.id)} ${drives.obstacleTo(first[0])}`;
      return [{ field, message: `${name} can use no link from ${base}. For one, ${example}`, fatal: true }];
    }
    return fleet.movement === 'tour' ? roundFindings(drives, fleet, field) : [];
  });
  return findings.some(({ fatal }) => fatal) ? findings : [...findings, ...deadEnds(drives)];
}

function roundFindings(drives: Drives, fleet: Fleet, field: string): Finding[] {
  const { scenario } = drives;
  const [type, periods] = [drives.typeOf(fleet), shortestRound(drives, fleet)];
  const [name, base] = [fleet.id, fleet.base].map((text) => JSON.stringify(text));
  if (periods === Infinity) {
    const message =
      `${name} tours, but has no way home: no links of the mode ${JSON.stringify(type.mode)} that it can use lead ` +
      `back to ${base}. Add one, set bothWays, or make its movement shuttle or free`;
    return [{ field: `${field}.movement`, message, fatal: true }];
  }
  const hours = ((periods + standingPeriods(scenario, type)) * scenario.time.periodMinutes) / 60;
  if (hours <= (fleet.maxTripHours ?? Infinity) + 1e-6) return [];
  const message = `is ${fleet.maxTripHours}, but the shortest round of ${name} from ${base} takes ${inHours(hours)}, in whole periods and with one stop`;
  return [{ field: `${field}.maxTripHours`, message, fatal: true }];
}

/** Dijkstra's algorithm from the base until it is reached again; the periods of driving. */
function shortestRound(drives: Drives, fleet: Fleet): number {
  const { mode } = drives.typeOf(fleet);
  const queue = new FlatQueue<string>();
  const settled = new Set<string>();
  const leave = (node: string, periods: number) => {
    for (const link of drives.linksFrom(node, mode))
      if (!settled.has(link.to) && drives.isPossible(drives.of(fleet, link)))
        queue.push(link.to, periods + drives.calendar.travel(link.hours));
  };
  for (leave(fleet.base, 0); queue.length;) {
    const [periods, node] = [queue.peekValue() as number, queue.pop() as string];
    if (node === fleet.base) return periods;
    if (!settled.has(node)) leave(node, periods);
    settled.add(node);
  }
  return Infinity;
}

/** The places with needs that only tours could serve, and from which no link leads back to any of their bases. */
function deadEnds(drives: Drives): Finding[] {
  const { fleets, links, nodes, demands } = drives.scenario;
  const arriving = groupBy(links, ({ to }) => to);
  const byMode = groupBy(fleets, (fleet) => drives.typeOf(fleet).mode);
  const homeward = new Map<string, Set<string>>();
  for (const [mode, own] of byMode) {
    const reached = new Set(own.filter(({ movement }) => movement === 'tour').map(({ base }) => base));
    for (const node of reached)
      for (const link of arriving.get(node) ?? []) if (link.mode === mode) reached.add(link.from);
    homeward.set(mode, reached);
  }
  const usersOf = ({ from, mode }: Link) =>
    (byMode.get(mode) ?? []).filter(
      ({ base, movement }) => movement === 'tour' || movement === 'free' || base === from,
    );
  const inNeed = new Set(demands.map(({ node }) => node));
  return nodes.flatMap(({ id }, row) => {
    const inbound = inNeed.has(id) ? (arriving.get(id) ?? []) : [];
    if (inbound.some(({ mode }) => homeward.get(mode)?.has(id))) return [];
    const users = inbound.flatMap(usersOf);
    if (!users.length || users.some(({ movement }) => movement !== 'tour')) return [];
    const message = `only tours reach ${JSON.stringify(id)}, and they have no way home from there; add a link back, or set bothWays`;
    return [{ field: `nodes[${row}]`, message, fatal: false }];
  });
}
