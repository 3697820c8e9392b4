import { Inject, Injectable } from '@nestjs/common';
import { Bus, type Message, TOPICS } from '#bus';
import { formatTime } from '#domain';
import { Settings } from '#service';
import { type Rejection, Store } from '#store';
import { Admission } from './admission.js';
import { unpack } from './sided.js';

// Well beyond a topic's usual retention, after which no reset can bring a message back.
const REMEMBERED_DAYS = 90;
const FORGET_EVERY_MS = 3_600_000;
// An event that has only just outrun its scenario is not worth a report.
const QUIET_SECONDS = 5;
const LONGEST_KEY = 1024;

/** Clears the siding: early events go to the log once their operation has started, and rejected ones to Kafka. */
@Injectable()
export class Shunter {
  private forgotAt = 0;

  constructor(
    private readonly store: Store,
    @Inject(Bus) private readonly bus: Bus | null,
    private readonly admission: Admission,
    private readonly settings: Settings,
  ) {}

  /** Returns whether there may be more to do at once. */
  async shunt(): Promise<boolean> {
    const { siding, operations } = this.store;
    for (const id of await siding.awaitedOperations()) {
      const scenario = await operations.scenarioOf(id);
      if (scenario) await this.admission.admitWaiting(scenario);
    }
    await siding.dropOverdue(3600 * this.settings.earlyEventHours);
    if (Date.now() - this.forgotAt > FORGET_EVERY_MS) {
      await siding.forgetReported(REMEMBERED_DAYS);
      this.forgotAt = Date.now();
    }
    return this.bus !== null && (await this.reportRejected(this.bus)) + (await this.announceWaiting(this.bus)) > 0;
  }

  private async reportRejected(bus: Bus): Promise<number> {
    const rejections = await this.store.siding.unreported();
    if (!rejections.length) return 0;
    await bus.publish(
      TOPICS.rejected,
      rejections.map((rejection) => messageOf(rejection)),
      withoutContent,
    );
    await this.store.siding.markReported(rejections);
    return rejections.length;
  }

  /** An early event may as well have a mistyped subject, and then its sender must not be left to think that it counts. */
  private async announceWaiting(bus: Bus): Promise<number> {
    const keptSeconds = 3600 * this.settings.earlyEventHours;
    const waiting = await this.store.siding.unannounced(Math.min(QUIET_SECONDS, keptSeconds));
    if (!waiting.length) return 0;
    const messages = waiting.map(({ awaits, receivedAt, ...sided }) => {
      const reason = `subject: there is no operation ${JSON.stringify(awaits.slice(0, LONGEST_KEY))}`;
      const until = formatTime(receivedAt.getTime() + 1000 * keptSeconds);
      return messageOf({ ...sided, reason }, { 'kept-until': Buffer.from(until) });
    });
    await bus.publish(TOPICS.rejected, messages, withoutContent);
    await this.store.siding.markAnnounced(waiting);
    return waiting.length;
  }
}

function messageOf(rejection: Rejection, more: Message['headers'] = {}): Message {
  const { key, value, headers, partition, offset } = unpack(rejection).message;
  const origin = Buffer.from(`${partition}:${offset}`);
  return { key, value, headers: { ...headers, ...more, reason: Buffer.from(rejection.reason), origin } };
}

/** The original can still be found by its origin. */
function withoutContent({ key, headers }: Message): Message {
  const own = Object.entries(headers).filter(([name]) => ['reason', 'origin', 'kept-until'].includes(name));
  const abridged = Buffer.from('true');
  return {
    key: key?.subarray(0, LONGEST_KEY) ?? null,
    value: Buffer.alloc(0),
    headers: { ...Object.fromEntries(own), abridged },
  };
}
