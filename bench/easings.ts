import { type Scenario, unitsOf } from '#domain';

const FINER = 12;
const SCALE = 1000;

/** Edits under which the best plan can be no worse, so a worse one shows a fault of the search. */
export const EASINGS: Record<string, (scenario: Scenario) => void> = {
  'finer clock': (scenario) => {
    const { time, nodes } = scenario;
    [time.periodMinutes, time.periods] = [time.periodMinutes / FINER, time.periods * FINER];
    for (const node of nodes) if (node.activeCost) node.activeCost /= FINER;
  },
  'extra vehicle': ({ fleets }) => void fleets[0].count++,
  'extra link': ({ links }) => {
    const [link] = links;
    links.push({ ...link, id: `beside ${link.id}`, hours: 1.5 * link.hours });
  },
  'pieces × 1,000': (scenario) => {
    const packed = new Set(scenario.loadUnits?.map(({ id }) => id));
    const isLoose = new Set(unitsOf(scenario).flatMap(({ id }) => (packed.has(id) ? [] : [id])));
    for (const item of scenario.items) {
      item.priority = (item.priority ?? 1) / SCALE;
      if (item.weightKg) item.weightKg /= SCALE;
    }
    for (const { contents } of scenario.loadUnits ?? [])
      for (const item of Object.keys(contents)) contents[item] *= SCALE;
    for (const demand of scenario.demands) demand.quantity *= SCALE;
    for (const supply of scenario.supplies) if (supply.quantity && isLoose.has(supply.unit)) supply.quantity *= SCALE;
  },
};

export function edited(scenario: Scenario, edit: (scenario: Scenario) => void): Scenario {
  const copy = structuredClone(scenario);
  edit(copy);
  return copy;
}
