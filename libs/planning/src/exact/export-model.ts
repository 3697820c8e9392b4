import { hasGoals, InputError, type Measure, type Measures, type Scenario } from '#domain';
import { loadHighs } from '#optimize';
import { Board } from '../board/board.js';
import { Network } from '../network/network.js';
import { wholeHorizon } from '../problem.js';
import { NO_MEASURES } from '../ranking.js';
import { ExactModel } from './exact-model.js';
import { wholeOf } from './formulation.js';

export interface ExportOptions {
  /** By default the weighted sum, or the first measure of an order. */
  minimise?: Measure;
  atMost?: Partial<Measures>;
}

/** The MILP of a scenario's whole horizon, as an MPS file for any solver. */
export async function exportModel(
  scenario: Scenario,
  { minimise, atMost = {} }: ExportOptions = {},
): Promise<Uint8Array> {
  if (!minimise && hasGoals(scenario.objective))
    throw InputError.at('objective', `"${scenario.objective.method}" is no single sum; name a measure to minimise`);
  const board = new Board(new Network(wholeHorizon(scenario)));
  const weights = minimise ? { ...NO_MEASURES, [minimise]: 1 } : board.ranking.stages[0];
  return new ExactModel(board, wholeOf(board.network)).toMps(await loadHighs(), weights, atMost);
}
