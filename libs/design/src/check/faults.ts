import { groupBy, sumOf } from '#collections';
import type { StudyLink } from '#domain';
import { keyOf } from '../ids.js';
import { shortestKm } from '../link-graph.js';
import { figure, quoted, requirement } from '../requirements.js';
import type { Requirement, RuleName } from '../result.js';
import { demandsIn, type Stage, stagesOf } from '../stages.js';
import type { Traffic } from './traffic.js';

/** Records a fault where `value` is above `limit` by more than a solver's tolerance. */
type Cap = (rule: RuleName, id: string, what: string, value: number, limit?: number) => void;

export function faults(traffic: Traffic, measures: Record<string, number>): Requirement[] {
  const found: Requirement[] = [];
  const capIn =
    (stage: Stage): Cap =>
    (rule, id, what, value, limit = Infinity) => {
      if (value - limit <= 1e-4 + 1e-7 * Math.abs(value)) return;
      found.push(requirement(rule, id, stage, `${quoted(id)}: ${what} (${figure(value)} against ${figure(limit)})`));
    };
  for (const stage of stagesOf(traffic.study))
    for (const check of [checkCargo, checkStock, checkLinks, checkNodes]) check(traffic, stage, capIn(stage));
  const cap = capIn(undefined);
  checkBalance(traffic, stagesOf(traffic.study), cap);
  for (const { measure, atMost, atLeast = -Infinity } of traffic.study.limits ?? []) {
    cap('limit', measure, 'is over its limit', measures[measure], atMost);
    cap('limit', measure, 'is under its limit', atLeast, measures[measure]);
  }
  return found;
}

const fractionOf = (pieces: number) => Math.abs(pieces - Math.round(pieces));

function checkCargo({ study, consignments }: Traffic, stage: Stage, cap: Cap): void {
  const shortest = shortestKm(study.links);
  for (const { item, cargo, legs, starts, ends } of consignments.filter((one) => one.stage === stage)) {
    const id = cargo?.id ?? item.id;
    const pieces = (counts: (link: StudyLink) => unknown) => sumOf(legs, (leg) => (counts(leg.link) ? leg.pieces : 0));
    for (const node of new Set([
      ...starts.keys(),
      ...ends.keys(),
      ...legs.flatMap(({ link }) => [link.from, link.to]),
    ])) {
      const came = (starts.get(node) ?? 0) + pieces(({ to }) => to === node);
      const went = (ends.get(node) ?? 0) + pieces(({ from }) => from === node);
      cap('flowBalance', id, `does not add up at ${quoted(node)}`, Math.max(came, went), Math.min(came, went));
    }
    const amounts = [...legs.map((leg) => leg.pieces), ...starts.values(), ...ends.values()];
    if (item.whole) cap('whole', id, 'is split into parts of a piece', sumOf(amounts, fractionOf), 0);
    if (cargo?.origin === undefined) continue;
    const { origin, node, modes, maxDetour } = cargo;
    cap(
      'origin',
      id,
      're-enters its origin',
      pieces(({ to }) => to === origin),
      0,
    );
    cap(
      'modes',
      id,
      'uses a mode that it may not',
      pieces(({ mode }) => modes && !modes.includes(mode)),
      0,
    );
    if (!maxDetour) continue;
    const allowed = maxDetour * (shortest(origin, node) ?? 0) * (ends.get(node) ?? 0);
    cap(
      'maxDetour',
      id,
      'travels too far',
      sumOf(legs, (leg) => leg.pieces * (leg.link.km ?? 0)),
      allowed,
    );
  }
}

function checkStock(traffic: Traffic, stage: Stage, cap: Cap): void {
  const { study, design } = traffic;
  for (const demand of demandsIn(study, stage))
    cap('demand', demand.id, 'is short', traffic.unmet(demand, stage), demand.optional ? demand.quantity : 0);
  const place = ({ node, item }: { node: string; item: string }) => keyOf(node, item);
  const offered = groupBy(study.supplies ?? [], place);
  const drawn = groupBy(
    design.supplied.filter((row) => row.stage === stage),
    place,
  );
  for (const [key, [{ node, item }]] of new Map<string, { node: string; item: string }[]>([...offered, ...drawn])) {
    const [rows, taken] = [offered.get(key) ?? [], sumOf(drawn.get(key) ?? [], (row) => row.quantity)];
    cap(
      'supply',
      node,
      `gives too much ${quoted(item)}`,
      taken,
      sumOf(rows, (row) => row.quantity ?? Infinity),
    );
    cap(
      'supply',
      node,
      `gives too little ${quoted(item)}`,
      sumOf(rows, (row) => row.minimum ?? 0),
      taken,
    );
  }
}

function checkLinks(traffic: Traffic, stage: Stage, cap: Cap): void {
  for (const link of traffic.study.links) {
    const { id, minFlow = 0, maxFlow, vehicleCapacity, minVehicles = 0, maxVehicles, minFill = 0 } = link;
    const [load, vehicles] = [traffic.load(link, stage), traffic.vehicles(link, stage)];
    cap('minFlow', id, 'carries too little', minFlow, load);
    cap('maxFlow', id, 'carries too much', load, maxFlow);
    if (!vehicleCapacity) continue;
    cap('vehicleCapacity', id, 'carries more than its vehicles hold', load, vehicles * vehicleCapacity);
    cap('minVehicles', id, 'runs too few vehicles', minVehicles, vehicles);
    cap('maxVehicles', id, 'runs too many vehicles', vehicles, maxVehicles);
    cap('minFill', id, 'runs too empty', minFill * vehicles * vehicleCapacity, load);
  }
  if (stage !== undefined) checkBalance(traffic, [stage], cap);
}

function checkBalance(traffic: Traffic, stages: Stage[], cap: Cap): void {
  for (const link of traffic.study.links) {
    if (link.balancedWith === undefined) continue;
    const partner = traffic.link(link.balancedWith);
    const difference = sumOf(stages, (stage) => traffic.vehicles(link, stage) - traffic.vehicles(partner, stage));
    cap('balancedWith', link.id, `is out of balance with ${quoted(partner.id)}`, Math.abs(difference), 1);
  }
}

function checkNodes(traffic: Traffic, stage: Stage, cap: Cap): void {
  for (const node of traffic.study.nodes) {
    if (node.capacity)
      cap('capacity', node.id, 'is over its capacity', traffic.capacityUse(node, stage), node.capacity.limit);
    if (node.openCost === undefined || traffic.design.openNodes.includes(node.id)) continue;
    const leaving = sumOf(
      traffic.linksAt(node, 'out'),
      (link) => traffic.load(link, stage) + traffic.vehicles(link, stage),
    );
    cap('openCost', node.id, 'is used but not open', leaving, 0);
  }
}
