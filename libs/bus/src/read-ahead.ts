import type { Reader } from './bus.js';
import type { Brokers } from './client/brokers.js';
import { ISOLATION, type LogRecord } from './client/internals.js';
import { splitByOutcome } from './client/transactions.js';
import type { KafkaTopic } from './kafka-topic.js';
import { oneAtATime } from './patience.js';
import { BYTES_PER_FETCH, MESSAGES_PER_CALL, receivedOf } from './received.js';

/**
 * An open transaction hides all that follows it in its partition from a consumer, for as long as its sender likes. This
 * hands over what others have sent or committed since. It commits no offset, so the consumer meets it all again.
 */
export class ReadAhead {
  private next: number;
  private undecided: LogRecord[] = [];
  private readonly readMore = oneAtATime(() => this.read());

  constructor(
    private readonly brokers: Brokers,
    private readonly topic: KafkaTopic,
    private readonly handle: Reader['handle'],
    /** Where the open transaction begins. */
    readonly from: { partition: number; offset: number },
  ) {
    this.next = from.offset;
  }

  /** False if the broker does not have so much to give. */
  async reach(end: number): Promise<boolean> {
    while (this.next < end) if (!(await this.readMore())) return false;
    return true;
  }

  private async read(): Promise<boolean> {
    const { partition } = this.from;
    const partitions = [{ partition, fetchOffset: String(this.next), maxBytes: BYTES_PER_FETCH }];
    const topics = [{ topic: this.topic.name, partitions }];
    const { responses } = await this.brokers.ask((await this.topic.leaders())[partition], (broker) =>
      broker.fetch({ isolationLevel: ISOLATION.uncommitted, maxWaitTime: 0, topics }),
    );
    // A fetch begins with a whole batch, and a throttled one is empty.
    const records = responses[0]?.partitions[0].messages.filter(({ offset }) => Number(offset) >= this.next) ?? [];
    if (!records.length) return false;
    const { committed, undecided } = splitByOutcome([...this.undecided, ...records]);
    for (let first = 0; first < committed.length; first += MESSAGES_PER_CALL)
      await this.handle(committed.slice(first, first + MESSAGES_PER_CALL).map((each) => receivedOf(each, partition)));
    [this.next, this.undecided] = [Number(records[records.length - 1].offset) + 1, undecided];
    return true;
  }
}
