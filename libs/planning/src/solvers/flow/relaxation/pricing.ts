import { type Claim, type Need, type Yield } from '../../../network/types.js';
import { drawnAt, type Path } from '../time-space.js';
import { Column } from './columns.js';
import type { Relaxation } from './relaxation.js';

/** Finds the paths that would gain at the relaxation's present prices. */
export class Pricing {
  /** By need × periods + period: the most that a claim would pay for an item beyond its own price, and which claim. */
  private readonly margin: Float64Array;
  private readonly bestClaim: Int32Array;
  /** By claim × periods + period: what one item is worth; nothing before the claim opens. */
  private readonly worth: Float64Array;

  constructor(private readonly relaxation: Relaxation) {
    const { needs, claims, periods } = relaxation.network;
    this.margin = new Float64Array(needs.length * periods);
    this.bestClaim = new Int32Array(needs.length * periods);
    this.worth = new Float64Array(claims.length * periods);
    for (const claim of claims) {
      for (let period = Math.max(0, claim.earliest); period < periods; period++)
        this.worth[claim.index * periods + period] = relaxation.costs.worth(claim, period);
    }
  }

  /** For each claim and each unit that holds its item, adds the path that would gain most. Returns how many it added. */
  addColumns(): number {
    const { network, pool } = this.relaxation;
    const before = pool.columns.length;
    for (const need of network.needs) if (this.sharesUnits(need)) this.rank(need);
    network.sites.forEach(({ yields: byUnit }, node) => {
      byUnit.forEach((yields, unit) => {
        for (const lead of yields) for (const claim of lead.need.claims) this.addBestFor(claim, lead, node, unit);
      });
    });
    return pool.columns.length - before;
  }

  /** By slot: the most that a unit would fetch there, opened or carried on. */
  worthsOf(unit: number): Float64Array {
    const { network, costs, openArcs } = this.relaxation;
    const { periods, sites } = network;
    const worths = new Float64Array(network.slotCount).fill(-Infinity);
    for (const need of network.needs) this.rank(need);
    for (let period = periods - 1, next = openArcs.length - 1; period >= 0; period--) {
      for (let node = 0, slot = period; node < sites.length; node++, slot += periods) {
        const { yields, holdingCost } = sites[node];
        if (yields[unit].length) worths[slot] = this.opened(yields[unit], period);
        if (period + 1 === periods || !network.storageRoom[slot]) continue;
        const rent = costs.weights.cost * holdingCost + costs.duals.storage[slot];
        worths[slot] = Math.max(worths[slot], worths[slot + 1] - rent);
      }
      for (; next >= 0 && openArcs[next].depart === period; next--) {
        const arc = openArcs[next];
        worths[arc.tail] = Math.max(worths[arc.tail], worths[arc.head] - costs.of(arc, unit));
      }
    }
    return worths;
  }

  private sharesUnits(need: Need): boolean {
    const { yields } = this.relaxation.network.sites[need.node];
    return yields.some((own) => own.length > 1 && own.some((entry) => entry.need === need));
  }

  private rank({ index, claims }: Need): void {
    const { margin, bestClaim, worth } = this;
    const { network, rows } = this.relaxation;
    const { periods } = network;
    margin.fill(0, index * periods, (index + 1) * periods);
    for (const claim of claims) {
      const price = rows.price(rows.claim + claim.index);
      for (let period = 0, cell = index * periods; period < periods; period++, cell++) {
        const gain = worth[claim.index * periods + period] - price;
        if (gain <= margin[cell]) continue;
        margin[cell] = gain;
        bestClaim[cell] = claim.index;
      }
    }
  }

  private opened(yields: Yield[], period: number, except?: Yield): number {
    let gain = 0;
    for (const entry of yields)
      if (entry !== except)
        gain += entry.items * this.margin[entry.need.index * this.relaxation.network.periods + period];
    return gain;
  }

  private addBestFor(claim: Claim, lead: Yield, node: number, unit: number): void {
    const { network, rows, costs, pool, paths } = this.relaxation;
    const { periods, unitCount } = network;
    const yields = network.sites[node].yields[unit];
    const price = rows.price(rows.claim + claim.index);
    let at = -1;
    let best = 1e-6;
    for (let period = Math.max(0, claim.earliest); period < periods; period++) {
      const margin = this.worth[claim.index * periods + period] - price;
      if (margin <= 0) break;
      let gain = lead.items * margin - paths.cost[(node * periods + period) * unitCount + unit];
      if (yields.length > 1) gain += this.opened(yields, period, lead);
      if (gain <= best + 1e-9) continue;
      at = period;
      best = gain;
    }
    if (at < 0) return;
    const claims: Column['claims'] = [];
    for (const other of yields) {
      const cell = other.need.index * periods + at;
      if (other === lead) claims.push([claim, other.items]);
      else if (this.margin[cell]) claims.push([network.claims[this.bestClaim[cell]], other.items]);
    }
    const route = paths.routeTo(node, at, unit);
    const key = keyOf(route, claims);
    if (pool.has(key)) return;
    const column = new Column(route, claims, key);
    pool.describe(column, () => costs.write(column, pool));
    pool.add(column);
  }
}

/** A 30-bit hash, which stays a small integer. Two paths that share one only cost the search the second path. */
function keyOf(route: Path, claims: Column['claims']): number {
  let hash = Math.imul(route.lot.index + 1, 0x85ebca6b) ^ Math.imul(route.at * 8191 + drawnAt(route), 0xc2b2ae35);
  for (const { index } of route.arcs) hash = Math.imul(hash ^ (hash >>> 15) ^ index, 0x9e3779b1);
  for (const [{ index }] of claims) hash = Math.imul(hash ^ (hash >>> 15) ^ index, 0x9e3779b1);
  return hash >>> 2;
}
