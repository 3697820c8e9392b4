import { type Budget, loadHighs } from '#optimize';
import { shipmentsOf } from '../board/flows.js';
import { solveOn } from '../exact/solve-exactly.js';
import type { Arc, Shipment } from '../network/types.js';
import type { Task } from '../task.js';
import { anneal, type Course } from './annealing/anneal.js';
import { loadYard } from './annealing/transfer.js';
import { Yard } from './annealing/yard.js';
import { improveWithHighs } from './neighbourhoods.js';
import { offer } from './offer.js';
import { type Outline, outline } from './outline.js';
import { polish } from './polish.js';

// Longer annealing than this, for each dispatch, gains less than starting again.
const ROUNDS_PER_DISPATCH = 15;
// A revision's rounds are as long as for a plan of so many dispatches: the moves go where the plan changes.
const REVISION = { rounds: 120, dispatches: 260 };
// A smaller plan is annealed many times over, and so can afford to melt.
const MELTING = { dispatches: 250, mostHeat: 12 };
// Putting the result on the board and drafting it must fit in what is left.
const FINISHING_SECONDS_PER_ARC = 9e-6;
const ATTEMPTS_PER_TURN = 5;
// How many turns may pass without a gain: this many, or fewer where there are few arcs to choose from.
const PATIENCE = 4;
const ARCS_PER_TURN = 50;
// HiGHS can recombine plans that have this few arcs among them.
const MOST_RECOMBINED_ARCS = 150;
const SHORTEST_HIGHS_SECONDS = 0.2;

/** The search is a whole solve, or gives the MILP its start, or runs beside the MILP for as long as that does. */
type Role = 'whole' | 'start' | 'rival';

/** The large-scale path: an outline, then in turns annealing from it, and HiGHS improving the best plan so far. */
export async function search(task: Task, budget: Budget, role: Role): Promise<void> {
  const { board, incumbent } = task;
  const sketch = outline(task, budget);
  const given = budget.secondsLeft;
  attempt(task, sketch, budget);
  if (sketch.isRevision) return;

  // An annealing that is much shorter than the first will not beat it.
  const shortest = (given - budget.secondsLeft) / 2;
  const patience = role === 'rival' ? Infinity : Math.min(PATIENCE, board.network.arcs.length / ARCS_PER_TURN);
  for (let turn = 1, fruitless = 0; fruitless < patience && !incumbent.proven && !budget.exhausted; turn++) {
    const before = incumbent.measures;
    const others: Shipment[] = [];
    for (let tried = 0; tried < ATTEMPTS_PER_TURN && !incumbent.proven && budget.secondsLeft > shortest; tried++)
      others.push(...attempt(task, sketch, budget));
    if (!others.length && budget.secondsLeft <= SHORTEST_HIGHS_SECONDS) return;
    if (role !== 'start' && !incumbent.proven && budget.secondsLeft > SHORTEST_HIGHS_SECONDS)
      await callHighs(task, sketch, others, budget.share(1, turn * Math.max(0.3, shortest)));
    fruitless = incumbent.measures === before ? fruitless + 1 : 0;
  }
}

/** Anneals from the outline and polishes the result, which it returns, whether or not it is the best so far. */
function attempt(task: Task, { guide, start, isRevision }: Outline, budget: Budget): Shipment[] {
  const { board, incumbent, random } = task;
  const yard = new Yard(guide);
  loadYard(yard, start);
  const reserve = Math.min(0.25, 0.02 + (FINISHING_SECONDS_PER_ARC * board.network.arcs.length) / budget.secondsLeft);
  const flows = anneal(yard, random, budget.share(1 - reserve), courseFor(yard.loaded.length, isRevision));
  const supply = board.network.lots.map(({ quantity }) => quantity);
  offer(task, shipmentsOf(board.network, flows, supply), budget);
  polish(board, guide.tolls, random, budget.share(0.8, isRevision ? 0.03 : 0.1));
  incumbent.consider();
  return board.shipments();
}

function courseFor(dispatches: number, isRevision: boolean): Course {
  const rounds = ROUNDS_PER_DISPATCH * (dispatches + 5);
  if (!isRevision) return { rounds, heat: Math.min(MELTING.mostHeat, Math.max(1, MELTING.dispatches / dispatches)) };
  return { rounds: Math.min(rounds, REVISION.rounds), longest: Math.min(2, REVISION.dispatches / dispatches) };
}

async function callHighs(task: Task, { guide }: Outline, others: Shipment[], budget: Budget): Promise<void> {
  const { board, incumbent, random } = task;
  const arcs = new Set<Arc>([...incumbent.shipments, ...others].flatMap(({ route }) => route.arcs));
  if (arcs.size <= MOST_RECOMBINED_ARCS) {
    await solveOn(
      task,
      [...arcs].sort((a, b) => a.index - b.index),
      budget,
    );
    return;
  }
  incumbent.restore();
  improveWithHighs(board, await loadHighs(), guide.arcs, random, budget);
  incumbent.consider();
}
