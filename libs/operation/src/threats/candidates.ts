import { sumOf } from '#collections';
import { type Dispatch, type Measures, sameLoad } from '#domain';
import { departureKey, type Planner, type PlanOptions, type PricedPlan } from '#planning';
import { type Operation, problemOf } from '../operation.js';
import { type Expectation, expectationOf, isBetter } from './expectation.js';
import { type Forecast, isTimeUncertain, levelsOf, onsetsOf, type Outcome, outcomesOf } from './forecast.js';
import { precautionAgainst } from './precaution.js';
import { isExposed, startingFrom } from './simulation.js';

export type Solvers = Pick<Planner, 'plan' | 'repair'>;

// Of the time that is left for a precaution, what its searches get. Judging it takes the rest.
const SEARCH_SHARE = 0.7;
const LEAST_SECONDS = 0.05;
// How far into its span a precaution expects a closure. The first is tried for every level, the second for the best.
const [EARLY, LATE] = [0.2, 0.65];
// As in the solvers, a change costs this share of a mean dispatch.
const SHARE_OF_A_DISPATCH = 0.1;
// With no time to compare plans, threats that are at least this likely are taken for sure.
const LIKELY = 0.5;

export interface Choice {
  /** None where the plain plan is best. */
  precaution?: PricedPlan;
  /** The mean measures of the plain plan and of the chosen one, unless time ran out before they were known. */
  expected?: Record<'plain' | 'chosen', Measures>;
}

interface Judged extends Expectation {
  priced: PricedPlan;
  changes: number;
}

/** Makes plans against ever more of the threats, and judges each by the same outcomes. */
export class Candidates {
  private readonly outcomes: Outcome[];

  constructor(
    private readonly start: Operation,
    private readonly forecasts: Forecast[],
    private readonly planner: Solvers,
    private readonly options: PlanOptions,
    private readonly deadline: number,
  ) {
    this.outcomes = outcomesOf(forecasts);
  }

  async choose(plain: PricedPlan): Promise<Choice> {
    const { start, planner } = this;
    const problem = problemOf(start);
    const whole = plain.outlook ? planner.repair(startingFrom(problem, plain)) : plain;
    const levels = levelsOf(this.forecasts)
      .map(({ forecasts }) => forecasts)
      .filter((feared) => isExposed(start, whole.future.dispatches, onsetsOf(feared, 0)));
    if (!levels.length) return {};
    const likely = levels.findLast((feared) => feared.every(({ chance }) => chance >= LIKELY));
    const queue = [...new Set([likely ?? levels[0], ...levels])].map((feared) => ({ feared, share: EARLY }));
    const tries = queue.length + Number(isTimeUncertain(this.forecasts));

    let precaution = await this.precaution(queue[0].feared, EARLY, tries);
    const differs = precaution && changesBetween(whole.future.dispatches, precaution.future.dispatches) > 0;
    const unjudged = likely && differs ? { precaution } : {};
    const baseline = await this.judge(whole);
    if (!baseline) return unjudged;
    let [best, bestMade]: [Judged, (Judged & { feared: Forecast[] })?] = [baseline];
    const offer = (judged: Judged | undefined) => {
      if (judged && this.beats(judged, best)) best = judged;
    };
    for (let turn = 0; turn < queue.length; turn++) {
      const { feared, share } = queue[turn];
      if (turn && !this.inTime()) break;
      if (turn) precaution = await this.precaution(feared, share, tries - turn);
      const judged = precaution && (await this.judge(precaution));
      if (!turn && precaution && !judged) return unjudged;
      offer(judged);
      if (judged && (!bestMade || this.beats(judged, bestMade))) bestMade = { ...judged, feared };
      if (turn === queue.length - 1 && share === EARLY && bestMade && isTimeUncertain(bestMade.feared))
        queue.push({ feared: bestMade.feared, share: LATE });
    }
    // The plan in force may hold precautions that the plain search has undone.
    if (problem.previous.dispatches.length && this.inTime()) offer(await this.judge(planner.repair(problem)));
    return {
      precaution: best === baseline ? undefined : best.priced,
      expected: { plain: baseline.measures, chosen: best.measures },
    };
  }

  private readonly inTime = () => Date.now() < this.deadline;

  /** It takes one of `tries` equal parts of the time that is left. */
  private async precaution(feared: Forecast[], share: number, tries: number): Promise<PricedPlan | undefined> {
    const { planner, options } = this;
    const seconds = (SEARCH_SHARE * (this.deadline - Date.now())) / 1000 / tries;
    try {
      return await precautionAgainst(this.start, onsetsOf(feared, share), {
        plan: (problem, part) =>
          planner.plan(problem, {
            ...options,
            seconds: Math.max(LEAST_SECONDS, Math.min(options.seconds, part * seconds)),
            repairFirst: false,
            onProgress: undefined,
          }),
        repair: (problem) => planner.repair(problem),
      });
    } catch (error) {
      // The plain plan is still there to publish, if somebody will hear of the failure.
      if (options.signal?.aborted || !options.onFailure) throw error;
      options.onFailure(error);
      return undefined;
    }
  }

  private async judge(priced: PricedPlan): Promise<Judged | undefined> {
    const { start, outcomes, planner, inTime, options } = this;
    const expectation = await expectationOf(start, priced, outcomes, { repair: (one) => planner.repair(one), inTime });
    options.signal?.throwIfAborted();
    const changes = changesBetween(start.progress.future.dispatches, priced.future.dispatches);
    return expectation && { ...expectation, priced, changes };
  }

  private beats(challenger: Judged, holder: Judged): boolean {
    const { scenario } = this.start.conditions;
    const { objective, stability } = scenario;
    const { measures, dispatches } = holder.priced.plan;
    const mean = (SHARE_OF_A_DISPATCH * measures.cost) / Math.max(1, dispatches.length);
    const weight = objective?.method === 'weighted' ? (objective.weights.cost ?? 0) : 1;
    const price = stability?.pricePerChange ?? weight * mean;
    return isBetter(challenger, holder, price * (challenger.changes - holder.changes));
  }
}

/** How many departures are added, altered or cancelled. A first plan changes nothing. */
function changesBetween(earlier: readonly Dispatch[], later: readonly Dispatch[]): number {
  if (!earlier.length) return 0;
  const loads = new Map(earlier.map((dispatch) => [departureKey(dispatch), dispatch.load]));
  const kept = later.filter((dispatch) => loads.has(departureKey(dispatch)));
  const altered = sumOf(kept, (dispatch) => Number(!sameLoad(dispatch.load, loads.get(departureKey(dispatch)) ?? {})));
  return earlier.length + later.length - 2 * kept.length + altered;
}
