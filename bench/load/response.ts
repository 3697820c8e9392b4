import { range } from '#collections';
import { type Dispatch, formatTime, HOUR_MS, readScenario, type Scenario } from '#domain';
import { Random } from '#optimize';

const START = Date.parse('2026-06-01T00:00:00Z');
const DAY_MS = 24 * HOUR_MS;
const VILLAGES = range(40).map((number) => `village-${number + 1}`);
const DEPOTS = ['north', 'south'];
// A road takes one truck an hour, so a village's daily need of five loads is five dispatches.
const LOADS_A_NEED = 5;
const [PALLETS_A_TRUCK, RATIONS_A_PALLET] = [2, 50];
const PALLETS_A_DAY = VILLAGES.length * LOADS_A_NEED * PALLETS_A_TRUCK;
const EACH_DAY = { need: VILLAGES.length, report: 44, count: 6, closure: 3, reopening: 3, supply: 4 };

export const EVENTS_A_DAY = Object.values(EACH_DAY).reduce((sum, count) => sum + count);
export const startOfDay = (day: number) => START + (day - 1) * DAY_MS;

const depotOf = (village: number) => DEPOTS[village % DEPOTS.length];

/** An invented response with about 200 dispatches and 100 events a day, whose end moves by itself. */
export class Response {
  private readonly random = new Random(1);
  private sent = 0;
  private readonly closed: string[] = [];

  readonly scenario: Scenario = readScenario({
    format: 1,
    id: 'months',
    currency: 'EUR',
    time: { start: formatTime(START), periodMinutes: 60, periods: 72 },
    planAheadHours: 72,
    items: [{ id: 'ration' }],
    loadUnits: [{ id: 'pallet', contents: { ration: RATIONS_A_PALLET }, weightKg: 500 }],
    vehicleTypes: [{ id: 'truck', mode: 'road', maxKg: 500 * PALLETS_A_TRUCK, co2KgPerKm: 0.4 }],
    nodes: [...DEPOTS, ...VILLAGES].map((id) => ({ id })),
    links: VILLAGES.map((to, village) => {
      const hours = 1 + (village % 3);
      return {
        id: to,
        from: depotOf(village),
        to,
        mode: 'road',
        hours,
        km: 40 * hours,
        costPerVehicle: 30 * hours,
        maxVehicles: 1,
      };
    }),
    fleets: DEPOTS.map((base) => ({ id: base, base, vehicleType: 'truck', count: 24 })),
    supplies: DEPOTS.map((node) => ({ node, unit: 'pallet', quantity: 2 * PALLETS_A_DAY })),
    demands: [],
  });

  /** The kinds of a day's events, in the order in which they come, each with its number among its kind. */
  agenda(): [keyof typeof EACH_DAY, number][] {
    const kinds = Object.keys(EACH_DAY) as (keyof typeof EACH_DAY)[];
    return this.random.shuffle(
      kinds.flatMap((kind) => range(EACH_DAY[kind]).map((turn): [typeof kind, number] => [kind, turn])),
    );
  }

  /** `dispatches` are those of the latest plan. */
  event([kind, turn]: [keyof typeof EACH_DAY, number], time: number, dispatches: readonly Dispatch[]): object {
    const [type, data] = this.statement(kind, turn, time, dispatches) ?? ['clock.advanced'];
    const envelope = { specversion: '1.0', id: `e${++this.sent}`, source: 'field', subject: this.scenario.id };
    return { ...envelope, type: `lifeline.${type}`, time: formatTime(time), data };
  }

  private statement(
    kind: keyof typeof EACH_DAY,
    turn: number,
    time: number,
    dispatches: readonly Dispatch[],
  ): [string, object] | undefined {
    const { random } = this;
    const village = random.pick(VILLAGES);
    switch (kind) {
      case 'need': {
        const quantity = LOADS_A_NEED * PALLETS_A_TRUCK * RATIONS_A_PALLET - random.below(10);
        const due = formatTime(time + DAY_MS + random.below(12) * HOUR_MS);
        return ['demand.updated', { id: `need-${this.sent}`, node: VILLAGES[turn], item: 'ration', quantity, due }];
      }
      case 'report': {
        const isDue = ({ status, arrive }: Dispatch) => {
          const ago = time - Date.parse(arrive ?? '');
          return status === 'released' && ago >= 0 && ago < 2 * DAY_MS;
        };
        const arrived = dispatches.filter(isDue);
        if (!arrived.length) return undefined;
        const { id, arrive } = random.pick(arrived);
        return ['dispatch.arrived', { dispatch: id, at: arrive }];
      }
      case 'count':
        return ['stock.counted', { node: village, unit: 'ration', quantity: random.below(30) }];
      case 'closure':
        this.closed.push(village);
        return ['route.closed', { links: [village], until: formatTime(time + (4 + random.below(12)) * HOUR_MS) }];
      case 'reopening':
        return ['route.reopened', { links: [this.closed.shift() ?? village] }];
      case 'supply':
        return ['supply.added', { node: depotOf(turn), unit: 'pallet', quantity: PALLETS_A_DAY / EACH_DAY.supply }];
    }
  }
}
