import { DEFAULT_ORDER, type Measure, type Measures, type Plan } from '#domain';
import { type Budget, paretoFront, type Reached, thinned, undominated } from '#optimize';
import type { Candidate, Shortlist } from './shortlist.js';
import { evenWeights, weighted } from './steer.js';
import { TradeSpace } from './trade-space.js';

export interface FrontRequest {
  between: [Measure, Measure];
  points: number;
  /** Measures that are held at their least along the whole front, in this order. */
  hold?: Measure[];
}

export interface PlanFront {
  between: [Measure, Measure];
  held: Measure[];
  points: Pick<Plan, 'status' | 'measures' | 'indicators' | 'dispatches' | 'deliveries' | 'served'>[];
}

const [SEARCH_SHARE, MOST_SECONDS_A_SEARCH] = [0.5, 1.5];
const WEIGHT_OF_HELD = 1e5;

/** Finds plans of which none is beaten in both of two measures, and reports them each time that there are more. */
export async function traceFront(
  shortlist: Shortlist,
  request: FrontRequest,
  { seed, budget, onProgress }: { seed: number; budget: Budget; onProgress: (front: PlanFront) => void },
): Promise<void> {
  const front = new KnownFront(shortlist, request);
  const reportSoFar = () => onProgress(front.checked());
  reportSoFar();
  if (!shortlist.isTiny) await searchCorners(shortlist, front, shortlist.searchPart(budget, SEARCH_SHARE), reportSoFar);
  const space = await TradeSpace.open(shortlist, seed, budget);
  if (!space) return;
  const report = (solutions: Reached[]) => {
    for (const { values, proven } of solutions) {
      const plan = space.planOf(values);
      if (plan && proven) front.proven.push(plan.measures);
    }
    reportSoFar();
  };
  const { between, points, held: first, tieBreaks } = front;
  const solving = { minimise: space.minimise, budget, starts: space.startsFrom(front.plans, budget), tieBreaks };
  paretoFront(space.problem, { ...solving, between, points, first, onProgress: report });
}

/**
 * The search is much quicker than HiGHS, but knows only orders and weighted sums. It finds the two ends, and then looks
 * under the line between the neighbours that are furthest apart. Plans above such a line are left to HiGHS.
 */
async function searchCorners(
  shortlist: Shortlist,
  front: KnownFront,
  budget: Budget,
  onFound: () => void,
): Promise<void> {
  const { between, held, points } = front;
  const [x, y] = between;
  const share = (round: number) => budget.share(1 / (points + 1 - round), MOST_SECONDS_A_SEARCH);
  for (const [round, order] of [between, between.toReversed()].entries())
    await shortlist.search(share(round), { method: 'lexicographic', order: [...held, ...order] });
  onFound();
  const tried = new Set<Candidate>();
  for (let round = 2; round <= points && !budget.exhausted; round++) {
    const known = front.plans;
    const gaps = known.slice(1).map(({ measures }, index) => {
      const left = known[index];
      return { left, width: measures[x] - left.measures[x], height: left.measures[y] - measures[y] };
    });
    const widest = gaps
      .filter(({ left }) => !tried.has(left))
      .sort((a, b) => a.width * a.height - b.width * b.height)
      .pop();
    if (!widest) return;
    const weights = evenWeights(shortlist, [...held, ...between]);
    weights[y] = (weights[x] * widest.width) / widest.height;
    for (const measure of held) weights[measure] *= WEIGHT_OF_HELD;
    const found = await shortlist.search(share(round), weighted(weights));
    if (!found || !front.plans.includes(found)) tried.add(widest.left);
    else onFound();
  }
}

/** The front, with a plan from elsewhere in place of the points that it beats. */
export function frontWith(front: PlanFront, plan: Plan): PlanFront {
  const { between, held, points } = front;
  const own = pointOf(plan, false);
  const merged = undominated([...points, own], ({ measures }) => [measures[between[0]], measures[between[1]]]);
  const keepsHeld = held.every((name) => points.every(({ measures }) => plan.measures[name] <= measures[name]));
  return keepsHeld && merged.length <= points.length ? { ...front, points: merged } : front;
}

function pointOf(
  { measures, indicators, dispatches, deliveries, served }: Plan,
  proven: boolean,
): PlanFront['points'][number] {
  return { status: proven ? 'optimal' : 'feasible', measures, indicators, dispatches, deliveries, served };
}

const isSame = (a: number, b: number) => Math.abs(a - b) <= 1e-4 + 1e-7 * Math.abs(b);

/** The front among the plans on a shortlist. */
class KnownFront {
  readonly between: [Measure, Measure];
  readonly points: number;
  readonly held: Measure[];
  readonly tieBreaks: Measure[];
  /** The measures of plans that no plan at all can beat. */
  readonly proven: Measures[] = [];

  constructor(
    private readonly shortlist: Shortlist,
    { between, points, hold }: FrontRequest,
  ) {
    [this.between, this.points] = [between, points];
    // Sending nothing costs nothing and emits nothing, so service comes first unless it is what is traded.
    this.held = hold ?? (between.some((name) => name === 'unmet' || name === 'lateness') ? [] : ['unmet']);
    this.tieBreaks = DEFAULT_ORDER.filter((name) => ![...this.held, ...between].includes(name));
  }

  get plans(): Candidate[] {
    const { shortlist, held, tieBreaks, points } = this;
    const least = shortlist.bestBy((measures) => [...held.map((name) => measures[name]), 0]).measures;
    const inOrder = shortlist.plans
      .filter(({ measures }) => held.every((name) => isSame(measures[name], least[name])))
      .sort((a, b) => tieBreaks.map((name) => a.measures[name] - b.measures[name]).find(Boolean) ?? 0);
    return thinned(undominated(inOrder, this.positionOf), points, this.positionOf, this.isProven);
  }

  checked(): PlanFront {
    const points = this.plans.map((plan) => pointOf(this.shortlist.checked(plan), this.isProven(plan)));
    return { between: this.between, held: this.held, points: undominated(points, this.positionOf) };
  }

  private readonly positionOf = ({ measures }: Pick<Plan, 'measures'>): [number, number] => [
    measures[this.between[0]],
    measures[this.between[1]],
  ];

  private readonly isProven = ({ measures }: Candidate) =>
    this.proven.some((proof) => [...this.held, ...this.between].every((name) => isSame(measures[name], proof[name])));
}
