import kafkajs, { type BrokerMetadata } from 'kafkajs';
import { addressOf, type Brokers } from './brokers.js';
import { Connections } from './connections.js';
import { refusalOf } from './errors.js';
import type { Broker, BrokerFactory } from './internals.js';
import { withoutAborted } from './transactions.js';

const METADATA_MS = 5000;
// Its declaration leaves out the message.
const BrokerNotFound: new (message: string) => Error = kafkajs.KafkaJSBrokerNotFound;

/**
 * Stands in for kafkajs's class of this name, which puts general questions to a broker picked at random, and waits for
 * it even if it is frozen. With this one a producer or consumer connects only to its leaders and its coordinator.
 */
export class BrokerPool {
  metadata: BrokerMetadata | null = null;
  private expiresAt = 0;
  private isOpen = false;
  private readonly connections: Connections;

  constructor(
    private readonly brokers: Brokers,
    create: BrokerFactory,
  ) {
    this.connections = new Connections((address) => create(address).then(hidingAborted));
  }

  connect(): void {
    this.isOpen = true;
  }

  hasConnectedBrokers(): boolean {
    return this.isOpen;
  }

  disconnect(): void {
    [this.isOpen, this.metadata] = [false, null];
    this.connections.close();
  }

  removeBroker(): void {
    this.expiresAt = 0;
  }

  async refreshMetadata([topic, ...others]: string[]): Promise<void> {
    this.expiresAt = 0;
    try {
      this.metadata = await this.brokers.metadata([topic, ...others]);
      this.expiresAt = Date.now() + METADATA_MS;
    } catch (error) {
      // A consumer that tried again might go on in the topic's successor, from an offset of the old one.
      if (refusalOf(error) === 'UNKNOWN_TOPIC_OR_PARTITION') Object.assign(error as Error, { retriable: false });
      throw error;
    }
  }

  async refreshMetadataIfNecessary(topics: string[]): Promise<void> {
    if (!this.metadata || Date.now() > this.expiresAt) await this.refreshMetadata(topics);
  }

  getNodeIds(): string[] {
    return this.metadata?.brokers.map(({ nodeId }) => String(nodeId)) ?? [];
  }

  async findBroker({ nodeId }: { nodeId: string | number }): Promise<Broker> {
    const node = this.metadata?.brokers.find((each) => each.nodeId === Number(nodeId));
    if (!node) throw new BrokerNotFound(`broker ${nodeId} is not in the cluster`);
    return Object.assign(await this.connections.to(addressOf(node)), { nodeId: node.nodeId });
  }

  withBroker<Answer>(question: (given: { broker: Broker }) => Promise<Answer>): Promise<Answer> {
    return this.brokers.askAny((broker) => question({ broker }));
  }
}

function hidingAborted(broker: Broker): Broker {
  const fetch = broker.fetch.bind(broker);
  broker.fetch = async (request) => {
    const answer = await fetch(request);
    for (const response of answer.responses) response.partitions = response.partitions.map(withoutAborted);
    return answer;
  };
  return broker;
}
