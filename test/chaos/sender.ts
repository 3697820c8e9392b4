import { setTimeout as sleep } from 'node:timers/promises';
import { eventually, query } from '../support/services.js';
import { producerOf } from '../support/topics.js';

const PATIENCE_MS = 5000;
const PAUSE_MS = 100;

/** A feed that behaves as the docs ask: it sends again, to any gateway, until it is told that the event is safe. */
export class Sender {
  readonly accepted = new Map();
  readonly garbage: string[] = [];
  private readonly producer;
  private turn = 0;

  constructor(private readonly cluster) {
    this.producer = producerOf(cluster.kafka);
  }

  /** Sends in bursts of so many, with a message that is no event in every fifth. */
  async stream(sendings, burst) {
    for (let first = 0; first < sendings.length; first += burst) {
      const some = sendings.slice(first, first + burst);
      const by = (way) => some.filter(({ ways }) => ways.includes(way)).map(({ event }) => event);
      const messages = by('kafka').map((event) => ({ key: event.subject, value: JSON.stringify(event) }));
      if ((first / burst) % 5 === 0) {
        this.garbage.push(`garbage ${this.garbage.length}`);
        messages.unshift({ key: some[0].event.subject, value: this.garbage.at(-1) });
      }
      await Promise.all([
        this.produce(messages),
        ...by('http').map((event) => this.post(`/api/scenarios/${event.subject}/events`, event)),
      ]);
      for (const { event } of some) this.accepted.set(event.id, event);
      await sleep(PAUSE_MS);
    }
  }

  post(path, body) {
    return eventually(async () => {
      const response = await fetch(this.cluster.copies.gateway[this.turn++ % 2].address + path, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(body),
        signal: AbortSignal.timeout(PATIENCE_MS),
      }).catch(() => undefined);
      if (!response || response.status >= 500 || response.status === 429) return false;
      // A scenario whose first answer was lost is there already.
      if (!response.ok && response.status !== 409) throw new Error(`${path}: ${await response.text()}`);
      return true;
    }, `an answer to ${path}`);
  }

  /** Waits until all that was accepted has been planned for, its decisions are out, and the experiments are over. */
  settled() {
    const state = `SELECT (SELECT count(*) FROM events)::integer AS logged,
      EXISTS (SELECT FROM operations WHERE wake_at <= now()) OR EXISTS (SELECT FROM decisions WHERE NOT relayed)
        OR EXISTS (SELECT FROM jobs WHERE state IN ('queued', 'running'))
        OR EXISTS (SELECT FROM siding WHERE message IS NOT NULL) AS busy`;
    return eventually(async () => {
      const [{ logged, busy }] = await query(this.cluster.url, state);
      return (logged >= this.accepted.size && !busy) || sleep(PAUSE_MS, false);
    }, `${this.accepted.size} events to be stored, planned for and answered`);
  }

  close() {
    return this.producer.disconnect();
  }

  private produce(messages) {
    const send = async () => {
      await this.producer.connect();
      return this.producer.send({ topic: 'lifeline.events', messages, acks: -1 });
    };
    return messages.length && eventually(() => send().catch(() => false), 'Kafka to take events');
  }
}
