export type Variable = number;

/** A constant plus a weighted sum of variables. */
export class Sum {
  readonly terms = new Map<Variable, number>();

  constructor(public constant = 0) {}

  static of(variables: Iterable<Variable>, coefficient = 1): Sum {
    const sum = new Sum();
    for (const variable of variables) sum.add(variable, coefficient);
    return sum;
  }

  add(variable: Variable, coefficient = 1): this {
    if (coefficient) this.terms.set(variable, (this.terms.get(variable) ?? 0) + coefficient);
    return this;
  }

  addSum(other: Sum, factor = 1): this {
    for (const [variable, coefficient] of other.terms) this.add(variable, coefficient * factor);
    this.constant += other.constant * factor;
    return this;
  }

  valueAt(values: ArrayLike<number>): number {
    let value = this.constant;
    for (const [variable, coefficient] of this.terms) value += coefficient * values[variable];
    return value;
  }
}

/** A mixed-integer model, kept row by row in the form that HiGHS takes. */
export class LinearModel {
  readonly lower: number[] = [];
  readonly upper: number[] = [];
  readonly whole: number[] = [];
  readonly rowLower: number[] = [];
  readonly rowUpper: number[] = [];
  readonly rowStarts: number[] = [0];
  readonly columns: Variable[] = [];
  readonly coefficients: number[] = [];

  continuous(upper = Infinity, lower = 0): Variable {
    this.lower.push(lower);
    this.upper.push(upper);
    return this.whole.push(0) - 1;
  }

  integer(upper = Infinity, lower = 0): Variable {
    const variable = this.continuous(upper, lower);
    this.whole[variable] = 1;
    return variable;
  }

  atMost(sum: Sum, limit: number): void {
    if (limit < Infinity) this.addRow(sum, -Infinity, limit);
  }

  atLeast(sum: Sum, limit: number): void {
    this.addRow(sum, limit, Infinity);
  }

  equal(sum: Sum, value: number): void {
    this.addRow(sum, value, value);
  }

  private addRow(sum: Sum, lower: number, upper: number): void {
    if (!sum.terms.size && lower <= sum.constant && sum.constant <= upper) return;
    for (const [variable, coefficient] of sum.terms) {
      if (!coefficient) continue;
      this.columns.push(variable);
      this.coefficients.push(coefficient);
    }
    this.rowStarts.push(this.columns.length);
    this.rowLower.push(lower - sum.constant);
    this.rowUpper.push(upper - sum.constant);
  }
}
