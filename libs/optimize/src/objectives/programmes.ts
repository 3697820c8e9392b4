import { type LinearModel, Sum, type Variable } from '../linear-model.js';
import { type Floor, floorsOf } from './floors.js';
import type { Programme } from './in-turn.js';
import { directionOf, lossOf, measuresOf, type Method, type Problem } from './problem.js';
import type { RangedGoal } from './ranges.js';
import { capAt, copyOf, holdAt, rowsAddedBy, typicalCoefficient } from './rows.js';

/** A method with every `best` and `worst` known. */
export type RangedMethod =
  | Exclude<Method, { method: 'max-min' | 'additive' }>
  | { method: 'max-min' | 'additive'; goals: readonly RangedGoal[] };

/** The rows by which a goal can leave a model without a solution. */
export interface GoalFloor {
  goal: RangedGoal;
  rows: number[];
}

export function programmeOf(
  problem: Problem,
  method: RangedMethod,
  softFloors = false,
): Programme & { floors: GoalFloor[] } {
  const extension = new Extension(problem, softFloors);
  const { model, floors } = extension;
  const base = { model, floors, roundedLast: problem.roundedLast, complete: extension.complete };
  switch (method.method) {
    case 'lexicographic':
      return { ...base, steps: method.order.map((measure) => lossOf(problem, measure)) };
    case 'weighted': {
      const total = new Sum();
      for (const measure of measuresOf(method)) total.addSum(lossOf(problem, measure), method.weights[measure]);
      return { ...base, steps: [total] };
    }
    case 'goals':
      return { ...base, steps: method.goals.map(({ measure, target }) => extension.overshoot(measure, target)) };
    default: {
      const first = softFloors ? [extension.shortfall(floorsOf(method))] : [];
      const satisfactions = extension.satisfactions(method.goals, method.method === 'additive');
      if (method.method === 'additive') return { ...base, steps: [...first, lostInAll(satisfactions)] };
      // Among the solutions with the same lowest satisfaction, some are worse than others in every other goal.
      const tieBreaks = [lostInAll(satisfactions)];
      return { ...base, steps: [...first, new Sum().addSum(extension.lowestOf(satisfactions), -1)], tieBreaks };
    }
  }
}

const lostInAll = (satisfactions: Sum[]) => satisfactions.reduce((total, one) => total.addSum(one, -1), new Sum());

// A satisfaction's variable counts in up to this many steps from 0 to 1; else one piece of a large
// study would change the objective by less than HiGHS can see.
const MOST_STEPS = 1e6;

/** A copy of a problem's model, with the variables that a method adds. */
class Extension {
  readonly model: LinearModel;
  readonly floors: GoalFloor[] = [];
  private readonly derived: [Variable, (values: Float64Array) => number][] = [];

  constructor(
    private readonly problem: Problem,
    private readonly softFloors: boolean,
  ) {
    this.model = copyOf(problem.model);
  }

  readonly complete = (found: Float64Array): Float64Array => {
    const values = new Float64Array(this.model.lower.length);
    values.set(found);
    for (const [variable, derive] of this.derived) values[variable] = derive(values);
    return values;
  };

  overshoot(measure: string, target: number): Sum {
    const excess = lossOf(this.problem, measure);
    excess.constant -= directionOf(this.problem, measure) * target;
    const [variable, unit] = [this.model.continuous(), typicalCoefficient(excess)];
    capAt(this.model, new Sum().addSum(excess).add(variable, -unit), 0);
    this.derived.push([variable, (values) => Math.max(0, excess.valueAt(values) / unit)]);
    return new Sum().add(variable, unit);
  }

  shortfall(floors: Floor[]): Sum {
    return floors.reduce(
      (total, { measure, level, span }) => total.addSum(this.overshoot(measure, level), 1 / span),
      new Sum(),
    );
  }

  /** Without floors a satisfaction runs on below 0, so that the least bad solution is found where none is good. */
  satisfactions(goals: readonly RangedGoal[], withFloors: boolean): Sum[] {
    const ofGoals = goals.map((goal) => {
      const [loss, sign] = [lossOf(this.problem, goal.measure), directionOf(this.problem, goal.measure)];
      const addFloor = (addRows: () => void) =>
        this.softFloors || this.floors.push({ goal, rows: rowsAddedBy(this.model, addRows) });
      if (goal.best === goal.worst) {
        addFloor(() => holdAt(this.model, loss, sign * goal.worst));
        return new Sum(1);
      }
      const satisfaction = this.satisfaction([loss], sign * goal.best, sign * goal.worst);
      if (withFloors) addFloor(() => capAt(this.model, new Sum().addSum(satisfaction, -1), -goal.atLeast));
      return satisfaction;
    });
    const ofLimits = (this.problem.softLimits ?? []).map(({ uses, limit, tolerance }) =>
      this.satisfaction(uses, (1 - tolerance) * limit, limit),
    );
    return [...ofGoals, ...ofLimits];
  }

  lowestOf(satisfactions: Sum[]): Sum {
    const steps = Math.max(...satisfactions.map((satisfaction) => 1 / typicalCoefficient(satisfaction)));
    const lowest = this.model.continuous(steps, -Infinity);
    for (const satisfaction of satisfactions)
      capAt(this.model, new Sum().add(lowest, 1 / steps).addSum(satisfaction, -1), 0);
    this.derived.push([lowest, (values) => steps * Math.min(...satisfactions.map((one) => one.valueAt(values)))]);
    return new Sum().add(lowest, 1 / steps);
  }

  private satisfaction(losses: Sum[], best: number, worst: number): Sum {
    const range = worst - best;
    const steps = Math.min(MOST_STEPS, Math.max(1, ...losses.map((loss) => range / typicalCoefficient(loss))));
    const variable = this.model.continuous(steps, -Infinity);
    for (const loss of losses) capAt(this.model, new Sum().addSum(loss).add(variable, range / steps), worst);
    const reached = (values: Float64Array) => losses.map((loss) => (worst - loss.valueAt(values)) / range);
    this.derived.push([variable, (values) => steps * Math.min(1, ...reached(values))]);
    return new Sum().add(variable, 1 / steps);
  }
}
