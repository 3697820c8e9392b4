import type { Measures, Objective } from '#domain';
import { Budget, type Random } from '#optimize';
import type { Share, Shipment } from '../network/types.js';
import { Ranking, type Tally } from '../objective/ranking.js';
import { draftOf } from '../output/draft.js';
import type { Problem } from '../problem.js';
import { load } from '../solution/fitting.js';
import { shipmentsOf } from '../solution/flows.js';
import { ExactModel } from '../solvers/exact/exact-model.js';
import { wholeScope } from '../solvers/exact/scopes.js';
import { hastened } from '../solvers/lns/hastening.js';
import { planAfresh } from '../strategy/afresh.js';
import { revise } from '../strategy/revise.js';
import { Search } from '../strategy/search.js';
import { ALWAYS_EXACT_DEPARTURES, exactDeparturesIn } from '../strategy/sizes.js';
import { INSERTION } from '../strategy/starts.js';
import { type Candidate, measured, Shortlist, type WholeModel } from './shortlist.js';

// These problems are small, so insertion never needs all of this.
const INSERTION_EFFORT = 100;

/** The shortlist of a problem with only shuttles and hired fleets. */
export class ShuttleShortlist extends Shortlist {
  readonly settled: Measures;
  readonly damaged: boolean;
  private readonly main: Search;

  /** Begins with quick insertions, with the previous plan as it is, and with sending nothing. */
  constructor(problem: Problem, random: Random) {
    super(problem);
    const { ranking } = this;
    const overtime = Budget.of({ effort: INSERTION_EFFORT });
    const { solution } = (this.main = new Search(ranking, { random, overtime }));
    this.damaged = this.main.resume(overtime).damaged;
    this.main.complete();
    const whole = this.checked({ draft: () => draftOf(ranking.network, solution.bookings, ranking.strict) }).measures;
    this.settled = measured((measure) => whole[measure] - solution.measures[measure]);
    this.take();
    this.add(shipmentsOf(ranking.network, ranking.changes.previous));
    this.add([]);
  }

  get isTiny(): boolean {
    return this.ranking.network.departureCount <= ALWAYS_EXACT_DEPARTURES;
  }

  suitsHighs(seconds: number): boolean {
    return this.ranking.network.departureCount <= exactDeparturesIn(seconds);
  }

  async search(budget: Budget, objective?: Objective): Promise<Candidate | undefined> {
    const search = new Search(new Ranking(this.ranking.network, objective), this.main.options);
    if (search.resume(search.options.overtime).isRevision) revise(search, budget, false);
    else await planAfresh(search, budget, INSERTION, 2);
    return this.add(search.incumbent.bookings).at(0);
  }

  wholeModel(): WholeModel {
    const exact = new ExactModel(this.ranking, wholeScope(this.ranking.network));
    return {
      exact,
      add: (values, measures) => this.add(exact.shipmentsIn(values), { shares: exact.sharesIn(values), measures }),
    };
  }

  /** Adds the plans that can be made of some shipments, and returns them. */
  private add(shipments: readonly Shipment[], served?: { shares: Share[]; measures: Measures }): Candidate[] {
    const { solution } = this.main;
    const known = this.plans.length;
    const fits = load(solution, shipments);
    const measures = this.measures();
    const isValid = solution.valid;
    if (isValid) this.take();
    if (!fits) {
      this.main.offer(shipments);
      if (solution.valid) this.take();
    } else if (isValid && served && served.measures.unmet < measures.unmet - 1e-4) {
      // A solution hands out items for the least lateness, which can leave a more urgent demand unmet.
      const { lateness, unmet } = served.measures;
      const draft = () => draftOf(this.ranking.network, shipments, this.ranking.strict, served);
      this.plans.push(this.candidateOf(shipments, { ...measures, lateness, unmet }, draft));
    }

    return this.plans.slice(known);
  }

  private candidateOf(shipments: readonly Shipment[], measures: Tally, draft: Candidate['draft']): Candidate {
    const keys = shipments.flatMap(({ legs }) => legs.map((leg) => this.ranking.network.keyOf(leg)));
    return { shipments, keys, measures, draft };
  }

  private take(): void {
    this.main.incumbent.take();
    this.main.keepUnneededCargo();
    const [{ ranking }, { bookings }] = [this, this.main.incumbent];
    const draft = () => draftOf(ranking.network, hastened(ranking, bookings).bookings, ranking.strict);
    this.plans.push(this.candidateOf(bookings, this.measures(), draft));
  }

  private measures(): Tally {
    const { measures } = this.main.solution;
    return { ...measures, ...measured((measure) => measures[measure] + this.settled[measure]) };
  }
}
