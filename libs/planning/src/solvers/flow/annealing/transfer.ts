import { entryOf, range, sumOf } from '#collections';
import type { ArcFlows } from '../time-space.js';
import type { FlowSolution } from './flow-solution.js';

/** Loads flows into an empty flow solution. Fractions are rounded so that no point is ever half a unit off in all. */
export function loadFlows(state: FlowSolution, { loads, opened }: ArcFlows): void {
  const { legs, balances } = state;
  const { periods, catalog } = state.costs.network;
  const owed = new Float64Array(state.points.all.length * legs.unitCount);
  const inTime = range(legs.ways.length).sort((a, b) => legs.arrive[a] - legs.arrive[b]);
  for (const leg of inTime) {
    const { arc, destination, arrive } = legs.ways[leg];
    const load = arc
      ? loads.get(arc)
      : destination.kind === 'outlet' && opened.get(destination.node * periods + arrive);
    if (!load) continue;
    const whole =
      load.every(Number.isInteger) &&
      arc &&
      arc.rig.footprint(load, sumOf(load, Number)).vehicles <= legs.mostVehicles[leg];
    load.forEach((quantity, unit) => {
      if (!quantity) return;
      const cell = destination.index * legs.unitCount + unit;
      let count = whole ? quantity : Math.round(owed[cell] + quantity);
      const limit = { holds: Infinity, vehicles: legs.mostVehicles[leg] };
      if (arc && !whole) count = arc.rig.room(legs.loadOf(leg), legs.units[leg], unit, limit, count);
      if (count > 0) state.carry(leg, unit, count);
      if (!Number.isInteger(quantity)) owed[cell] += quantity - Math.max(0, count);
    });
  }
  // Supply is drawn as late as it can be.
  for (const leg of inTime) {
    const { arc, origin, destination, arrive } = legs.ways[leg];
    for (let unit = 0; !arc && origin.kind === 'supply' && unit < legs.unitCount; unit++) {
      const atHand = balances.level[origin.series[Math.floor(unit / catalog.layers.length)].balanceAt[arrive]];
      const count = Math.min(atHand, -balances.level[destination.series[unit].balanceAt[arrive]]);
      if (count > 0) state.carry(leg, unit, count);
    }
  }
  for (const leg of state.loaded) state.fitVehicles(leg);
  state.margins.settle();
}

export function flowsIn({ loaded, legs, points, costs }: FlowSolution): ArcFlows {
  const { periods, unitCount, lots } = costs.network;
  const flows: ArcFlows = { loads: new Map(), opened: new Map() };
  const openedAt = (node: number, period: number) =>
    entryOf(flows.opened, node * periods + period, () => new Array<number>(unitCount).fill(0));
  for (const leg of loaded) {
    const { arc, destination, arrive } = legs.ways[leg];
    const load = legs.loadOf(leg);
    if (arc) flows.loads.set(arc, load);
    if (destination.kind === 'outlet')
      load.forEach((units, unit) => (openedAt(destination.node, arrive)[unit] += units));
  }
  for (const { landed, node, unit, from, quantity } of lots) {
    if (landed && !points.byNode[node].store) openedAt(node, from)[unit] += quantity;
  }
  return flows;
}
