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
  private batches = 0;
  /** The gateway that last gave no answer. */
  private shunned = { copy: 0, until: 0 };

  constructor(private readonly cluster) {
    this.producer = producerOf(cluster.kafka);
  }

  /** Sends in bursts of so many. Each way in has its own pace, so that one goes on while the other is down. */
  async stream(sendings, burst) {
    const along = async (way, send) => {
      for (let first = 0; first < sendings.length; first += burst) {
        const some = sendings.slice(first, first + burst).filter(({ ways }) => ways.includes(way));
        const events = some.map(({ event }) => event);
        if (events.length) await send(events);
        for (const event of events) this.accepted.set(event.id, event);
        await sleep(PAUSE_MS);
      }
    };
    const postEach = (events) =>
      Promise.all(events.map((event) => this.post(`/api/scenarios/${event.subject}/events`, event)));
    await Promise.all([along('kafka', (events) => this.produce(events)), along('http', postEach)]);
  }

  post(path, body) {
    return eventually(async () => {
      const copy = this.shunned.until > Date.now() ? 1 - this.shunned.copy : this.turn++ % 2;
      const response = await fetch(this.cluster.copies.gateway[copy].address + path, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(body),
        signal: AbortSignal.timeout(PATIENCE_MS),
      }).catch(() => undefined);
      if (!response) this.shunned = { copy, until: Date.now() + 2 * PATIENCE_MS };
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

  /** Every fifth batch begins with a message that is no event. */
  private produce(events) {
    const messages = events.map((event) => ({ key: event.subject, value: JSON.stringify(event) }));
    if (this.batches++ % 5 === 0) {
      this.garbage.push(`garbage ${this.garbage.length}`);
      messages.unshift({ key: events[0].subject, value: this.garbage.at(-1) });
    }
    const send = async () => {
      await this.producer.connect();
      return this.producer.send({ topic: 'lifeline.events', messages, acks: -1 });
    };
    return eventually(() => send().catch(() => false), 'Kafka to take events');
  }
}
