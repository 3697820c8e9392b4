import { setTimeout as sleep } from 'node:timers/promises';
import type { Reader } from './bus.js';
import { addressOf, type Brokers } from './client/brokers.js';
import type { KafkaTopic } from './kafka-topic.js';
import { oneAtATime, orElse } from './patience.js';
import { ReadAhead } from './read-ahead.js';

const CATCHING_UP_MS = 2000;
const POLL_MS = 100;

/** How far a whole consumer group has come in a topic. */
export class GroupProgress {
  private readonly readAheads = new Map<number, ReadAhead>();
  private readonly askLag = oneAtATime(async () => {
    const ends = await this.topic.offsets('end');
    const positions = await this.positions();
    return ends.reduce((sum, end, partition) => sum + Math.max(0, end - positions[partition]), 0);
  });

  constructor(
    private readonly brokers: Brokers,
    private readonly topic: KafkaTopic,
    private readonly reader: Reader,
  ) {}

  lag(): Promise<number> {
    return orElse(this.askLag(), NaN);
  }

  catchUp(): Promise<boolean> {
    const until = Date.now() + CATCHING_UP_MS;
    const follow = async () => {
      const ends = await this.topic.offsets('end');
      for (; Date.now() < until; await sleep(POLL_MS)) if (await this.hasReached(ends)) return true;
      return false;
    };
    return orElse(follow(), false, CATCHING_UP_MS);
  }

  private async hasReached(ends: number[]): Promise<boolean> {
    const positions = await this.positions();
    for (const [partition, { from }] of this.readAheads)
      if (from.offset !== positions[partition]) this.readAheads.delete(partition);
    const behind = [...ends.keys()].filter((partition) => !(positions[partition] >= ends[partition]));
    if (!behind.length) return true;
    const stable = await this.topic.offsets('stable');
    // Only where the consumer waits at the transaction: to read ahead of a backlog would put later news first.
    const blocked = behind.filter((partition) => positions[partition] === stable[partition]);
    const reached = await Promise.all(
      blocked.map((partition) => this.readAheadFrom(partition, stable[partition]).reach(ends[partition])),
    );
    return reached.filter(Boolean).length === behind.length;
  }

  private readAheadFrom(partition: number, offset: number): ReadAhead {
    const known = this.readAheads.get(partition);
    if (known?.from.offset === offset) return known;
    const fresh = new ReadAhead(this.brokers, this.topic, this.reader.handle, { partition, offset });
    this.readAheads.set(partition, fresh);
    return fresh;
  }

  /** The next offset that the group will read in each partition. */
  private async positions(): Promise<number[]> {
    const { group: groupId } = this.reader;
    const [positions, { coordinator }] = await Promise.all([
      this.topic.offsets('start'),
      this.brokers.askAny((broker) => broker.findGroupCoordinator({ groupId, coordinatorType: 0 })),
    ]);
    const topics = [{ topic: this.topic.name, partitions: positions.map((_, partition) => ({ partition })) }];
    const { responses } = await this.brokers.ask(addressOf(coordinator), (broker) =>
      broker.offsetFetch({ groupId, topics }),
    );
    for (const { partition, offset } of responses[0].partitions)
      positions[partition] = Math.max(positions[partition], Number(offset));
    return positions;
  }
}
