import type { Scenario } from '#domain';

const CONTAINER_KG = 11_000;

/** Edits that give a quake case another character, to show that nothing is tuned to its figures. */
export const VARIANTS: Record<string, (scenario: Scenario) => void> = {
  'prices × 1,000': (scenario) => {
    for (const link of scenario.links) {
      link.costPerVehicle &&= 1000 * link.costPerVehicle;
      link.costPerContainer &&= 1000 * link.costPerContainer;
    }
    for (const node of scenario.nodes) node.holdingCostPerDay &&= 1000 * node.holdingCostPerDay;
    const { objective } = scenario;
    if (objective?.method === 'weighted') objective.weights.lateness &&= 1000 * objective.weights.lateness;
  },
  'loose pallets': loadLoose,
  'loose single items': (scenario) => {
    loadLoose(scenario);
    const contents = new Map(scenario.loadUnits?.map((unit) => [unit.id, unit]));
    for (const item of scenario.items) {
      const holders = [...contents.values()].filter((unit) => item.id in unit.contents);
      item.weightKg = Math.min(...holders.map((unit) => Math.round(unit.weightKg / unit.contents[item.id])));
    }
    scenario.supplies = scenario.supplies.flatMap((supply) =>
      Object.entries(contents.get(supply.unit)?.contents ?? {}).map(([unit, each]) => {
        return { ...supply, unit, quantity: each * (supply.quantity ?? 0) };
      }),
    );
    delete scenario.loadUnits;
    for (const node of scenario.nodes) {
      node.storage &&= 150 * node.storage;
      node.holdingCostPerDay &&= node.holdingCostPerDay / 150;
    }
  },
  'pallets of mixed sizes': (scenario) => {
    scenario.loadUnits?.forEach((unit, position) => (unit.slots = [2, 1, 1, 3][position % 4]));
    for (const container of scenario.containers ?? []) Object.assign(container, { slots: 13, maxKg: 14_000 });
  },
  'tight gates and stores': (scenario) => {
    for (const node of scenario.nodes) {
      if (node.containersPerPeriod) Object.assign(node, { containersPerPeriod: 20, storage: 100 });
      else if (node.storage === 0) node.containersPerPeriod = 6;
    }
  },
  'dispatch and hub costs': (scenario) => {
    for (const link of scenario.links) link.costPerDispatch = 400;
    for (const node of scenario.nodes) if (node.containersPerPeriod) node.activeCost = 300;
    scenario.crossDock = ['rail', 'sea'].map((from) => ({ from, to: 'road', cost: 400 }));
  },
  'lateness, then cost': (scenario) => {
    scenario.objective = { method: 'lexicographic', order: ['lateness', 'cost'] };
  },
  'lateness alone': (scenario) => {
    scenario.objective = { method: 'weighted', weights: { lateness: 1 } };
  },
};

function loadLoose(scenario: Scenario): void {
  delete scenario.containers;
  for (const type of scenario.vehicleTypes) {
    type.maxKg = CONTAINER_KG * Math.max(...Object.values(type.carries ?? {}));
    delete type.carries;
  }
  for (const link of scenario.links) {
    if (link.costPerContainer) link.costPerKg = link.costPerContainer / CONTAINER_KG;
    delete link.costPerContainer;
  }
}
