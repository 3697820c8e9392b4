import type { Board } from './board/board.js';
import type { Shipment } from './network/types.js';
import { type Tally, weigh } from './ranking.js';
import { isProven, type Standing } from './standing.js';

/** The best valid plan of a solve so far, and what has been proven about the best there can be. */
export class Incumbent {
  shipments: Shipment[];
  measures: Tally;
  private readonly bounds: number[];
  private blendBound = 0;

  constructor(
    private readonly board: Board,
    private readonly onChange: (incumbent: Incumbent) => void,
  ) {
    this.shipments = board.shipments();
    this.measures = board.measures;
    this.bounds = board.ranking.stages.map(() => 0);
  }

  get standing(): Standing {
    const { stages, gentle } = this.board.ranking;
    const values = stages.map((weights) => weigh(weights, this.measures));
    const last = stages.length - 1;
    // A bound on the blend of all stages bounds the last one, once this plan's values stand in for the others.
    const ofBlend = this.blendBound - (weigh(gentle, this.measures) - values[last]);
    const bounds = this.bounds.with(last, Math.max(this.bounds[last], ofBlend));
    return { values, bounds, upheaval: this.measures.upheaval };
  }

  get proven(): boolean {
    return isProven(this.standing);
  }

  /** Takes the board's plan if it is valid and better. */
  consider(): boolean {
    const { board } = this;
    if (!board.valid || board.ranking.compare(board.measures, this.measures) >= 0) return false;
    this.take();
    this.onChange(this);
    return true;
  }

  /** Takes the board's plan as it is. */
  take(): void {
    this.shipments = this.board.shipments();
    this.measures = this.board.measures;
  }

  /** Puts the best plan back on the board. */
  restore(): void {
    this.board.replaceWith(this.shipments);
    this.board.commit();
  }

  prove(bounds: readonly number[]): void {
    bounds.forEach((bound, stage) => (this.bounds[stage] = Math.max(this.bounds[stage], bound)));
  }

  proveBlend(bound: number): void {
    this.blendBound = Math.max(this.blendBound, bound);
  }
}
