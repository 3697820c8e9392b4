import type { Random } from '#optimize';
import type { Bundle } from './bundle.js';
import { Move, LONGEST_MOVE } from './move.js';
import { NO_LEG } from './leg-index.js';
import { LegChange, type FlowSolution } from './flow-solution.js';

/** An end of a chain: where its bundle is left over (`sign` 1) or missing (-1), from a period on. */
class End {
  point = 0;
  period = 0;
  sign = 0;
}

const LEGS_TRIED = 3;
// As shares of a usual load's worth: how much a chain may lose before it is given up, and the bonus for closing it.
const ALLOWANCE = 0.2;
const CLOSING_BONUS = 0.06;

/**
 * Grows a move leg by leg. Each leg leaves the bundle over at one point and missing at another, and the next leg
 * passes that on. So one rule finds reroutes, swaps, new shipments and dropped ones.
 */
export class EjectionChain {
  /** The work done, in legs looked at. */
  steps = 0;
  /** A move is made if it costs less than this. */
  limit = NaN;
  private readonly chain: Move;
  private readonly tail = new End();
  private readonly head = new End();
  private best = new LegChange();
  private latest = new LegChange();
  private readonly periods: number;
  private readonly isStore: Uint8Array;
  private readonly allowance: number;
  private readonly closingBonus: number;
  /** At least what the points between its legs add. */
  private between = NaN;

  constructor(
    private readonly state: FlowSolution,
    private readonly bundle: Bundle,
    private readonly random: Random,
  ) {
    this.chain = new Move(state, bundle);
    this.periods = state.costs.network.periods;
    this.isStore = Uint8Array.from(state.points.all, ({ kind }) => Number(kind === 'store'));
    this.allowance = ALLOWANCE * state.costs.loadWorth;
    this.closingBonus = CLOSING_BONUS * state.costs.loadWorth;
  }

  /** Starts by putting the bundle on a leg or taking it off, and makes the first move on the way that is cheap enough. */
  walk(first: number, sign: number): boolean {
    const { state, chain, tail, head, bundle, periods, limit } = this;
    const { margins, legs } = state;
    this.steps++;
    if (!state.quote(first, bundle, sign, this.best)) return false;
    chain.extend(this.best);
    this.between = 0;
    tail.point = legs.from[first];
    tail.period = legs.depart[first];
    tail.sign = -sign;
    head.point = legs.to[first];
    head.period = legs.arrive[first];
    head.sign = sign;
    for (;;) {
      const closed = tail.point === head.point;
      const sofar = chain.legPrice + this.between;
      let atEnds = margins.between(head.point, bundle, sign, head.period, closed ? tail.period : periods);
      if (!closed) atEnds += margins.between(tail.point, bundle, -sign, tail.period, periods);
      if (sofar + atEnds < limit) {
        this.steps += 2;
        if (chain.makeIfBelow(limit)) {
          this.steps += 20;
          return true;
        }
      }
      if (chain.length >= LONGEST_MOVE) break;
      let lean = 0;
      if (chain.length > 1) {
        const hope = margins.going(tail.point, bundle, tail.period) - margins.going(head.point, bundle, head.period);
        if (sofar + sign * hope > limit + this.allowance) break;
        lean = this.isStore[head.point] - this.isStore[tail.point];
      }
      const atHead = lean ? lean > 0 : this.random.below(2) === 0;
      if (!this.pass(atHead ? head : tail, atHead ? tail : head)) break;
    }
    chain.drop();
    return false;
  }

  /** Moves an end along the best of a few legs. */
  private pass(end: End, other: End): boolean {
    const { state, bundle, random, chain } = this;
    const { margins, legs, arrivals, departures } = state;
    const ways = departures.all.isEmpty(end.point) ? 1 : arrivals.all.isEmpty(end.point) ? 0 : -1;
    let least = Infinity;
    let leastStay = 0;
    for (let tried = 0; tried < LEGS_TRIED; tried++) {
      const draw = random.below(4);
      const inbound = (ways < 0 ? draw & 1 : ways) === 1;
      const sign = inbound ? -end.sign : end.sign;
      const side = inbound ? arrivals : departures;
      const leg = (sign > 0 && draw > 1 && !bundle.isSwap ? side.all : side.loaded).near(end.point, end.period, random);
      const quote = this.latest;
      if (leg === NO_LEG || !state.quote(leg, bundle, sign, quote) || chain.has(leg)) continue;
      const stay = margins.between(
        end.point,
        bundle,
        end.sign,
        end.period,
        inbound ? legs.arrive[leg] : legs.depart[leg],
      );
      const point = inbound ? legs.from[leg] : legs.to[leg];
      const beyond = end.sign * margins.going(point, bundle, inbound ? legs.depart[leg] : legs.arrive[leg]);
      const total = quote.price + stay - beyond - (point === other.point ? this.closingBonus : 0);
      if (total >= least) continue;
      least = total;
      leastStay = stay;
      this.latest = this.best;
      this.best = quote;
    }
    this.steps += LEGS_TRIED;
    if (least === Infinity) return false;
    const { leg } = this.best;
    const inbound = legs.to[leg] === end.point;
    chain.extend(this.best);
    this.between += leastStay;
    end.point = inbound ? legs.from[leg] : legs.to[leg];
    end.period = inbound ? legs.depart[leg] : legs.arrive[leg];
    return true;
  }
}
