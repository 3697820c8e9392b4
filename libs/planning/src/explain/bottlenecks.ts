import { groupBy, sumOf } from '#collections';
import {
  type Bottleneck,
  changeOf,
  type Conditions,
  isObstacle,
  type Obstacle,
  type Plan,
  type Reason,
  type Schedule,
  type Shortage,
} from '#domain';
import { Catalog } from '../network/catalog.js';
import type { Problem } from '../problem.js';
import { stagesOf, weigh } from '../objective/ranking.js';
import { Wording } from '../rules/wording.js';
import { causeOf } from './causes.js';
import { type Case, causeKey } from './shortages.js';
import { better, futureOf, repaired, solved } from './trials.js';

const MOST_TRIED = 8;
const MOST_OF_A_KIND = 4;
const TRIAL_EFFORT = 3;
// Moving many deliveries at once loses more to hasty insertion than one vehicle can gain.
const MOST_DEMANDS_MOVED = 2;

interface Candidate {
  obstacle: Obstacle;
  shortages: Shortage[];
}

/** The plan without a remedy, and with it. */
type Trial = (
  conditions: Conditions,
  shortages: Shortage[],
) => Promise<[before: Plan, after: Plan]> | [before: Plan, after: Plan];

/** Tries out the obstacles that hold up most, each lifted by one step. */
export async function bottlenecksOf(subject: Case, shortages: Shortage[]): Promise<Bottleneck[]> {
  const { problem } = subject;
  const candidates = candidatesIn(shortages);
  if (!candidates.length || problem.firstPeriod >= problem.endPeriod) return [];
  const catalog = new Catalog(problem);
  const words = new Wording(catalog);
  const trial = (await bySolving(subject)) ?? byRepairing(subject, catalog);
  const bottlenecks: Bottleneck[] = [];
  for (const { obstacle, shortages: held } of candidates) {
    const cause = causeOf(obstacle);
    const [before, after] = await trial(cause.lift(problem.conditions, obstacle, catalog.startOf(0)), held);
    const proven = [before, after].every(({ solver }) => solver.stopped === 'proven');
    const demands = held.map(({ demand }) => demand);
    bottlenecks.push({
      ...obstacle,
      text: cause.remedy(obstacle, words),
      demands,
      gain: changeOf(before, after),
      proven,
    });
  }
  const stages = stagesOf(catalog.scenario.objective);
  return bottlenecks.sort(
    (a, b) => stages.map((stage) => weigh(stage, b.gain) - weigh(stage, a.gain)).find(Boolean) ?? 0,
  );
}

function candidatesIn(shortages: Shortage[]): Candidate[] {
  const mentions = shortages.flatMap((shortage) =>
    shortage.reasons
      .filter(isObstacle)
      .filter(({ past }) => !past)
      .map((reason) => ({ reason, shortage })),
  );
  // Stock that is late and stock that has run out have one remedy.
  const keyOf = (reason: Reason) => causeKey(reason.kind === 'stock-late' ? { ...reason, kind: 'no-stock' } : reason);
  const ranked = [...groupBy(mentions, ({ reason }) => keyOf(reason)).values()]
    .map((own) => ({ obstacle: own[0].reason, shortages: [...new Set(own.map(({ shortage }) => shortage))] }))
    .map((candidate) => ({ ...candidate, heldUp: sumOf(candidate.shortages, ({ lateness }) => lateness) }))
    .sort((a, b) => b.heldUp - a.heldUp);
  const byKind = groupBy(ranked, ({ obstacle }) => causeOf(obstacle));
  return ranked
    .filter((candidate) => byKind.get(causeOf(candidate.obstacle))?.slice(0, MOST_OF_A_KIND).includes(candidate))
    .slice(0, MOST_TRIED);
}

/** Where the best plan can be proven, the difference between two such plans is the remedy's exact worth. */
async function bySolving({ problem, plan }: Case): Promise<Trial | undefined> {
  if (plan.solver.stopped !== 'proven') return undefined;
  const stop = { effort: TRIAL_EFFORT };
  const base = await solved(problem, problem.conditions, futureOf(problem, plan), stop);
  if (base.plan.solver.stopped !== 'proven') return undefined;
  return async (conditions) => [base.plan, (await solved(problem, conditions, base.future, stop)).plan];
}

/** Two searches of a large plan differ by more than one vehicle gains, so only the cargo in question is moved. */
function byRepairing({ problem, plan }: Case, catalog: Catalog): Trial {
  const base = repaired(problem, problem.conditions, futureOf(problem, plan));
  // A repair also picks up what the last one had no time for, which is not the remedy's doing.
  const control = better(problem, base, repaired(problem, problem.conditions, base.future));
  return (conditions, shortages) => {
    let [before, after] = [control, repaired(problem, conditions, base.future)];
    const late = shortages.filter((shortage) => shortage.late).slice(0, MOST_DEMANDS_MOVED);
    if (late.length) {
      const start = withoutLateDeliveries(catalog, base.future, late);
      before = better(problem, before, repaired(problem, problem.conditions, start));
      after = better(problem, after, repaired(problem, conditions, start));
    }
    return [before.plan, better(problem, before, after).plan];
  };
}

function withoutLateDeliveries(
  catalog: Catalog,
  { dispatches, deliveries }: Schedule,
  late: Shortage[],
): Problem['previous'] {
  const kept = deliveries.map((delivery) => {
    const items = late
      .filter(({ node, due }) => node === delivery.node && Date.parse(due) < Date.parse(delivery.at))
      .map(({ item }) => item);
    const isMoved = (unit: string) =>
      items.some((item) => Object.hasOwn(catalog.units[catalog.unitIndex(unit)].contents, item));
    return { ...delivery, load: Object.fromEntries(Object.entries(delivery.load).filter(([unit]) => !isMoved(unit))) };
  });
  return { dispatches, deliveries: kept };
}
