import { groupBy, sumOf } from '#collections';
import { shortestKm } from '../link-graph.js';
import type { Indicators } from '../result.js';
import { tidy } from '../rounding.js';
import { stagesOf } from '../stages.js';
import { type Leg, type Traffic, transfersOf } from './traffic.js';

export function indicators(traffic: Traffic): Indicators {
  return {
    modeShares: modeShares(traffic),
    lanes: lanes(traffic),
    detours: detours(traffic),
    terminals: terminals(traffic),
  };
}

function modeShares({ legs }: Traffic): Indicators['modeShares'] {
  const size = (some: Leg[]) => tidy(sumOf(some, (leg) => leg.size));
  const sizeKm = (some: Leg[]) => tidy(sumOf(some, (leg) => leg.size * (leg.link.km ?? 0)));
  const work = sizeKm(legs) && legs.every(({ link }) => link.km !== undefined) ? sizeKm : size;
  return [...groupBy(legs, ({ link }) => link.mode)]
    .map(([mode, some]) => ({ mode, size: size(some), sizeKm: sizeKm(some), share: tidy(work(some) / work(legs)) }))
    .sort((a, b) => b.share - a.share);
}

function lanes(traffic: Traffic): Indicators['lanes'] {
  const stages = stagesOf(traffic.study);
  return traffic.study.links
    .flatMap((link) => {
      const size = tidy(sumOf(stages, (stage) => traffic.load(link, stage)));
      const vehicles = sumOf(stages, (stage) => traffic.vehicles(link, stage));
      if (vehicles) return { link: link.id, size, vehicles, fill: tidy(size / vehicles / (link.vehicleCapacity ?? 1)) };
      return size ? { link: link.id, size } : [];
    })
    .sort((a, b) => b.size - a.size);
}

function detours({ study, consignments }: Traffic): Indicators['detours'] {
  const shortest = shortestKm(study.links);
  return consignments.flatMap(({ cargo, stage, legs, ends }) => {
    const served = cargo && ends.get(cargo.node);
    const least = cargo?.origin !== undefined && shortest(cargo.origin, cargo.node);
    if (!served || !least) return [];
    const km = tidy(sumOf(legs, ({ link, pieces }) => pieces * (link.km ?? 0)) / served);
    return {
      demand: cargo.id,
      stage,
      km,
      shortestKm: tidy(least),
      detour: tidy(km / least),
      maxDetour: cargo.maxDetour,
    };
  });
}

function terminals(traffic: Traffic): Indicators['terminals'] {
  const { study, design, consignments } = traffic;
  const transfers = groupBy(
    consignments.flatMap((one) =>
      [...transfersOf(one)].map(([node, pieces]) => ({ node, size: pieces * (one.item.size ?? 1) })),
    ),
    ({ node }) => node,
  );
  return study.nodes.flatMap((node) => {
    const { id, openCost, capacity, handling, transferCost } = node;
    const transferred = tidy(sumOf(transfers.get(id) ?? [], ({ size }) => size));
    if (!transferred && (openCost ?? capacity ?? handling ?? transferCost) === undefined) return [];
    const through = (side: 'in' | 'out') =>
      tidy(sumOf(traffic.linksAt(node, side), (link) => sumOf(stagesOf(study), (stage) => traffic.load(link, stage))));
    const open = openCost === undefined ? undefined : design.openNodes.includes(id);
    const peak = tidy(traffic.peakUse(node));
    const use = capacity && { peak, limit: capacity.limit, use: capacity.limit && tidy(peak / capacity.limit) };
    return { node: id, open, in: through('in'), out: through('out'), transferred, ...use };
  });
}
