import { Calendar, HOUR_MS, type Plan, type Scenario } from '#domain';

/** The figures that runs are compared by. */
export const FIGURES = [
  'cost',
  'lateness',
  'unmet',
  'co2Kg',
  'score',
  'vehicles',
  'containers',
  'fillRate',
  'unitsStored',
  'modeChangeShare',
  'worstOnTimeShare',
  'hoursToRecover',
] as const;
export type Figure = (typeof FIGURES)[number];

interface PlaceFigures {
  lateness: number;
  unmet: number;
  onTimeShare: number;
}

/** A figure is null where it has no value: no vehicle to fill, no transfer, no need, or no recovery. */
export interface Figures extends Record<Figure, number | null> {
  cost: number;
  lateness: number;
  unmet: number;
  co2Kg: number;
  score: number;
  worstPlace: string | null;
  costPerPeriod: number[];
  /** By period: the share of the need due by then that has been served, weighted by priority. */
  service: number[];
  places: Record<string, PlaceFigures>;
}

/** `scenario` has the demands as last stated. */
export function figuresOf(scenario: Scenario, plan: Plan, recoveredAt: number): Figures {
  const { vehicles, containers, fillRate, unitsStored, modeChangeShare, costPerPeriod } = plan.indicators;
  const { service, places } = serviceOf(scenario, plan);
  const [worst] = [...places].sort(([, a], [, b]) => a.onTimeShare - b.onTimeShare || b.lateness - a.lateness);
  return {
    ...plan.measures,
    score: scoreOf(scenario, plan),
    ...{ vehicles, containers, fillRate, unitsStored, modeChangeShare },
    worstPlace: worst?.[0] ?? null,
    worstOnTimeShare: worst?.[1].onTimeShare ?? null,
    hoursToRecover: hoursToRecover(service, recoveredAt, scenario.time.periodMinutes / 60),
    costPerPeriod,
    service,
    places: Object.fromEntries(places),
  };
}

/** A satisfaction is turned round, so that a higher figure is always worse, as the tails of a stress test assume. */
function scoreOf({ objective }: Scenario, { score }: Plan): number {
  if (objective?.method === 'max-min') return 1 - score;
  return objective?.method === 'additive' ? objective.goals.length - score : score;
}

/** From when service first falls below the level until it is back there for good. */
function hoursToRecover(service: number[], level: number, periodHours: number): number | null {
  const isLow = (share: number) => share < level - 1e-9;
  const [first, last] = [service.findIndex(isLow), service.findLastIndex(isLow)];
  if (first < 0) return 0;
  return last === service.length - 1 ? null : (last + 1 - first) * periodHours;
}

function serviceOf({ time, items, demands }: Scenario, { served, indicators }: Plan) {
  const calendar = new Calendar(time);
  const priorities = new Map(items.map(({ id, priority = 1 }) => [id, priority]));
  const services = new Map<string, Plan['served']>();
  for (const service of served) services.set(service.demand, [...(services.get(service.demand) ?? []), service]);
  const [due, open] = [new Array<number>(time.periods).fill(0), new Array<number>(time.periods).fill(0)];
  const places = new Map(
    Object.entries(indicators.onTimeShare).map(([node, onTimeShare]) => [node, { lateness: 0, unmet: 0, onTimeShare }]),
  );
  for (const { id, node, item, quantity, priority = 1, due: dueAt } of demands) {
    const [place, weight] = [places.get(node), priority * (priorities.get(item) ?? 1)];
    const steps = (services.get(id) ?? []).map((service) => ({ ...service, period: calendar.roundUp(service.at) }));
    for (let period = calendar.roundDown(dueAt); place && period < time.periods; period++) {
      const left = steps.reduce((rest, step) => rest - (step.period <= period ? step.quantity : 0), quantity);
      const short = left > 1e-9 ? weight * left : 0;
      due[period] += weight * quantity;
      open[period] += short;
      place.lateness += (short * calendar.periodMs) / HOUR_MS;
      if (period === time.periods - 1) place.unmet += short;
    }
  }
  return { service: due.map((need, period) => (need ? 1 - open[period] / need : 1)), places };
}
