import { sumOf } from '#collections';
import { isMaximised, type Study } from '#domain';
import type { Problem, Variable } from '#optimize';
import { stagesOf } from '../stages.js';
import { Formulation } from './formulation.js';
import { demand, flowBalance, maxDetour, sources, supply } from './rules/cargo.js';
import { balancedWith, flowLimits, minFill, vehicleCapacity, vehicleLimits } from './rules/links.js';
import { limit, tariffs, totals } from './rules/measures.js';
import { capacity, openCost, transferCost } from './rules/terminals.js';

// `openCost` builds on `capacity`, and the last two on the measures of all the others.
const RULES = [
  flowBalance,
  demand,
  supply,
  sources,
  maxDetour,
  flowLimits,
  vehicleCapacity,
  vehicleLimits,
  minFill,
  balancedWith,
  capacity,
  openCost,
  transferCost,
  tariffs,
  totals,
  limit,
];

/** The study as a model in which the given measures can be optimised. */
export function formulate(study: Study, measures: string[]): { formulation: Formulation; problem: Problem } {
  const formulation = new Formulation(study, new Set([...measures, ...(study.limits ?? []).map((row) => row.measure)]));
  for (const rule of RULES) rule(formulation);
  const { model, softLimits, wholePieces } = formulation;
  const criterion = (name: string) => ({ sum: formulation.measure(name), maximised: isMaximised(name) });
  const problem = {
    model,
    softLimits,
    criteria: new Map(measures.map((name) => [name, criterion(name)])),
    roundedLast: [smallVehicles(formulation), wholePieces],
  };
  return { formulation, problem };
}

/** One truck more or less matters little beside a barge, or in a flow of a hundred truckloads. */
function smallVehicles({ study, lanes, flows }: Formulation): Variable[] {
  const largest = study.links.reduce((most, link) => Math.max(most, link.vehicleCapacity ?? 0), 0);
  const perStage = sumOf(flows, ({ stream, size }) => stream.pieces * size) / stagesOf(study).length;
  const small = Math.max(largest / 10, perStage / 100);
  return lanes.flatMap(({ link, vehicles }) => ((link.vehicleCapacity ?? 0) <= small ? (vehicles ?? []) : []));
}
