import { Inject, Injectable } from '@nestjs/common';
import { Bus, type Message, TOPICS } from '#bus';
import { Settings } from '#service';
import { type Rejection, Store } from '#store';
import { Admission } from './admission.js';
import { unpack } from './sided.js';

// Well beyond a topic's usual retention, after which no reset can bring a message back.
const REMEMBERED_DAYS = 90;
const FORGET_EVERY_MS = 3_600_000;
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
    await siding.rejectOverdue(this.settings.earlyEventHours);
    if (Date.now() - this.forgotAt > FORGET_EVERY_MS) {
      await siding.forgetReported(REMEMBERED_DAYS);
      this.forgotAt = Date.now();
    }
    const rejections = await siding.unreported();
    if (!this.bus || !rejections.length) return false;
    await this.bus.publish(TOPICS.rejected, rejections.map(messageOf), withoutContent);
    await siding.markReported(rejections);
    return true;
  }
}

function messageOf(rejection: Rejection): Message {
  const { key, value, headers, partition, offset } = unpack(rejection).message;
  const origin = Buffer.from(`${partition}:${offset}`);
  return { key, value, headers: { ...headers, reason: Buffer.from(rejection.reason), origin } };
}

/** The original can still be found by its origin. */
function withoutContent({ key, headers: { reason, origin } }: Message): Message {
  const abridged = Buffer.from('true');
  return { key: key?.subarray(0, LONGEST_KEY) ?? null, value: Buffer.alloc(0), headers: { reason, origin, abridged } };
}
