import { entryOf, groupBy, sumOf } from '#collections';
import type { LoadUnit } from '#domain';
import { Rig } from '../loading/rig.js';
import { Catalog } from '../network/catalog.js';
import { joinLots } from '../network/lots.js';
import { Network } from '../network/network.js';
import { Timeline } from '../network/timeline.js';
import type { Claim, Lane } from '../network/types.js';
import { classesOf, type Member } from './classes.js';

interface ItemClass {
  members: Member[];
  unit: LoadUnit;
  /** The share of a usual vehicle that one of the class's units takes, and its priority. */
  size: number;
  priority: number;
}

// Merging must leave at most this share of the claims to be worth its errors.
const MOST_CLAIMS_LEFT = 0.6;
// A loose class is counted in grains, so many to a usual claim, so that rounding up to whole ones adds little.
const GRAINS_PER_CLAIM = 6;

/**
 * The network with its items merged into a few classes; its lanes keep their numbers. Many small items make every
 * solver slow, and matter little to where vehicles should go. Undefined where merging gains nothing.
 */
export function aggregate(fine: Network): Network | undefined {
  const consignments = new Set(fine.claims.map(({ node, due }) => `${node} ${due}`)).size;
  if (consignments > MOST_CLAIMS_LEFT * fine.claims.length) return undefined;
  const classes = classesOf(fine)?.map((members) => classOf(fine, members, consignments));
  if (!classes) return undefined;
  const owners = new Map(
    classes.flatMap((own, index) => own.members.map((member) => [member.item, { member, index }])),
  );
  const sized = fine.claims.flatMap((claim) => {
    const { member, index } = owners.get(claim.demand.item) ?? {};
    if (!member || index === undefined) return [];
    const size = (Math.ceil(claim.quantity / member.items - 1e-9) * member.size) / classes[index].size;
    return [{ claim, index, size, factor: Number(((claim.priority * member.items) / member.priority).toPrecision(6)) }];
  });
  const parts = [
    ...groupBy(sized, ({ claim, index, factor }) =>
      [claim.node, claim.due, claim.earliest, index, factor].join(),
    ).values(),
  ];
  if (parts.length > MOST_CLAIMS_LEFT * fine.claims.length) return undefined;
  const claims = parts.map((own): Claim => {
    const [{ claim, index, factor }] = own;
    const quantity = Math.ceil(sumOf(own, ({ size }) => size) - 1e-6) || 1;
    return {
      ...claim,
      demand: { ...claim.demand, item: classes[index].unit.id },
      quantity,
      priority: factor * classes[index].priority,
    };
  });

  const totals = classes.map(({ unit }) =>
    sumOf(claims, (claim) => (claim.demand.item === unit.id ? claim.quantity : 0)),
  );
  // Stock grows with what rounding has added to the claims, or it would seem scarce.
  const perMember = new Map(
    classes.flatMap(({ members }, unit) => {
      const scale = totals[unit] / sumOf(members, ({ wanted, size }) => wanted * size);
      return members.map((member) => [
        member.unit,
        { unit, each: scale * member.size, most: Math.ceil(member.wanted) },
      ]);
    }),
  );
  const catalog = catalogFor(fine, classes);
  const lots = fine.lots.flatMap((lot) => {
    const own = perMember.get(lot.unit);
    // Landed cargo counts as supply: where it may wait is settled when the items are told apart again.
    return own
      ? [{ ...lot, landed: false, unit: own.unit, quantity: Math.min(lot.quantity, own.most) * own.each }]
      : [];
  });
  const unitsPerOriginal =
    sumOf(totals, Number) / sumOf(classes, ({ members }) => sumOf(members, ({ wanted }) => wanted));
  const network = new Network({
    catalog,
    lanes: lanesFor(fine, catalog, classes, totals),
    capacities: fine.capacities,
    lots: joinLots(catalog, lots).map((lot) => ({ ...lot, quantity: Math.round(lot.quantity) })),
    storage: fine.sites.map(({ storage }) =>
      Timeline.of(storage.changes, (at) => Math.floor(storage.at(at) * unitsPerOriginal)),
    ),
    claims,
    idleClaims: [],
    fromOpenedStock: { shares: [], isBest: true },
    fixed: fine.fixed,
    vehicles: [],
  });
  for (const site of network.sites) site.holdingCost /= unitsPerOriginal;
  return network;
}

function classOf({ catalog, lanes }: Network, members: Member[], consignments: number): ItemClass {
  const room = sumOf(members, ({ wanted, size }) => wanted * size);
  const bulkiest = members.reduce((a, b) => (b.wanted * b.size > a.wanted * a.size ? b : a));
  const isLoose = !lanes.some(({ rig }) => rig.boxed);
  const grain = isLoose ? Math.min(1, room / consignments / GRAINS_PER_CLAIM / bulkiest.size) : 1;
  const { id, weightKg, volumeM3 = 0, slots } = catalog.units[bulkiest.unit];
  const size = grain * bulkiest.size;
  const priority = (sumOf(members, (one) => one.wanted * one.priority) * size) / room;
  const unit = { id, contents: { [id]: 1 }, weightKg: grain * weightKg, volumeM3: grain * volumeM3, slots };
  return { members, size, priority, unit };
}

function catalogFor({ catalog: { problem, scenario } }: Network, classes: ItemClass[]): Catalog {
  const loadUnits = classes.map(({ unit }) => unit);
  const merged = { ...scenario, items: loadUnits.map(({ id }) => ({ id })), loadUnits };
  const conditions = { ...problem.conditions, scenario: merged };
  return new Catalog({ ...problem, conditions, previous: { dispatches: [], deliveries: [] }, outlook: undefined });
}

function lanesFor({ allLanes }: Network, catalog: Catalog, classes: ItemClass[], totals: number[]): Lane[] {
  const rigs = new Map<Rig, Rig>();
  return allLanes.map((lane) => {
    const rig = entryOf(rigs, lane.rig, () => new Rig(lane.rig.vehicleType, lane.rig.container, catalog.units));
    const perUnit = classes.map(
      ({ members }, turn) => sumOf(members, ({ unit, wanted }) => wanted * lane.tariff.perUnit[unit]) / totals[turn],
    );
    return { ...lane, rig, tariff: { ...lane.tariff, perUnit } };
  });
}
