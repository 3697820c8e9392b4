import type { Budget } from '#optimize';
import { type Flows, flowsOf } from '../board/flows.js';
import { sumOf } from '../collections.js';
import type { Task } from '../task.js';
import { Guide } from './annealing/guide.js';
import { bookLargeVehicles, largeArcs } from './large/book.js';
import { lagrangianBound, primeClaimPrices } from './relaxation/bound.js';
import { Relaxation } from './relaxation/relaxation.js';

/** What the relaxation hands to the annealing. */
export interface Outline {
  guide: Guide;
  start: Flows;
  /** Whether the previous plan covers most of the work, so that a short annealing will do. */
  isRevision: boolean;
}

// A previous plan that moves less than this share of what is now needed is no longer a good start.
const LEAST_COVER = 0.7;
// The most that each step may take of the time that is left.
const RELAXING_SHARE = 0.33;
const BOOKING_SHARE = 0.36;
const FIRST_ROUNDS = 90;
const ROUNDS_PER_STRETCH = 30;
const MOST_STRETCHES = 15;
// Among this few arcs the annealing and the polish can move a ship themselves.
const FEW_ARCS = 1000;

/** Solves the relaxation, proves a bound with it, and decides the large vehicles. */
export function outline(task: Task, budget: Budget): Outline {
  const { board, incumbent, lane } = task;
  const { network } = board;
  const { previous } = board.upheaval;
  board.replaceWith([]);
  const relaxation = new Relaxation(board, budget);
  primeClaimPrices(relaxation);
  const relaxing = budget.share(RELAXING_SHARE);
  relaxation.run(FIRST_ROUNDS, relaxing);
  const isRevision = unitsMoved(previous) > LEAST_COVER * unitsMoved(flowsOf(network, relaxation.shipments()));
  for (let stretches = isRevision ? 0 : MOST_STRETCHES; ; stretches--) {
    const bound = lagrangianBound(relaxation);
    incumbent.proveBlend(bound);
    // The more time is left, the smaller the gap that is worth closing.
    const tolerance = 0.05 * relaxing.progress * relaxing.progress + 5e-4;
    if (!stretches || relaxing.exhausted || bound > (1 - tolerance) * relaxation.value) break;
    relaxation.run(ROUNDS_PER_STRETCH, relaxing);
  }

  const large = network.arcs.length > FEW_ARCS ? largeArcs(network) : [];
  if (large.length) bookLargeVehicles(relaxation, large, previous, lane, budget.share(BOOKING_SHARE));
  const { booked } = relaxation.fares;
  let start = flowsOf(network, relaxation.shipments());
  if (isRevision) {
    const newlyBooked = [...start.loads].filter(([arc]) => booked[arc.index] > 0 && !previous.loads.has(arc));
    start = { loads: new Map([...previous.loads, ...newlyBooked]), opened: previous.opened };
  }
  return { guide: new Guide(relaxation), start, isRevision };
}

function unitsMoved({ loads }: Flows): number {
  return sumOf(loads.values(), (load) => sumOf(load, Number));
}
