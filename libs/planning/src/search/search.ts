import { type Budget, loadHighs, type Random } from '#optimize';
import type { Board } from '../board/board.js';
import type { Incumbent } from '../incumbent.js';
import { K, LOG } from '../knobs.js';
import { weigh } from '../ranking.js';
import { bookVehicles, shipFlows } from './dive.js';
import { Inserter } from './inserter.js';
import { improveWithHighs } from './neighbourhoods.js';
import { polish } from './polish.js';
import { lagrangianBound, primeClaimPrices } from './relaxation/bound.js';
import { Relaxation } from './relaxation/relaxation.js';

/** The large-scale path: relax, dive to whole vehicles, round to whole units, then improve. */
export async function search(
  board: Board,
  incumbent: Incumbent,
  random: Random,
  budget: Budget,
  withHighs: boolean,
): Promise<void> {
  board.replaceWith([]);
  const doingNothing = weigh(board.ranking.gentle, board.measures);
  const relaxation = new Relaxation(board, budget);
  primeClaimPrices(relaxation);
  let bound = 0;
  const relaxing = budget.share(K('t1', 0.25));
  for (let round = 1, stalled = 0; !relaxing.exhausted && stalled < 8; round++) {
    relaxation.round();
    if (round % 20 && !relaxing.exhausted) continue;
    const latest = lagrangianBound(relaxation, doingNothing);
    stalled = latest > bound * 1.0001 || latest < 0.9 * bound ? 0 : stalled + 1;
    bound = Math.max(bound, latest);
  }
  LOG('bound', bound);
  relaxation.reprice();
  const tolls = structuredClone(relaxation.fares.tolls);
  bookVehicles(relaxation, budget.share(K('t2', 0.5)));
  shipFlows(relaxation, budget.share(K('t3', 0.1)));
  const inserter = new Inserter(board, budget);
  inserter.trim(board.shipments());
  inserter.fill(inserter.wants, { tolls, tollShare: 0, optimism: 0 }, budget);
  LOG('dived', board.price);
  incumbent.consider();
  incumbent.restore();
  incumbent.proveBlend(bound);

  polish(board, tolls, random, budget.share(withHighs ? K('t4', 0.6) : 1));
  LOG('polished', board.price);
  incumbent.consider();
  if (withHighs && !incumbent.proven && !budget.exhausted) improveWithHighs(board, await loadHighs(), random, budget);
  LOG('highs', board.price);
  incumbent.consider();
  incumbent.proveBlend(bound);
}
