import { entryOf, groupBy, sumOf } from '#collections';
import type { Design, Study, StudyDemand, StudyItem, StudyLink, StudyNode } from '#domain';
import { keyOf, lookUp } from '../ids.js';
import { demandsIn, type Stage, stagesOf } from '../stages.js';

export interface Leg {
  link: StudyLink;
  stage: Stage;
  item: StudyItem;
  demand?: string;
  pieces: number;
  size: number;
}

/** One cargo with an origin, or all of an item that comes from supplies, in one stage. */
export interface Consignment {
  stage: Stage;
  item: StudyItem;
  cargo?: StudyDemand;
  legs: Leg[];
  /** Pieces by node. */
  starts: Map<string, number>;
  ends: Map<string, number>;
}

const addTo = (totals: Map<string, number>, key: string, amount: number) =>
  totals.set(key, (totals.get(key) ?? 0) + amount);

/** A design laid out for checking and measuring. It reads the study afresh, and knows nothing of the model. */
export class Traffic {
  readonly node;
  readonly link;
  readonly item;
  readonly legs: Leg[];
  readonly consignments: Consignment[];
  private readonly loads = new Map<string, number>();
  private readonly counts = new Map<string, number>();
  private readonly shortfalls = new Map<string, number>();
  private readonly touching;

  constructor(
    readonly study: Study,
    readonly design: Design,
  ) {
    this.node = lookUp(study.nodes);
    this.link = lookUp(study.links);
    this.item = lookUp(study.items);
    this.legs = design.flows.map(({ link, stage, item: id, demand, quantity }) => {
      const item = this.item(id);
      return { link: this.link(link), stage, item, demand, pieces: quantity, size: quantity * (item.size ?? 1) };
    });
    this.touching = { in: groupBy(study.links, ({ to }) => to), out: groupBy(study.links, ({ from }) => from) };
    for (const { link, stage, size } of this.legs) addTo(this.loads, keyOf(link.id, stage), size);
    for (const { link, stage, count } of design.vehicles) addTo(this.counts, keyOf(link, stage), count);
    for (const { demand, stage, quantity } of design.unmet) addTo(this.shortfalls, keyOf(demand, stage), quantity);
    this.consignments = this.consign();
  }

  load(link: StudyLink, stage: Stage): number {
    return this.loads.get(keyOf(link.id, stage)) ?? 0;
  }

  vehicles(link: StudyLink, stage: Stage): number {
    return this.counts.get(keyOf(link.id, stage)) ?? 0;
  }

  unmet(demand: StudyDemand, stage: Stage): number {
    return this.shortfalls.get(keyOf(demand.id, stage)) ?? 0;
  }

  linksAt(node: StudyNode, side: 'in' | 'out'): StudyLink[] {
    return this.touching[side].get(node.id) ?? [];
  }

  /** The size that counts against the node's capacity. */
  capacityUse(node: StudyNode, stage: Stage): number {
    const { counts = 'in', modes } = node.capacity ?? {};
    const links = (counts === 'both' ? (['in', 'out'] as const) : [counts]).flatMap((side) => this.linksAt(node, side));
    return sumOf(links, (link) => (!modes || modes.includes(link.mode) ? this.load(link, stage) : 0));
  }

  peakUse(node: StudyNode): number {
    return Math.max(...stagesOf(this.study).map((stage) => this.capacityUse(node, stage)));
  }

  private consign(): Consignment[] {
    const all = new Map<string, Consignment>();
    const of = (stage: Stage, item: string, demand?: string) =>
      entryOf(all, keyOf(stage, item, demand), () => ({
        stage,
        item: this.item(item),
        legs: [],
        starts: new Map(),
        ends: new Map(),
      }));
    for (const leg of this.legs) of(leg.stage, leg.item.id, leg.demand).legs.push(leg);
    for (const { stage, item, node, quantity } of this.design.supplied) addTo(of(stage, item).starts, node, quantity);
    for (const stage of stagesOf(this.study)) {
      for (const demand of demandsIn(this.study, stage)) {
        const served = demand.quantity - this.unmet(demand, stage);
        const consignment = of(stage, demand.item, demand.origin === undefined ? undefined : demand.id);
        addTo(consignment.ends, demand.node, served);
        if (demand.origin === undefined) continue;
        consignment.cargo = demand;
        addTo(consignment.starts, demand.origin, served);
      }
    }
    return [...all.values()];
  }
}

/** By node, the pieces that pass through and cannot have kept their mode. */
export function transfersOf({ legs, starts }: Consignment): Map<string, number> {
  const piecesBy = (some: Leg[], mode: string) => sumOf(some, (leg) => (leg.link.mode === mode ? leg.pieces : 0));
  const arriving = groupBy(legs, ({ link }) => link.to);
  return new Map(
    [...groupBy(legs, ({ link }) => link.from)].map(([node, leaving]) => {
      const modes = new Set(leaving.map(({ link }) => link.mode));
      const kept = sumOf(modes, (mode) => Math.min(piecesBy(leaving, mode), piecesBy(arriving.get(node) ?? [], mode)));
      const left = sumOf(leaving, (leg) => leg.pieces);
      const changed = left - (starts.get(node) ?? 0) - kept;
      return [node, changed > 1e-9 * left ? changed : 0];
    }),
  );
}
