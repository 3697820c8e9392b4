import { sum } from '#collections';
import {
  DELAY_CHOICES,
  type DelayPreview,
  type DelayPreviews,
  HOUR_MS,
  type Measure,
  type Objective,
  type Plan,
  type Scenario,
  type Setup,
} from '#domain';
import { type Planner, type PlanOptions, wholeHorizon } from '#planning';
import { objectiveOf } from './objective.js';

/** The time for a trial plan, which grows with the number of needs. */
export const trialSeconds = ({ demands }: Scenario) => Math.min(10, 1.5 + demands.length / 300);

/**
 * Makes a short plan under each choice. Any of them is valid under all, so each choice shows the one that it ranks
 * best; otherwise the luck of a short search could make thrift look dearer than speed.
 */
export async function previewsOf(
  setup: Setup,
  scenario: Scenario,
  planner: Planner,
  options: PlanOptions,
): Promise<DelayPreviews> {
  const objectives = DELAY_CHOICES.map((delay) => objectiveOf({ ...setup, delay }, scenario));
  const plans: Plan[] = [];
  for (const objective of objectives)
    plans.push((await planner.plan(wholeHorizon({ ...scenario, objective }), options)).plan);
  const previews = objectives.map((objective, index) => {
    const [best] = plans.toSorted((a, b) => compare(objective, a, b));
    return [DELAY_CHOICES[index], previewOf(scenario, best)];
  });
  return Object.fromEntries(previews) as DelayPreviews;
}

function compare(objective: Objective, a: Plan, b: Plan): number {
  const excess = (name: string) => a.measures[name as Measure] - b.measures[name as Measure];
  if (objective.method === 'weighted')
    return sum(Object.entries(objective.weights).map(([name, weight = 0]) => weight * excess(name)));
  return ('order' in objective ? objective.order : []).map(excess).find((gap) => Math.abs(gap) > 1e-6) ?? 0;
}

function previewOf(scenario: Scenario, plan: Plan): DelayPreview {
  const weights = new Map(scenario.items.map(({ id, weightKg = 0 }) => [id, weightKg]));
  const needs = new Map(scenario.demands.map((demand) => [demand.id, { ...demand }]));
  const kg = { onTime: 0, late: 0 };
  let kgHours = 0;
  for (const { demand, at, quantity } of plan.served) {
    const need = needs.get(demand);
    if (!need) continue;
    need.quantity -= quantity;
    const [weight, hours] = [
      quantity * (weights.get(need.item) ?? 0),
      (Date.parse(at) - Date.parse(need.due)) / HOUR_MS,
    ];
    kg[hours > 0 ? 'late' : 'onTime'] += weight;
    kgHours += weight * Math.max(0, hours);
  }
  const open = [...needs.values()].filter(({ quantity }) => quantity > 1e-6);
  const unmetKg = sum(open.map(({ item, quantity }) => quantity * (weights.get(item) ?? 0)));
  return {
    cost: plan.measures.cost,
    tonnes: { onTime: kg.onTime / 1000, late: kg.late / 1000, unmet: unmetKg / 1000 },
    hoursLate: kg.late && kgHours / kg.late,
    flightHours: flightHoursOf(scenario, plan),
    shortPlaces: [...new Set(open.map(({ node }) => node))],
    cutShort: plan.flags.some(({ kind }) => kind === 'cut-short'),
  };
}

function flightHoursOf({ links }: Scenario, { dispatches }: Plan): number {
  const flights = new Map(links.filter(({ mode }) => mode === 'helicopter').map(({ id, hours }) => [id, hours]));
  return sum(dispatches.map(({ link, vehicles }) => vehicles * (flights.get(link) ?? 0)));
}
