import type { Random } from '#optimize';
import { entryOf } from '../../collections.js';
import type { Moves } from './moves.js';
import type { Place, Series } from './places.js';
import type { Yard } from './yard.js';

/** Aims moves at the limits that are broken, which moves at random would take long to find. */
export class Mender {
  /** By gauge. */
  private readonly users = new Map<number, number[]>();
  private readonly owners = new Map<number, { place: Place; series: Series; period: number }>();

  constructor(
    private readonly yard: Yard,
    private readonly moves: Moves,
    private readonly random: Random,
  ) {
    const { ways, firstOut, endOut, linkGauge, gateGauge } = yard.legs;
    for (const leg of ways.keys()) {
      for (let gauge = firstOut[leg]; gauge < endOut[leg]; gauge++) entryOf(this.users, gauge, () => []).push(leg);
      for (const gauge of [linkGauge[leg], gateGauge[leg]])
        if (gauge >= 0) entryOf(this.users, gauge, () => []).push(leg);
    }
    for (const place of yard.places.all.filter(({ kind }) => kind !== 'outlet')) {
      for (const series of place.series)
        series.gaugeAt.forEach((gauge, period) => this.owners.set(gauge, { place, series, period }));
    }
  }

  mend(gauge: number, tries: number): void {
    const { level } = this.yard.gauges;
    const { moves, random } = this;
    const owner = this.owners.get(gauge);
    const users = this.users.get(gauge)?.filter((leg) => this.yard.legs.units[leg]) ?? [];
    for (let tried = 0; tried < tries && level[gauge] < 0; tried++) {
      if (owner) {
        const { per } = owner.series;
        const unit = per[0] < 0 ? random.below(per.length) : per.indexOf(1);
        moves.tryToSupply(owner.place.index, unit, owner.period, -level[gauge] * per[unit]);
      } else if (users.length) moves.tryToFree(random.pick(users));
    }
  }
}
