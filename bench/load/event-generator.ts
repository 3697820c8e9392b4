import { formatTime, type Scenario } from '#domain';

/**
 * An endless stream of news that all bears on the plan. Of 100 events, 70 restate a need, 20 a link's hours and 8 a
 * fleet's size; one closes a link, and one reopens it. Each is a millisecond later than the one before.
 */
export class EventGenerator {
  sent = 0;

  constructor(private readonly scenario: Scenario) {}

  next(count: number): object[] {
    return Array.from({ length: count }, () => this.event(this.statement(this.sent)));
  }

  /** One need rises or falls back, so that the plan has to be renewed. */
  restatedNeed(): object {
    return this.event(this.need(this.sent));
  }

  private event([type, data]: [string, object]): object {
    const { id: subject, time } = this.scenario;
    const number = this.sent++;
    const envelope = { specversion: '1.0', id: `n${number}`, source: 'benchmark', subject };
    return { ...envelope, type: `lifeline.${type}`, time: formatTime(Date.parse(time.start) + 1 + number), data };
  }

  private statement(number: number): [string, object] {
    const { links, fleets } = this.scenario;
    const [link, fleet] = [pick(links, number), pick(fleets, number)];
    const turn = number % 100;
    if (turn < 70) return this.need(number);
    if (turn < 90) return ['route.changed', { links: [link.id], hours: link.hours * (1 + (number % 7) / 50) }];
    if (turn < 98) return ['fleet.changed', { fleet: fleet.id, count: fleet.count + (number % 3 ? 0 : 1) }];
    return turn === 98 ? ['route.closed', { links: [link.id] }] : ['route.reopened', { closure: `n${number - 1}` }];
  }

  private need(number: number): [string, object] {
    const { id, quantity } = pick(this.scenario.demands, number);
    return ['demand.updated', { id, quantity: Math.ceil(quantity * (1.05 + (number % 997) / 5000)) }];
  }
}

// The prime spreads neighbouring numbers over the whole table.
const pick = <Row>(rows: Row[], number: number) => rows[(number * 7919 + Math.floor(number / 100)) % rows.length];
