import type { Random } from '#optimize';
import type { Board } from './board/board.js';
import type { Incumbent } from './incumbent.js';

/** What the steps of one solve share. */
export interface Task {
  board: Board;
  incumbent: Incumbent;
  random: Random;
  lane: number;
}
