import { Injectable } from '@nestjs/common';
import { Counter, Registry } from 'prom-client';
import { InputError, introducedBy, type Scenario } from '#domain';
import { Batcher, isCausedByContent, type ParkedMessage, type Rejection, Store, type Submission } from '#store';
import { submissionOf } from './cloud-event.js';
import { type Arrival, pack, unpack } from './arrival.js';

type Readable = Arrival & Submission;
/** What did not get into the log: `refused` by the operation as it now stands, or `unstorable` for good. */
type Leftovers = Record<'refused' | 'unstorable', Rejection[]>;

const LONGEST_REASON = 4000;
const MOST_WAITING_BYTES = 256 * 1024 * 1024;

/** Gives every message its place: in the log, parked to be tried again, or rejected. Doing so twice changes nothing. */
@Injectable()
export class Admission {
  private readonly events: Counter<'result'>;
  /** One at a time for an operation, so that its parked messages are tried in order. */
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
      rejections.push(...(await (scenario ? this.takeIn(scenario, events) : this.holdEarly(id, events))));
    }
    const order = new Map(arrivals.map(({ fingerprint }, index) => [fingerprint, index]));
    await this.reject(rejections.sort((a, b) => Number(order.get(a.fingerprint)) - Number(order.get(b.fingerprint))));
  }

  /** Takes in the events that came before their scenario, or before the event that adds what they name. */
  admitWaiting(scenario: Scenario): Promise<void> {
    return this.clearings.join(scenario.id, scenario);
  }

  /** Rejects the refused events that have waited so many seconds. */
  async rejectDeferred(seconds: number): Promise<void> {
    this.events.inc({ result: 'rejected' }, await this.store.parked.rejectDeferred(seconds));
  }

  /**
   * Kafka's clients do not agree on a key's partition, so the event that adds a link may be read after one that names
   * it. Whichever of the two is stored last is followed by a new try, before its offset is committed.
   */
  private async takeIn(scenario: Scenario, events: Readable[]): Promise<Rejection[]> {
    await this.admitWaiting(scenario);
    const { refused, unstorable } = await this.append(scenario, events);
    const isParked = refused.length > 0 && (await this.park(scenario.id, refused));
    if (isParked || events.some(({ event }) => introducedBy(event))) await this.admitWaiting(scenario);
    return isParked ? unstorable : [...refused, ...unstorable];
  }

  private async admitParked(scenario: Scenario): Promise<void> {
    const { parked } = this.store;
    for (let page; (page = await parked.worthTrying(scenario.id)).length;) {
      const { byOperation, rejections } = read(page.map(unpack));
      const { refused, unstorable } = await this.append(scenario, [...byOperation.values()].flat());
      await this.reject([...rejections, ...unstorable]);
      await parked.defer(refused, page[0].lastIntroduction);
      const deferred = new Set(refused.map(({ fingerprint }) => fingerprint));
      await parked.letThrough(page.filter(({ fingerprint }) => !deferred.has(fingerprint)));
    }
  }

  private async append(scenario: Scenario, events: Readable[]): Promise<Leftovers> {
    try {
      const { accepted, repeated, refused } = await this.store.log.append(scenario, events, { allOrNone: false });
      this.events.inc({ result: 'accepted' }, accepted);
      this.events.inc({ result: 'repeated' }, repeated);
      return {
        refused: [...refused].map(([index, { message }]) => rejectionOf(events[index], message)),
        unstorable: [],
      };
    } catch (error) {
      if (!isCausedByContent(error)) throw error;
      if (events.length === 1)
        return { refused: [], unstorable: [rejectionOf(events[0], `could not be stored: ${String(error)}`)] };
      const half = events.length >> 1;
      const first = await this.append(scenario, events.slice(0, half));
      const second = await this.append(scenario, events.slice(half));
      return {
        refused: [...first.refused, ...second.refused],
        unstorable: [...first.unstorable, ...second.unstorable],
      };
    }
  }

  private async holdEarly(id: string, events: Readable[]): Promise<Rejection[]> {
    // Late news of a deleted operation must not wait for the next one with its id.
    if (await this.store.lifecycles.wasDeleted(id))
      return events.map((event) => rejectionOf(event, `subject: the operation ${JSON.stringify(id)} was deleted`));
    const reason = `subject: there is no operation ${JSON.stringify(id)}, and the event cannot be kept for it`;
    if (!(await this.park(id, events.map(pack)))) return events.map((event) => rejectionOf(event, reason));
    this.events.inc({ result: 'early' }, events.length);
    return [];
  }

  /** False if there is no room. */
  private async park(id: string, messages: ParkedMessage[]): Promise<boolean> {
    const hasRoom = !id.includes('\0') && (await this.store.parked.waitingBytes()) < MOST_WAITING_BYTES;
    if (hasRoom) await this.store.parked.hold(id, messages);
    return hasRoom;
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
