import { entryOf } from '#collections';
import type { Random } from '#optimize';
import type { Moves } from './moves.js';
import type { StockPoint, Series } from './stock-points.js';
import type { FlowSolution } from './flow-solution.js';

/** Aims moves at the limits that are broken, which moves at random would take long to find. */
export class ConstraintRepair {
  /** By balance. */
  private readonly users = new Map<number, number[]>();
  private readonly owners = new Map<number, { point: StockPoint; series: Series; period: number }>();

  constructor(
    private readonly state: FlowSolution,
    private readonly moves: Moves,
    private readonly random: Random,
  ) {
    const { ways, usesFrom, useFirst, useEnd } = state.legs;
    for (const leg of ways.keys())
      for (let use = usesFrom[leg]; use < usesFrom[leg + 1]; use++)
        for (let balance = useFirst[use]; balance < useEnd[use]; balance++)
          entryOf(this.users, balance, () => []).push(leg);
    for (const point of state.points.all.filter(({ kind }) => kind !== 'outlet')) {
      for (const series of point.series)
        series.balanceAt.forEach((balance, period) => this.owners.set(balance, { point, series, period }));
    }
  }

  repair(balance: number, tries: number): void {
    const { level } = this.state.balances;
    const { moves, random } = this;
    const owner = this.owners.get(balance);
    const users = this.users.get(balance)?.filter((leg) => this.state.legs.units[leg]) ?? [];
    for (let tried = 0; tried < tries && level[balance] < 0; tried++) {
      if (owner) {
        const { per } = owner.series;
        const unit = per[0] < 0 ? random.below(per.length) : per.indexOf(1);
        moves.tryToSupply(owner.point.index, unit, owner.period, -level[balance] * per[unit]);
      } else if (users.length) moves.tryToFree(random.pick(users));
    }
  }
}
