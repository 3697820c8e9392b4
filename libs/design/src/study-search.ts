import type { Study } from '#domain';
import { type Budget, type Failure, type Highs, highsMinimiser, type NoSolution, type Solving } from '#optimize';
import { checkDesign } from './check/check-design.js';
import { formulate } from './model/formulate.js';
import { readOff } from './model/read-off.js';
import { seeingPastGates } from './model/runaway.js';
import type { CheckedDesign, Unsolved } from './result.js';
import { explain, NOT_YET_EXPLAINED } from './unsolved.js';

export interface StudySearchOptions<Answer> {
  highs: Highs;
  /** A budget of time. HiGHS can overrun it, so `StudySolver` runs this in a thread that it can end. */
  budget: Budget;
  seed?: number;
  /** Called with the best answer so far. */
  onProgress?: (answer: Answer | Unsolved) => void;
}

class BrokenDesign extends Error {
  override readonly name = 'BrokenDesign';
}

/** What solving a study, drawing its front and making its payoff table have in common. */
export class StudySearch<Answer> {
  readonly problem;
  readonly solving: Solving;
  private readonly formulation;
  private readonly designs = new WeakMap<Float64Array, CheckedDesign>();

  constructor(
    private readonly study: Study,
    measures: string[],
    private readonly options: StudySearchOptions<Answer>,
  ) {
    ({ formulation: this.formulation, problem: this.problem } = formulate(study, measures));
    const minimise = seeingPastGates(this.formulation, highsMinimiser(options.highs, options.seed));
    this.solving = { minimise, budget: options.budget };
  }

  designOf(values: Float64Array): CheckedDesign {
    const known = this.designs.get(values);
    if (known) return known;
    const design = readOff(this.formulation, values);
    const { faults, ...figures } = checkDesign(this.study, design);
    if (faults.length)
      throw new BrokenDesign(`the solver's design breaks the rule ${faults[0].rule}: ${faults[0].message}`);
    const checked = { ...figures, ...design };
    this.designs.set(values, checked);
    return checked;
  }

  /** An answer on the way that fails the check is passed over, as a later one may not. */
  progress(answer: () => Answer): void {
    try {
      this.options.onProgress?.(answer());
    } catch (error) {
      if (!(error instanceof BrokenDesign)) throw error;
    }
  }

  explain(failure: Failure | NoSolution): Unsolved {
    const { highs, budget, onProgress } = this.options;
    if (failure.status === 'infeasible') onProgress?.(NOT_YET_EXPLAINED);
    return explain(highs, this.formulation, { model: this.problem.model, floors: [], ...failure }, budget);
  }
}
