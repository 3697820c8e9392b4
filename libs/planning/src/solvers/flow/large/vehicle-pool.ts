import { type Arc, endCell, firstCell, type TimeSpaceNetwork } from '../time-space.js';

/** The room that the resources have left for whole vehicles. */
export class VehiclePool {
  private readonly room: Float64Array;

  constructor({ capacity }: TimeSpaceNetwork) {
    this.room = capacity.slice();
  }

  spare(arc: Arc): number {
    let spare = arc.mostVehicles;
    for (const use of arc.uses)
      for (let cell = firstCell(use, arc); !use.perHold && cell < endCell(use, arc); cell++)
        spare = Math.min(spare, this.room[cell]);
    return Math.max(0, spare);
  }

  send(arc: Arc, vehicles: number): void {
    for (const use of arc.uses)
      for (let cell = firstCell(use, arc); !use.perHold && cell < endCell(use, arc); cell++)
        this.room[cell] -= vehicles;
  }
}
