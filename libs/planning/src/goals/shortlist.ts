import { MEASURES, type Measures, type Objective, type Plan } from '#domain';
import type { Budget, Random } from '#optimize';
import { Board } from '../board/board.js';
import { shipmentsOf } from '../board/flows.js';
import { reload } from '../board/reload.js';
import { Incumbent } from '../incumbent.js';
import { Network } from '../network/network.js';
import type { Share, Shipment } from '../network/types.js';
import { type Draft, draftOf } from '../output/draft.js';
import { pricePlan } from '../priced-plan.js';
import type { Problem } from '../problem.js';
import type { Tally } from '../ranking.js';
import { firstPlan } from '../search/first-plan.js';
import { keepUnneededCargo, offer } from '../search/offer.js';
import { search } from '../search/search.js';
import { isBetter } from '../standing.js';
import type { Task } from '../task.js';
import { ALWAYS_EXACT_ARCS, exactArcsIn } from './size.js';

/** A valid plan, with the measures of the whole operation, its past included. */
export interface Candidate {
  shipments: Shipment[];
  /** Who gets the delivered items, where that is not the board's choice. */
  shares?: Share[];
  measures: Tally;
}

/** The valid plans that are known for a problem. No one price ranks them, so a method picks among all of them. */
export class Shortlist {
  readonly board: Board;
  readonly plans: Candidate[] = [];
  /** What the past, and the trips that pins have fixed, add to the board's measures. */
  readonly settled: Measures;
  /** Whether news has made a part of the previous plan impossible. */
  readonly damaged: boolean;
  private readonly task: Task;

  /** Begins with quick insertions, with the previous plan as it is, and with sending nothing. */
  constructor(
    private readonly problem: Problem,
    random: Random,
    private readonly budget: Budget,
  ) {
    const board = (this.board = new Board(new Network(problem)));
    this.damaged = firstPlan(board, budget.share(0.2, 0.05)).damaged;
    this.task = { board, incumbent: new Incumbent(board, () => undefined), random, lane: 0 };
    const whole = this.checked({ shipments: board.shipments() }).measures;
    this.settled = measured((measure) => whole[measure] - board.measures[measure]);
    this.take();
    board.replaceWith([]);
    this.add(shipmentsOf(board.network, board.upheaval.previous, board.lotLeft));
    this.add([]);
  }

  /** Whether HiGHS needs no help from the search. */
  get isTiny(): boolean {
    return this.board.network.arcs.length <= ALWAYS_EXACT_ARCS;
  }

  /** The search's part of a budget: a share of it, or all where the rest would be too little for HiGHS. */
  searchPart(budget: Budget, share: number): Budget {
    return budget.share(this.suitsHighs(budget.secondsLeft * (1 - share)) ? share : 1);
  }

  suitsHighs(seconds: number): boolean {
    return this.board.network.arcs.length <= exactArcsIn(seconds);
  }

  /** Adds what the search finds under one of the objectives that it knows. */
  async search(budget: Budget, objective?: Objective): Promise<Candidate | undefined> {
    const board = new Board(this.board.network, objective);
    firstPlan(board, budget.share(0.1));
    const incumbent = new Incumbent(board, () => undefined);
    if (!incumbent.proven) await search({ ...this.task, board, incumbent }, budget, 'whole');
    return this.add(incumbent.shipments).at(0);
  }

  /** Adds the plans that can be made of some shipments, and returns them. */
  add(shipments: readonly Shipment[], served?: { shares: Share[]; measures: Measures }): Candidate[] {
    const { board } = this;
    const known = this.plans.length;
    board.replaceWith([]);
    reload(board, shipments, 0);
    const [loaded, measures] = [board.shipments(), this.measures()];
    const isValid = board.valid;
    if (isValid) this.take();
    if (unitsIn(loaded) < unitsIn(shipments)) {
      offer(this.task, shipments, this.budget);
      if (board.valid) this.take();
    } else if (isValid && served && served.measures.unmet < measures.unmet - 1e-4) {
      // The board hands out items for the least lateness, which can leave a more urgent demand unmet.
      const { lateness, unmet } = served.measures;
      this.plans.push({ shipments: loaded, shares: served.shares, measures: { ...measures, lateness, unmet } });
    }
    board.commit();
    return this.plans.slice(known);
  }

  /** The plan that comes first by a list of figures, with the price of its changes added to the last. */
  bestBy(figuresOf: (measures: Measures) => number[]): Candidate {
    const ranked = this.plans.map((plan) => ({
      plan,
      values: figuresOf(plan.measures),
      bounds: [],
      upheaval: plan.measures.upheaval,
    }));
    return ranked.reduce((best, other) => (isBetter(other, best) ? other : best)).plan;
  }

  draftOf({ shipments, shares }: Omit<Candidate, 'measures'>): Draft {
    return draftOf(this.board.network, shipments, this.board.ranking.strict, shares);
  }

  /** With the checker's figures. */
  checked(plan: Omit<Candidate, 'measures'>): Plan {
    const solver = { path: 'repair', stopped: 'stalled' } as const;
    return pricePlan(this.problem, { draft: this.draftOf(plan), solver, gap: 0 }, 0).plan;
  }

  private take(): void {
    const incumbent = new Incumbent(this.board, () => undefined);
    keepUnneededCargo({ ...this.task, incumbent }, this.budget);
    this.plans.push({ shipments: incumbent.shipments, measures: this.measures() });
  }

  private measures(): Tally {
    const { measures } = this.board;
    return { ...measures, ...measured((measure) => measures[measure] + this.settled[measure]) };
  }
}

const unitsIn = (shipments: readonly Shipment[]) => shipments.reduce((units, { quantity }) => units + quantity, 0);

export function measured(valueOf: (measure: keyof Measures) => number): Measures {
  return Object.fromEntries(MEASURES.map((measure) => [measure, valueOf(measure)])) as Measures;
}
