import { Inject, Injectable } from '@nestjs/common';
import { Bus, type Message, TOPICS } from '#bus';
import { formatTime } from '#domain';
import { Settings } from '#service';
import { type Rejection, Store } from '#store';
import { Admission } from './admission.js';
import { unpack } from './arrival.js';
import { EventIntake } from './event-intake.js';

// Well beyond a topic's usual retention, after which no reset can bring a message back.
const REMEMBERED_DAYS = 90;
const FORGET_EVERY_MS = 3_600_000;
// An event that has only just outrun its scenario, or the event that it depends on, is not worth a report.
const QUIET_SECONDS = 5;
const LONGEST_KEY = 1024;

/** Clears the parked messages: early events go to the log once they can, and rejected ones to Kafka. */
@Injectable()
export class ParkedSweep {
  private forgotAt = 0;

  constructor(
    private readonly store: Store,
    @Inject(Bus) private readonly bus: Bus | null,
    private readonly admission: Admission,
    private readonly intake: EventIntake,
    private readonly settings: Settings,
  ) {}

  /** Returns whether there may be more to do at once. */
  async run(): Promise<boolean> {
    const { parked, operations } = this.store;
    for (const id of await parked.awaitedOperations()) {
      const scenario = await operations.scenarioOf(id);
      if (scenario) await this.admission.admitWaiting(scenario);
    }
    // What a refused event depends on may lie in any partition, so its time runs only as far as all have been read.
    const readUntil = this.bus ? this.intake.readUntil : Date.now();
    if (readUntil) await this.admission.rejectDeferred((Date.now() - readUntil) / 1000 + QUIET_SECONDS);
    await parked.dropOverdue(3600 * this.settings.earlyEventHours);
    if (Date.now() - this.forgotAt > FORGET_EVERY_MS) {
      await parked.forgetReported(REMEMBERED_DAYS);
      this.forgotAt = Date.now();
    }
    return this.bus !== null && (await this.reportRejected(this.bus)) + (await this.announceWaiting(this.bus)) > 0;
  }

  private async reportRejected(bus: Bus): Promise<number> {
    const rejections = await this.store.parked.unreported();
    if (!rejections.length) return 0;
    await bus.publish(
      TOPICS.rejected,
      rejections.map((rejection) => messageOf(rejection)),
      withoutContent,
    );
    await this.store.parked.markReported(rejections);
    return rejections.length;
  }

  /** An early event may as well have a mistyped subject, and then its sender must not be left to think that it counts. */
  private async announceWaiting(bus: Bus): Promise<number> {
    const keptSeconds = 3600 * this.settings.earlyEventHours;
    const waiting = await this.store.parked.unannounced(Math.min(QUIET_SECONDS, keptSeconds));
    if (!waiting.length) return 0;
    const messages = waiting.map(({ awaits, receivedAt, ...parked }) => {
      const reason = `subject: there is no operation ${JSON.stringify(awaits.slice(0, LONGEST_KEY))}`;
      const until = formatTime(receivedAt.getTime() + 1000 * keptSeconds);
      return messageOf({ ...parked, reason }, { 'kept-until': Buffer.from(until) });
    });
    await bus.publish(TOPICS.rejected, messages, withoutContent);
    await this.store.parked.markAnnounced(waiting);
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
