import { groupBy, ownEntry, sumOf } from '#collections';
import { type Rate, studyMeasures } from '#domain';
import { lookUp } from '../ids.js';
import { tidy } from '../rounding.js';
import { type Leg, type Traffic, transfersOf } from './traffic.js';

const charge = (rate: Rate | undefined, { item, pieces, size }: Leg) =>
  typeof rate === 'object' ? (ownEntry(rate, item.id) ?? 0) * pieces : (rate ?? 0) * size;

export function measure(traffic: Traffic): Record<string, number> {
  const { study, design } = traffic;
  const totals = Object.fromEntries(studyMeasures(study).map((name) => [name, 0]));
  const add = (amount: number, ...names: string[]) => names.forEach((name) => (totals[name] += amount));

  for (const leg of traffic.legs) {
    const { link, pieces, size } = leg;
    const mode = study.modes?.find(({ id }) => id === link.mode);
    const loading = ownEntry(traffic.node(link.from).handling, link.mode);
    const unloading = ownEntry(traffic.node(link.to).handling, link.mode);
    const co2Kg = size * (link.km ?? 0) * (mode?.co2KgPerKm ?? 0);
    const costs = ['cost', `cost:${leg.item.id}`];
    add(charge(link.costPerUnit, leg), 'transportCost', ...costs);
    add(charge(loading?.loadCost, leg) + charge(unloading?.unloadCost, leg), 'handlingCost', ...costs);
    add(co2Kg * (study.carbonPricePerKg ?? 0), 'emissionCost', ...costs);
    add(pieces * (link.hours ?? 0), 'transitHours', 'hours');
    add(pieces * ((loading?.loadHours ?? 0) + (unloading?.unloadHours ?? 0)), 'handlingHours', 'hours');
    add(link.vehicleCapacity ? 0 : size * (link.hours ?? 0), 'vehicleHours');
    add(co2Kg, 'co2Kg');
    add(pieces * (mode?.preference ?? 0), 'preference');
  }
  for (const consignment of traffic.consignments) {
    const { id, size = 1 } = consignment.item;
    const paid = sumOf(
      transfersOf(consignment),
      ([node, pieces]) => pieces * size * (traffic.node(node).transferCost ?? 0),
    );
    add(paid, 'handlingCost', 'cost', `cost:${id}`);
  }
  for (const { link, count } of design.vehicles) {
    add(count * (traffic.link(link).costPerVehicle ?? 0), 'transportCost', 'cost');
    add(count * (traffic.link(link).hours ?? 0), 'vehicleHours');
  }
  for (const node of new Set(design.openNodes)) {
    add(traffic.node(node).openCost ?? 0, 'facilityCost', 'cost');
    add(1, 'facilities');
  }
  const demand = lookUp(study.demands);
  for (const row of design.unmet) add(row.quantity, 'unmet', `unmet:${demand(row.demand).node}`);
  for (const [item, rows] of groupBy(design.supplied, (row) => row.item))
    add(new Set(rows.filter((row) => row.quantity).map((row) => row.node)).size, `sources:${item}`);
  return Object.fromEntries(Object.entries(totals).map(([name, total]) => [name, tidy(total)]));
}
