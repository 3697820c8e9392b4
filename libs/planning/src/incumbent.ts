import type { Measures } from '#domain';
import type { Board } from './board/board.js';
import type { Shipment } from './network/types.js';
import { weigh } from './ranking.js';

/** A plan counts as optimal within this share of its score. */
export const PROVEN_GAP = 1e-4;

/** The best valid plan of a solve so far, and what has been proven about the best there can be. */
export class Incumbent {
  shipments: Shipment[];
  measures: Measures;
  /** For each stage of the objective, among plans that are no worse in the earlier stages. */
  readonly bounds: number[];

  constructor(
    private readonly board: Board,
    private readonly onChange: (incumbent: Incumbent) => void,
  ) {
    this.shipments = board.shipments();
    this.measures = board.measures;
    this.bounds = board.ranking.stages.map(() => 0);
  }

  get proven(): boolean {
    return this.board.ranking.stages.every((weights, stage) => {
      const value = weigh(weights, this.measures);
      return value - this.bounds[stage] <= PROVEN_GAP * value + 1e-6;
    });
  }

  /** Takes the board's plan if it is valid and better. */
  consider(): void {
    const { board } = this;
    if (!board.valid || board.ranking.compare(board.measures, this.measures) >= 0) return;
    this.shipments = board.shipments();
    this.measures = board.measures;
    this.onChange(this);
  }

  /** Puts the best plan back on the board. */
  restore(): void {
    this.board.replaceWith(this.shipments);
    this.board.commit();
  }

  prove(bounds: readonly number[]): void {
    bounds.forEach((bound, stage) => (this.bounds[stage] = Math.max(this.bounds[stage], bound)));
  }

  /** A bound on the blend of all stages bounds the last one, once this plan's values stand in for the others. */
  proveBlend(bound: number): void {
    const { stages, gentle } = this.board.ranking;
    const last = stages.length - 1;
    const earlier = weigh(gentle, this.measures) - weigh(stages[last], this.measures);
    this.bounds[last] = Math.max(this.bounds[last], bound - earlier);
  }
}
