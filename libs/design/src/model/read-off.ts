import { entryOf } from '#collections';
import type { Design, StudyLink } from '#domain';
import { keyOf } from '../ids.js';
import type { Loop, Route } from '../result.js';
import { tidy } from '../rounding.js';
import type { Formulation } from './formulation.js';
import { NOISE, trace } from './trace.js';

// The solver's tolerance can let this much through a node that it has not opened.
const TRICKLE = 1e-5;

/** The design that a solution stands for, without the loops, vehicles and open nodes that serve no purpose. */
export function readOff(formulation: Formulation, values: Float64Array): Design & { routes: Route[]; loops: Loop[] } {
  const [flows, supplied] = [new Tally<Design['flows'][number]>(), new Tally<Design['supplied'][number]>()];
  const [routes, loops] = [new Tally<Route>(), new Tally<Loop>()];
  const unmet: Design['unmet'] = [];
  const loads = new Map<string, number>();
  for (const flow of formulation.flows) {
    const { stage, demands } = flow.stream;
    const item = flow.stream.item.id;
    const carry = (links: StudyLink[], demand: string | undefined, quantity: number) => {
      for (const { id } of links) {
        flows.add({ link: id, stage, item, demand }, quantity);
        loads.set(keyOf(id, stage), (loads.get(keyOf(id, stage)) ?? 0) + quantity * flow.size);
      }
      return links.map(({ id }) => id);
    };
    const traced = trace(formulation, flow, values);
    for (const { demand, from, links, quantity } of traced.routes) {
      if (quantity < TRICKLE * Math.min(1, demand.quantity)) continue;
      const isCargo = demand.origin !== undefined;
      routes.add(
        { demand: demand.id, stage, from, links: carry(links, isCargo ? demand.id : undefined, quantity) },
        quantity,
      );
      if (!isCargo) supplied.add({ node: from, stage, item }, quantity);
    }
    for (const { links, quantity } of formulation.loopsPay ? traced.loops : []) {
      if (quantity < TRICKLE) continue;
      const cargo = demands.find(({ origin }) => origin !== undefined && links.every((link) => link.to !== origin));
      loops.add({ item, stage, links: fromFirst(carry(links, cargo?.id, quantity)) }, quantity);
    }
    for (const [{ id }, missing] of flow.unmet)
      if (values[missing] > NOISE) unmet.push({ demand: id, stage, quantity: tidy(values[missing]) });
  }
  const vehicles = vehiclesOf(formulation, values, loads);
  const used = new Set([...flows.rows(), ...vehicles].map(({ link }) => link));
  const leaving = new Set(formulation.study.links.filter(({ id }) => used.has(id)).map(({ from }) => from));
  const openNodes = formulation.study.nodes
    .filter(({ id, openCost }) => openCost !== undefined && leaving.has(id))
    .map(({ id }) => id);
  return {
    openNodes,
    flows: flows.rows(),
    vehicles,
    supplied: supplied.rows(),
    unmet,
    routes: routes.rows(),
    loops: loops.rows(),
  };
}

/** A loop has no beginning; this gives it one, so that it is listed once. */
function fromFirst(links: string[]): string[] {
  const first = links.indexOf(links.toSorted()[0]);
  return [...links.slice(first), ...links.slice(0, first)];
}

function vehiclesOf(
  { study, lanes }: Formulation,
  values: Float64Array,
  loads: Map<string, number>,
): Design['vehicles'] {
  const balanced = new Set(
    study.links.flatMap(({ id, balancedWith }) => (balancedWith === undefined ? [] : [id, balancedWith])),
  );
  return lanes.flatMap(({ link: { id, minVehicles = 0, vehicleCapacity = 1 }, stage, vehicles }) => {
    if (vehicles === undefined) return [];
    const needed = Math.max(minVehicles, Math.ceil((loads.get(keyOf(id, stage)) ?? 0) / vehicleCapacity - 1e-9));
    const count = balanced.has(id) ? values[vehicles] : Math.min(values[vehicles], needed);
    return count > 0 ? [{ link: id, stage, count }] : [];
  });
}

/** Adds up the quantities of rows that are otherwise the same. */
class Tally<Row extends { quantity: number }> {
  private readonly byKey = new Map<string, Row>();

  add(row: Omit<Row, 'quantity'>, quantity: number): void {
    entryOf(this.byKey, keyOf(row), () => ({ ...row, quantity: 0 }) as Row).quantity += quantity;
  }

  rows(): Row[] {
    return [...this.byKey.values()].map((row) => ({ ...row, quantity: tidy(row.quantity) }));
  }
}
