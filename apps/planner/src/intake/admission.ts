import { Injectable } from '@nestjs/common';
import { Counter, Registry } from 'prom-client';
import { InputError, type Scenario } from '#domain';
import { Batcher, isCausedByContent, type Rejection, Store, type Submission } from '#store';
import { submissionOf } from './cloud-event.js';
import { type Arrival, pack, unpack } from './arrival.js';

type Readable = Arrival & Submission;

const LONGEST_REASON = 4000;
const MOST_WAITING_BYTES = 256 * 1024 * 1024;

/** Gives every message its place: in the log, waiting for its operation, or rejected. Doing so twice changes nothing. */
@Injectable()
export class Admission {
  private readonly events: Counter<'result'>;
  /** One at a time for an operation: a second reading might let in what the first has just refused. */
  private readonly clearings = new Batcher(async (_, scenarios: Scenario[]) => {
    await this.admitParked(scenarios[0]);
    return scenarios.map(() => undefined);
  });

  constructor(
    private readonly store: Store,
    registry: Registry,
  ) {
    this.events = new Counter({
      name: 'lifeline_kafka_events_total',
      help: 'Events read from Kafka',
      labelNames: ['result'],
      registers: [registry],
    });
  }

  async admit(arrivals: Arrival[]): Promise<void> {
    // A verdict stands when offsets are reset: what was refused is neither reported again nor let in long after.
    const known = await this.store.parked.known(arrivals.map(({ fingerprint }) => fingerprint));
    this.events.inc({ result: 'repeated' }, known.size);
    const { byOperation, rejections } = read(arrivals.filter(({ fingerprint }) => !known.has(fingerprint)));
    for (const [id, events] of byOperation) {
      const scenario = await this.store.operations.scenarioOf(id);
      if (scenario) await this.admitWaiting(scenario);
      rejections.push(...(await (scenario ? this.append(scenario, events) : this.hold(id, events))));
    }
    const order = new Map(arrivals.map(({ fingerprint }, index) => [fingerprint, index]));
    await this.reject(rejections.sort((a, b) => Number(order.get(a.fingerprint)) - Number(order.get(b.fingerprint))));
  }

  /** Takes in the events that came before their scenario. */
  admitWaiting(scenario: Scenario): Promise<void> {
    return this.clearings.join(scenario.id, scenario);
  }

  private async admitParked(scenario: Scenario): Promise<void> {
    for (let page; (page = await this.store.parked.waitingFor(scenario.id)).length;) {
      const { byOperation, rejections } = read(page.map(unpack));
      await this.reject([...rejections, ...(await this.append(scenario, [...byOperation.values()].flat()))]);
      await this.store.parked.letThrough(page);
    }
  }

  private async append(scenario: Scenario, events: Readable[]): Promise<Rejection[]> {
    try {
      const { accepted, repeated, refused } = await this.store.log.append(scenario, events, { allOrNone: false });
      this.events.inc({ result: 'accepted' }, accepted);
      this.events.inc({ result: 'repeated' }, repeated);
      return [...refused].map(([index, error]) => rejectionOf(events[index], error.message));
    } catch (error) {
      if (!isCausedByContent(error)) throw error;
      if (events.length === 1) return [rejectionOf(events[0], `could not be stored: ${String(error)}`)];
      const half = events.length >> 1;
      const first = await this.append(scenario, events.slice(0, half));
      return [...first, ...(await this.append(scenario, events.slice(half)))];
    }
  }

  private async hold(id: string, events: Readable[]): Promise<Rejection[]> {
    const hasRoom = !id.includes('\0') && (await this.store.parked.waitingBytes()) < MOST_WAITING_BYTES;
    const reason = `subject: there is no operation ${JSON.stringify(id)}, and the event cannot be kept for it`;
    if (!hasRoom) return events.map((event) => rejectionOf(event, reason));
    await this.store.parked.hold(id, events.map(pack));
    this.events.inc({ result: 'early' }, events.length);
    return [];
  }

  private async reject(rejections: Rejection[]): Promise<void> {
    await this.store.parked.reject(rejections);
    this.events.inc({ result: 'rejected' }, rejections.length);
  }
}

function read(arrivals: Arrival[]): { byOperation: Map<string, Readable[]>; rejections: Rejection[] } {
  const byOperation = new Map<string, Readable[]>();
  const rejections: Rejection[] = [];
  for (const arrival of arrivals) {
    try {
      const readable = { ...arrival, ...submissionOf(arrival.message) };
      const { subject } = readable.event;
      if (!byOperation.has(subject)) byOperation.set(subject, []);
      byOperation.get(subject)?.push(readable);
    } catch (error) {
      // Reading touches nothing but the message, so whatever failed would fail again and block the partition.
      const reason = error instanceof InputError ? error.message : `could not be read: ${String(error)}`;
      rejections.push(rejectionOf(arrival, reason));
    }
  }
  return { byOperation, rejections };
}

function rejectionOf(arrival: Arrival, reason: string): Rejection {
  return { ...pack(arrival), reason: reason.slice(0, LONGEST_REASON) };
}
