import type { Random } from '#optimize';
import type { Board } from '../board/board.js';
import type { Arc, Shipment } from '../network/types.js';

/** Ways to choose a few related shipments to take off the board. Each starts from one shipment. */
const RUINS: ((board: Board, seed: Shipment, random: Random) => Shipment[])[] = [
  sameDispatch,
  samePlace,
  sameFleet,
  sameHub,
  sameLot,
];

export function chooseVictims(board: Board, seed: Shipment, random: Random, most: number): Shipment[] {
  const related = random.pick(RUINS)(board, seed, random);
  return [...new Set([seed, ...related])].slice(0, most).map((shipment) => ({ ...shipment }));
}

function sameDispatch(board: Board, { route }: Shipment, random: Random): Shipment[] {
  return route.arcs.length ? random.shuffle([...board.riders[random.pick(route.arcs).index]]) : [];
}

function samePlace(board: Board, { route }: Shipment, random: Random): Shipment[] {
  return nearestFirst(board.inbound[route.node], (other) => Math.abs(other.route.at - route.at), random);
}

function sameFleet(board: Board, { route }: Shipment, random: Random): Shipment[] {
  if (!route.arcs.length) return [];
  const { fleet, from, depart } = random.pick(route.arcs);
  return ridersNear(board, board.network.arcsOutOf, from, depart, random, (arc) => arc.fleet === fleet);
}

function sameHub(board: Board, { route }: Shipment, random: Random): Shipment[] {
  if (!route.arcs.length) return [];
  const { to, arrive } = route.arcs[0];
  return ridersNear(board, board.network.arcsInto, to, arrive, random, () => true);
}

function sameLot(board: Board, { route }: Shipment, random: Random): Shipment[] {
  const { node, unit } = route.lot;
  const riders = ridersNear(
    board,
    board.network.arcsOutOf,
    node,
    route.arcs[0]?.depart ?? route.at,
    random,
    () => true,
  );
  return riders.filter((other) => other.route.lot.unit === unit);
}

const PERIODS_AROUND = 3;

/** The shipments on a node's arcs around a period, dispatch by dispatch, so that whole vehicles come free. */
function ridersNear(
  board: Board,
  bySlot: Arc[][],
  node: number,
  period: number,
  random: Random,
  test: (arc: Arc) => boolean,
): Shipment[] {
  const { periods } = board.network;
  const arcs: Arc[] = [];
  for (
    let near = Math.max(0, period - PERIODS_AROUND);
    near <= Math.min(periods - 1, period + PERIODS_AROUND);
    near++
  ) {
    for (const arc of bySlot[node * periods + near]) if (board.units[arc.index] && test(arc)) arcs.push(arc);
  }
  return random.shuffle(arcs).flatMap((arc) => board.riders[arc.index]);
}

function nearestFirst<Item>(items: readonly Item[], distanceOf: (item: Item) => number, random: Random): Item[] {
  const ranked = items.map((item) => ({ item, distance: distanceOf(item) + 3 * random.fraction() }));
  return ranked.sort((a, b) => a.distance - b.distance).map(({ item }) => item);
}
