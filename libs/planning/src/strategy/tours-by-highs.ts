import { groupBy, sumOf } from '#collections';
import { isRouted } from '#domain';
import { type Budget, type Highs, loadHighs, plainMinimiser } from '#optimize';
import type { Network } from '../network/network.js';
import type { Lane } from '../network/types.js';
import { type Ranking, weigh } from '../objective/ranking.js';
import { isSettled, PROVEN_GAP } from '../objective/standing.js';
import type { SolveJob } from '../report.js';
import type { RoutedPlan } from '../solution/routed-plan.js';
import { TourModel } from '../solvers/exact/tour-model.js';
import { TourScopes } from '../solvers/exact/tour-scopes.js';

// The variables of a relaxation that HiGHS solves at once; and those that it can bound in a second, and in any time.
const VARIABLES = { small: 1000, perSecond: 3000, most: 60_000 };
// The periods with departures that the second relaxation is exact for. Each later one has twice as many.
const FIRST_EXACT_PERIODS = 6;
const SHARES = { small: 0.75, larger: 0.1, earlierStage: 0.6, firstRelaxation: 0.5, suggestedLanes: 0.2, solving: 0.9 };

/** The part of a solve's time that is kept for HiGHS. It gets the rest too, if the search stalls. */
export function highsShare(job: SolveJob, network: Network, isBrief: boolean, seconds: number): number {
  const { thread, path, frugal, without } = job;
  if (thread || path === 'search' || without?.includes('highs-model') || !canBeStated(network)) return 0;
  if (path === 'exact') return SHARES.small;
  if (frugal && seconds < 1) return 0;
  const size = untimedVariables(network);
  if (size <= VARIABLES.small) return SHARES.small;
  return !isBrief && size <= mostVariables(SHARES.larger * seconds) ? SHARES.larger : 0;
}

/** The model knows no vehicle that is under way or out of service, and no dispatcher's order. */
export function canBeStated({ catalog, vehicles }: Network): boolean {
  const { orders, fleetChanges } = catalog.problem.conditions;
  const changes = catalog.scenario.fleets.filter(isRouted).some(({ id }) => fleetChanges.get(id)?.length);
  return !orders.size && !changes && !vehicles.some(({ position }) => position);
}

/** About how large the first relaxation is. */
function untimedVariables({ catalog, allLanes, sites, unitCount }: Network): number {
  const fleets = groupBy(catalog.scenario.fleets.filter(isRouted), ({ vehicleType }) => vehicleType);
  return sumOf(allLanes, ({ routed, rig }) =>
    routed ? (fleets.get(rig.vehicleType.id)?.length ?? 0) * (sites.length + unitCount) : unitCount,
  );
}

/** Bounds each stage of the objective, and looks for plans that are better than one. */
export async function solveToursExactly(
  ranking: Ranking,
  start: RoutedPlan,
  budget: Budget,
  onBetter: (plan: RoutedPlan) => void,
): Promise<{ plan?: RoutedPlan; bounds: number[] }> {
  const refinement = new Refinement(await loadHighs(), ranking, start, onBetter);
  const last = ranking.stages.length - 1;
  for (let stage = 0; stage <= last; stage++)
    refinement.settle(stage, budget.share(stage < last ? SHARES.earlierStage : 1));
  return { plan: refinement.best === start ? undefined : refinement.best, bounds: refinement.bounds };
}

const mostVariables = (seconds: number) => Math.min(VARIABLES.most, VARIABLES.perSecond * seconds);

/**
 * Vehicles that can leave at any of many times make the whole model slow to prove. So it is first solved with no clock
 * at all, and then with a clock for a longer and longer beginning, until its bound meets the best plan.
 */
class Refinement {
  readonly bounds: number[];
  private readonly scopes: TourScopes;

  constructor(
    private readonly highs: Highs,
    private readonly ranking: Ranking,
    public best: RoutedPlan,
    private readonly onBetter: (plan: RoutedPlan) => void,
  ) {
    this.bounds = ranking.stages.map(() => 0);
    this.scopes = new TourScopes(ranking.network);
  }

  settle(stage: number, budget: Budget): void {
    const { scopes, ranking } = this;
    const tried = new Set<string>();
    for (let count = 0; !this.isDone(stage, budget); count = 2 * count || FIRST_EXACT_PERIODS) {
      const scope = scopes.exactUntil(count && scopes.periodAfter(count), this.mostLegs(budget));
      if (!scope) return;
      const model = new TourModel(ranking, scope);
      const found = this.minimise(model, stage, budget.share(count ? SHARES.solving : SHARES.firstRelaxation));
      if (!count || scopes.hasAllVehicles)
        this.bounds[stage] = Math.max(this.bounds[stage], Math.min(found.bound ?? 0, this.valueOf(stage)));
      if (!scope.untimed) return 'values' in found ? this.offer(model, found.values, budget) : undefined;
      if (!('values' in found) || this.isDone(stage, budget)) continue;
      const lanes = model.lanesIn(found.values);
      const key = Array.from(lanes, ({ index }) => index)
        .sort()
        .join();
      if (!tried.has(key)) this.planOn(lanes, stage, budget.share(SHARES.suggestedLanes));
      tried.add(key);
    }
  }

  /** The lanes that a relaxation drives are few, and often those of a best plan. */
  private planOn(lanes: ReadonlySet<Lane>, stage: number, budget: Budget): void {
    const scope = this.scopes.timed(this.ranking.network.periods, this.mostLegs(budget), lanes);
    if (!scope) return;
    const model = new TourModel(this.ranking, scope);
    const found = this.minimise(model, stage, budget.share(SHARES.solving));
    if ('values' in found) this.offer(model, found.values, budget);
  }

  private minimise(model: TourModel, stage: number, budget: Budget) {
    const isLast = stage === this.bounds.length - 1;
    const minimise = plainMinimiser(this.highs, {
      objective_bound: this.valueOf(stage) * (1 + 1e-6) + 1e-4,
      // Where the model holds real plans, one that meets the bound is best.
      ...(model.isTimed && { objective_target: this.bounds[stage] + 1e-6 }),
    });
    return minimise({
      model: model.noWorseThan(this.best.measures, stage),
      sum: model.weighted(this.ranking.stages[stage]),
      relativeGap: isLast ? PROVEN_GAP / 2 : 1e-9,
      roundedLast: [],
      budget,
      lastChance: budget,
      onProgress: () => undefined,
    });
  }

  private offer(model: TourModel, values: Float64Array, budget: Budget): void {
    const { changes, network } = this.ranking;
    // The model knows nothing of the price of changing an earlier plan.
    if (network.catalog.problem.previous.dispatches.length && changes.prices.some(Boolean)) return;
    const plan = model.planIn(model.tidied(this.highs, values, budget));
    if (plan && this.ranking.compare(plan.measures, this.best.measures) < 0) this.onBetter((this.best = plan));
  }

  private isDone(stage: number, budget: Budget): boolean {
    const values = this.bounds.map((_, each) => this.valueOf(each));
    return budget.exhausted || isSettled({ values, bounds: this.bounds }, stage);
  }

  private valueOf(stage: number): number {
    return weigh(this.ranking.stages[stage], this.best.measures);
  }

  private mostLegs({ secondsLeft }: Budget): number {
    return mostVariables(Math.max(1, secondsLeft)) / (1 + this.ranking.network.unitCount);
  }
}
