import { between } from '#collections';
import type { Budget, Random } from '#optimize';
import type { ArcFlows } from '../time-space.js';
import { ConstraintRepair } from './constraint-repair.js';
import { Moves } from './moves.js';
import { flowsIn } from './transfer.js';
import type { FlowSolution } from './flow-solution.js';

// Temperatures, as shares of what a usual load is worth with the duals, and of what it costs without them.
const HOTTEST = { ofWorth: 0.008, ofCost: 0.05 };
const COLDEST = { ofCost: 0.002 };
const LEARNING = { first: 0.2, last: 1.7, coupling: 0.3 };
const STEPS_PER_LEG = 18;
const MOVES_PER_LOADED_LEG = 3;
const FEWEST_MOVES = 100;
// The prices need about this many rounds to learn, so rounds are cut short where time is.
const FEWEST_ROUNDS = 150;
// The share of a round's moves for broken limits, and for legs that differ from the previous plan.
const REPAIR_SHARE = 0.3;
const CHANGED_SHARE = 0.4;
const MOST_REPAIR_TRIES = 50;
// From this point on, the price of breaking a limit rises so many times over.
const HARDEN_FROM = 0.92;
const HARDENING = 30;

/** How much worse a move may make the plan, at a temperature of 1. */
const ALLOWANCES = Float64Array.from({ length: 1024 }, (_, draw) => -Math.log((draw + 0.5) / 1024));

/** How long to anneal if the budget allows: so many rounds, each at most this share of a full one. */
export interface CoolingSchedule {
  rounds: number;
  longest?: number;
  /** How many times the usual temperature to start at. */
  startTemperature?: number;
}

/** Simulated annealing, in rounds. After each, the limits' prices learn from how it went; at the end they turn hard. */
export function anneal(
  state: FlowSolution,
  random: Random,
  budget: Budget,
  { rounds, longest = 1, startTemperature = 1 }: CoolingSchedule,
): ArcFlows {
  const { balances, margins, costs, legs } = state;
  const moves = new Moves(state, random);
  const repair = new ConstraintRepair(state, moves, random);
  const limited = state.points.all.filter(({ kind }) => kind !== 'outlet');
  const priced = [...legs.ways.keys()].filter((leg) => legs.changePrice[leg] > 0);
  const hottest = startTemperature * Math.min(HOTTEST.ofWorth * costs.loadWorth, HOTTEST.ofCost * costs.loadCost);
  const schedule = budget.share(1);
  for (let round = 0, progress = 0, length = 0.1; legs.ways.length && progress < 1; round++) {
    const temperature = between(hottest, COLDEST.ofCost * costs.loadCost, progress);
    const count = Math.ceil(length * MOVES_PER_LOADED_LEG * state.loaded.length) + FEWEST_MOVES;
    const changed = priced.filter((leg) => legs.differences[leg]);
    tryMoves(moves, random, temperature, count, changed);
    const broken = balances.broken();
    const tries = Math.min(MOST_REPAIR_TRIES, Math.ceil((REPAIR_SHARE * count) / Math.sqrt(length) / broken.length));
    for (const balance of broken) repair.repair(balance, tries);
    budget.spend(moves.ejection.steps * STEPS_PER_LEG + 4 * balances.count);
    moves.ejection.steps = 0;

    const before = progress;
    progress = Math.max(schedule.progress, (round + 1) / rounds);
    const pace = Math.min(0.05, progress - before);
    length = Math.min(longest, Math.max(0.02, length * (pace > 1 / Math.min(FEWEST_ROUNDS, rounds - 1) ? 0.8 : 1.25)));
    const rate = Math.sqrt(pace) * between(LEARNING.first, LEARNING.last, progress * progress);
    balances.learn(rate, LEARNING.coupling * (1 - progress * progress * progress));
    if (progress > HARDEN_FROM)
      balances.harden(between(1, HARDENING, (progress - Math.max(before, HARDEN_FROM)) / (1 - HARDEN_FROM)));
    margins.refresh(limited);
  }
  const broken = balances.broken();
  for (const balance of broken) repair.repair(balance, Math.min(200, 20_000 / broken.length));
  return flowsIn(state);
}

function tryMoves(moves: Moves, random: Random, temperature: number, count: number, changed: number[]): void {
  const onChanged = changed.length ? CHANGED_SHARE * count : 0;
  for (let move = 0; move < count; move++) {
    moves.ejection.limit = temperature * ALLOWANCES[random.below(ALLOWANCES.length)];
    if (move < onChanged) moves.tryChanged(changed[random.below(changed.length)]);
    else moves.tryAny();
  }
  moves.ejection.limit = temperature;
}
