import type { Model } from 'highs';
import type { Budget } from '../budget.js';
import { type Highs, withHighsModel } from '../highs.js';
import type { LinearModel } from '../linear-model.js';
import { statusAfterRun } from './run-highs.js';

export interface Conflict<Group> {
  /** No solution keeps all of these. */
  groups: Group[];
  /** False where time ran out before each was shown to play a part. */
  minimal: boolean;
}

/**
 * Narrows a model with no solution down to a few groups of rows that contradict each other, by Junker's QuickXplain.
 * Rows in no group always hold. Unlike HiGHS's own search, this also sees conflicts that come from whole numbers.
 */
export function findConflict<Group extends { rows: number[] }>(
  highs: Highs,
  model: LinearModel,
  groups: Group[],
  budget: Budget,
): Conflict<Group> {
  if (!model.lower.length) return { groups: groups.slice(0, 1), minimal: true };
  const { modelStatus } = highs.constants;
  return withHighsModel(highs, model, (loaded) => {
    let minimal = true;
    const contradict = (kept: Group[]): boolean => {
      keepOnly(loaded, model, groups, kept);
      const status = budget.exhausted ? undefined : statusAfterRun(highs, loaded, budget.share(0.5));
      if (status === modelStatus.infeasible || status === modelStatus.unboundedOrInfeasible) return true;
      minimal &&= status === modelStatus.optimal;
      return false;
    };
    const explain = (kept: Group[], suspects: Group[], grown: boolean): Group[] => {
      if (grown && contradict(kept)) return [];
      if (suspects.length <= 1) return suspects;
      const half = suspects.length >> 1;
      const [early, late] = [suspects.slice(0, half), suspects.slice(half)];
      const ofLate = explain([...kept, ...early], late, true);
      return [...explain([...kept, ...ofLate], early, ofLate.length > 0), ...ofLate];
    };

    loaded.clearIntegrality();
    let suspects = groups;
    if (contradict(groups)) {
      const proof = loaded.getDualRay()?.values;
      const inProof = groups.filter(({ rows }) => rows.some((row) => proof && Math.abs(proof[row]) > 1e-9));
      if (contradict(inProof)) suspects = inProof;
    } else {
      loaded.changeColsIntegrality(
        { kind: 'range', from: 0, to: model.whole.length - 1 },
        Int32Array.from(model.whole),
      );
    }
    return { groups: explain([], suspects, false), minimal };
  });
}

function keepOnly(loaded: Model, model: LinearModel, groups: { rows: number[] }[], kept: { rows: number[] }[]): void {
  const [lower, upper] = [model.rowLower.slice(), model.rowUpper.slice()];
  const keep = new Set(kept);
  for (const row of groups.flatMap((group) => (keep.has(group) ? [] : group.rows)))
    [lower[row], upper[row]] = [-Infinity, Infinity];
  loaded.changeRowsBounds({ kind: 'range', from: 0, to: lower.length - 1 }, lower, upper);
}
