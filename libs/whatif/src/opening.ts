import type { LifelineEvent, Policy, Stress } from '#domain';
import {
  VersionLog,
  type PlannerSetup,
  inSingleMode,
  posing,
  replanAsNewsComes,
  toTheEnd,
  withProgress,
} from '#operation';
import { planHere, Planner } from '#planning';
import { priorityFactors, withChanges } from './changes/apply.js';
import type { Alternative, Experiment, History, Situation } from './experiment.js';
import { invented, nowIn, operationOf } from './situation.js';
import { withWarnings } from './stress/warnings.js';

// Later plans only revise the first, so what it gains by a longer search lasts.
export const FIRST_PLAN_FACTOR = 6;

/** An alternative up to the first news: what all its draws have in common. */
export interface Opening {
  situation: Situation;
  plannerSetup: PlannerSetup;
}

export async function openingOf(
  fork: Situation,
  alternative: Alternative & { policy: Policy },
  { effort, seed }: Pick<Experiment, 'effort' | 'seed'>,
  warnings?: Stress,
): Promise<Opening> {
  const { policy } = alternative;
  const changed = withChanges(policy === 'single-mode' ? withoutPins(fork) : fork, alternative.changes);
  const situation = warnings ? withWarnings(changed, warnings) : changed;
  const factors = priorityFactors(situation, alternative.changes);
  const steered = (longSolves: number) => withPriorities(validatorFor(effort, seed, longSolves), factors);
  // Hindsight makes its first plan once it has heard everything.
  if (policy === 'hindsight') return { situation: stale(situation), plannerSetup: steered(1) };
  const keepsPlan = policy === 'fixed' && !Object.keys(alternative.changes).length;
  const start = operationOf(keepsPlan ? situation : stale(situation));
  const first = policy === 'single-mode' ? inSingleMode(steered(Infinity)) : steered(Infinity);
  const { progress } = await replanAsNewsComes(
    policy === 'fixed' ? toTheEnd(start) : start,
    [],
    first,
    new VersionLog(),
    -Infinity,
  );
  return { situation: { ...situation, progress }, plannerSetup: steered(0) };
}

/** The history as it stands at the fork, as far as that takes no planning. */
export function sketchAtFork(history: History): Situation {
  const { forkAt, tidings } = history;
  if (forkAt === undefined) return history;
  const before = history.progress ? [] : tidings.filter(({ heard }) => heard < forkAt);
  const situation = {
    scenario: history.scenario,
    news: [...history.news, ...before.map(({ event }) => event)],
    progress: { ...operationOf(history).progress, clock: forkAt },
    tidings: tidings.filter((heardEvent) => !before.includes(heardEvent)),
  };
  // Nobody is there to confirm a what-if's dispatches.
  const free = invented(situation, 'no approval', forkAt, 'lifeline.approval.changed', { required: false });
  return operationOf(situation).conditions.approval
    ? { ...situation, news: [...situation.news, free.event] }
    : situation;
}

/** Lives up to the fork. It takes the experiment's own seed, so that every run forks from the same state. */
export async function atFork(history: History, { effort, seed }: Experiment): Promise<Situation> {
  const sketch = sketchAtFork(history);
  if (history.forkAt === undefined) return sketch;
  const before = history.tidings.filter((heardEvent) => !sketch.tidings.includes(heardEvent));
  const plannerSetup = validatorFor(effort, seed, history.progress ? 0 : 1);
  const start = operationOf(history.progress ? { ...sketch, progress: history.progress } : history);
  const { progress } = await replanAsNewsComes(start, before, plannerSetup, new VersionLog(), history.forkAt);
  return { ...sketch, progress: { ...progress, clock: nowIn(sketch) } };
}

function stale(situation: Situation): Situation {
  return { ...situation, progress: withProgress(operationOf(situation), { stale: true }).progress };
}

/** A pin fixes cargo's way whatever its mode. */
function withoutPins(situation: Situation): Situation {
  const gone = new Set(situation.progress?.departed.map(({ dispatch }) => dispatch.id));
  const isPin = ({ type, data }: LifelineEvent) =>
    /\.(pinned|confirmed|added)$/.test(type) && !!data && 'dispatch' in data && !gone.has(data.dispatch);
  return { ...situation, news: situation.news.filter((event) => !isPin(event)) };
}

/** `longSolves` is how many of its first solves get a first plan's effort. With threats, one plan takes several. */
function validatorFor(effort: number, seed: number, longSolves: number): PlannerSetup {
  return {
    options: { seconds: Infinity, effort },
    planner: {
      plan: (problem) => planHere(problem, { effort: effort * (longSolves-- > 0 ? FIRST_PLAN_FACTOR : 1), seed }),
      repair: (problem) => new Planner().repair(problem),
    },
  };
}

/** Only the planner sees the new priorities. Outcomes are weighed by the old ones, so that they can be compared. */
function withPriorities(plannerSetup: PlannerSetup, factors: Map<string, number>): PlannerSetup {
  if (!factors.size) return plannerSetup;
  return posing(plannerSetup, (problem) => {
    const { conditions } = problem;
    const demands = conditions.scenario.demands.map((demand) => {
      return { ...demand, priority: (demand.priority ?? 1) * (factors.get(demand.id) ?? 1) };
    });
    return { ...problem, conditions: { ...conditions, scenario: { ...conditions.scenario, demands } } };
  });
}
