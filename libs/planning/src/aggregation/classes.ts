import { groupBy, range, sumOf } from '#collections';
import type { Rig } from '../loading/rig.js';
import type { Network } from '../network/network.js';

/** A unit that holds one item, which no other unit holds. */
export interface Member {
  unit: number;
  item: string;
  items: number;
  /** The share of a usual vehicle that one takes. */
  size: number;
  /** How many the claims ask for, and the priority of the items in one. */
  wanted: number;
  priority: number;
}

interface Cluster {
  members: Member[];
  /** Units that different vehicles carry are never merged. */
  carriers: string;
  weight: number;
  traits: number[];
}

const MOST_CLASSES = 3;
// How much a difference in the cover of stock, and in where it lies, counts beside one in the log of the urgency.
const [COVER, SOURCES] = [4, 2];

/**
 * Sorts the units that are wanted into a few classes, by Ward's method: those that are about as urgent for their size,
 * about as scarce, and stocked at the same nodes. Undefined where some unit holds several items, or shares one.
 */
export function classesOf(network: Network): Member[][] | undefined {
  const members = membersOf(network);
  if (!members) return undefined;
  const rigs = [...new Set(network.allLanes.map(({ rig }) => rig))];
  const sources = [...new Set(network.lots.map(({ node }) => node))];
  const [room, urgency] = [
    sumOf(members, (one) => one.wanted * one.size),
    sumOf(members, (one) => one.wanted * one.priority),
  ];
  const clusters = members.map((member): Cluster => {
    const { unit, wanted, size, priority } = member;
    const stocks = sources.map((node) =>
      Math.min(
        wanted,
        sumOf(network.lotsAt(node, unit), ({ quantity }) => quantity),
      ),
    );
    const stock = sumOf(stocks, Number);
    return {
      members: [member],
      carriers: rigs.map((rig) => Number(rig.carries(unit))).join(''),
      weight: (wanted * size) / room + (0.1 * wanted * priority) / urgency,
      traits: [
        Math.log(priority / size),
        COVER * Math.min(1, stock / wanted),
        ...stocks.map((own) => (SOURCES * own) / (stock || 1)),
      ],
    };
  });
  while (clusters.length > MOST_CLASSES && mergeNearest(clusters));
  return clusters.map((cluster) => cluster.members);
}

function membersOf({ catalog, claims, lanes }: Network): Member[] | undefined {
  const byItem = groupBy(claims, ({ demand }) => demand.item);
  const priorities = new Map(catalog.scenario.items.map(({ id, priority = 1 }) => [id, priority]));
  const rigs = [...groupBy(lanes, ({ rig }) => rig)].sort(([, a], [, b]) => b.length - a.length).map(([rig]) => rig);
  const members: Member[] = [];
  for (const unit of range(catalog.units.length)) {
    const contents = Object.entries(catalog.units[unit].contents).filter(([item]) => byItem.has(item));
    if (!contents.length) continue;
    const [[item, items]] = contents;
    if (contents.length > 1 || members.some((other) => other.item === item)) return undefined;
    const rig = rigs.find((one) => one.carries(unit));
    const size = Math.max(1e-9, rig ? shareOf(rig, unit) : 0);
    const wanted = sumOf(byItem.get(item) ?? [], ({ quantity }) => quantity) / items;
    members.push({ unit, item, items, size, wanted, priority: items * (priorities.get(item) ?? 1) });
  }
  return members;
}

/** A rig's shares follow one limit, by which either tents or water would seem to take no room where volume counts too. */
function shareOf({ vehicleShare, stowage }: Rig, unit: number): number {
  const alone = stowage.holdM3 < Infinity ? 1 / (stowage.alone[unit] * stowage.holdsPerVehicle) : 0;
  return Math.max(vehicleShare[unit], alone);
}

function mergeNearest(clusters: Cluster[]): boolean {
  let [first, second, least] = [-1, -1, Infinity];
  clusters.forEach((a, turn) => {
    for (let other = 0; other < turn; other++) {
      const b = clusters[other];
      const distance = a.traits.reduce((sum, trait, at) => sum + (trait - b.traits[at]) * (trait - b.traits[at]), 0);
      const spread = (distance * a.weight * b.weight) / (a.weight + b.weight);
      if (a.carriers === b.carriers && spread < least) [first, second, least] = [other, turn, spread];
    }
  });
  if (first < 0) return false;
  const [a, [b]] = [clusters[first], clusters.splice(second, 1)];
  a.traits = a.traits.map((trait, at) => (trait * a.weight + b.traits[at] * b.weight) / (a.weight + b.weight));
  a.weight += b.weight;
  a.members.push(...b.members);
  return true;
}
