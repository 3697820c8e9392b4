import type { Highs } from '../highs.js';
import type { LinearModel } from '../linear-model.js';
import { dive } from './dive.js';
import { Incumbent, isWithin, type Search } from './incumbent.js';
import { copyOf, roundedSolution } from './rows.js';
import { type Run, runHighs, type RunOptions } from './run-highs.js';

export interface NoSolution {
  /** `unknown` where time ran out first. */
  status: 'infeasible' | 'unbounded' | 'unknown';
  /** What was proven all the same. */
  bound?: number;
}

/** The one thing that the methods ask of a solver. */
export type Minimiser = (search: Search) => { values: Float64Array; bound: number } | NoSolution;

/** A caller whose starts are good has no use for the dive, which otherwise comes first. */
export function highsMinimiser(highs: Highs, seed = 1, { divesFromStart = true } = {}): Minimiser {
  return (search) => {
    if (search.model.lower.length) return new TieredSearch(highs, search, seed).solve(divesFromStart || !search.start);
    const values = roundedSolution(search.model, new Float64Array());
    return values ? { values, bound: search.sum.constant } : { status: 'infeasible' };
  };
}

// Shares of the time that is left: for a relaxation whose solutions still need rounding, and for each try at that.
const DRAFTING_SHARE = 0.5;
const ROUNDING_SHARE = 0.3;
// A tier with more variables is left out of the dive, and rounded after it.
const MOST_DIVED = 1000;
const CLOSE_TO_DRAFT = 1e-4;

/**
 * At level n, the first n tiers of the variables that are rounded last are whole, and the others fractional. Each
 * level gives a valid bound, and a draft that is rounded tier by tier; the last level is the model itself.
 */
class TieredSearch {
  private readonly best;
  private readonly tiers;

  constructor(
    private readonly highs: Highs,
    private readonly search: Search,
    private readonly seed: number,
  ) {
    this.best = new Incumbent(search);
    this.tiers = search.roundedLast.filter((tier) => tier.length);
  }

  solve(dives: boolean): ReturnType<Minimiser> {
    const { best, tiers } = this;
    let end = dives ? this.firstSolution().end : 'stopped';
    for (let level = 0; level <= tiers.length && end !== 'infeasible' && !best.isFinal; level++) {
      const run = this.prove(level);
      // A relaxation without end proves nothing: the model itself may have no solution.
      end = run.end === 'unbounded' && level < tiers.length ? 'stopped' : run.end;
      if (run.values) this.round(run.values, level);
    }
    // A switch that is on by a millionth can let a large flow through.
    if (end === 'stopped' && !best.isFinal) this.prove(tiers.length, { mip_feasibility_tolerance: 1e-9 });
    if (end === 'unbounded') return { status: end };
    if (best.values) return { values: best.values, bound: best.bound };
    return { status: end === 'infeasible' ? end : 'unknown' };
  }

  private firstSolution(): Run {
    const { sum, budget, lastChance } = this.search;
    const level = this.tiers.findIndex((tier) => tier.length > MOST_DIVED);
    const from = level < 0 ? this.tiers.length : level;
    const run = dive(this.highs, this.modelAt(from), sum, this.best.values ? budget : lastChance);
    this.best.prove(run.bound);
    if (run.values) this.round(run.values, from);
    return run;
  }

  private prove(level: number, highsOptions?: RunOptions['highsOptions']): Run {
    const { best } = this;
    const drafting = this.search.budget.share(DRAFTING_SHARE);
    let needsRounding = false;
    const run = this.run(this.modelAt(level), {
      start: best.values,
      highsOptions,
      onSolution: (found) => void (needsRounding = !best.offer(found)),
      checkIn: (bound) => {
        best.prove(bound);
        return best.isFinal || (needsRounding && drafting.exhausted);
      },
    });
    if (run.end === 'stopped') best.prove(run.bound);
    return run;
  }

  /** Keeps what is whole at the draft's level, and makes the next tier whole: by rounding it, else more freely. */
  private round(draft: Float64Array, level: number): void {
    const { best, search } = this;
    if (best.offer(draft) || best.isFinal || search.sum.valueAt(draft) >= best.value) return;
    for (const near of [true, false]) {
      const model = this.modelAt(level + 1);
      const tier = new Set(this.tiers.at(level));
      draft.forEach((value, variable) => {
        if (!model.whole[variable] || (tier.has(variable) && !near)) return;
        [model.lower[variable], model.upper[variable]] = [Math.floor(value + 1e-5), Math.ceil(value - 1e-5)];
      });
      const budget = (best.values ? search.budget : search.lastChance).share(ROUNDING_SHARE);
      const { values } = this.run(model, {
        budget,
        onSolution: (found) => void best.offer(found),
        checkIn: () => best.isFinal,
      });
      if (values && level + 1 < this.tiers.length) this.round(values, level + 1);
      else if (values) best.offer(values);
      if (!tier.size || best.isFinal || isWithin(CLOSE_TO_DRAFT, best.value, search.sum.valueAt(draft))) return;
    }
  }

  private run(model: LinearModel, options: Partial<RunOptions>): Run {
    const { sum, relativeGap, lastChance } = this.search;
    const highsOptions = { random_seed: this.seed, ...options.highsOptions };
    return runHighs(this.highs, model, sum, { budget: lastChance, relativeGap, ...options, highsOptions });
  }

  private modelAt(level: number): LinearModel {
    const model = copyOf(this.search.model);
    for (const variable of this.tiers.slice(level).flat()) model.whole[variable] = 0;
    return model;
  }
}
