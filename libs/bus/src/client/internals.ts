// All that is used of kafkajs beyond its documented API. package.json pins its version for that reason.
import type { BrokerMetadata, DescribeConfigResponse, ITopicConfig, Kafka, KafkaMessage, Logger } from 'kafkajs';

export interface LogRecord extends Pick<KafkaMessage, 'key' | 'value' | 'headers' | 'offset' | 'timestamp'> {
  /** A transaction's marker. kafkajs steps over it, and hands it to nobody. */
  isControlRecord: boolean;
  batchContext: { producerId: string; inTransaction: boolean };
}

export interface FetchedPartition {
  messages: LogRecord[];
  abortedTransactions: { producerId: string; firstOffset: string }[];
}

export const ISOLATION = { uncommitted: 0, committed: 1 } as const;

type PerTopic<Partition> = { topic: string; partitions: Partition[] }[];
type Offsets = Promise<{ responses: PerTopic<{ partition: number; offset: string }> }>;
type Resource = { type: number; name: string };

/** The connections to one broker, with a method for each request of Kafka's protocol. */
export interface Broker {
  nodeId: number | null;
  connectionPool: { pool: { requestQueue: { pending: unknown[]; scheduleCheckPendingRequests: () => void } }[] };
  isConnected(): boolean;
  connect(): Promise<void>;
  disconnect(): Promise<void>;
  apiVersions(): Promise<unknown>;
  metadata(topics: string[]): Promise<BrokerMetadata>;
  findGroupCoordinator(request: {
    groupId: string;
    coordinatorType: 0;
  }): Promise<{ coordinator: { host: string; port: number } }>;
  offsetFetch(request: { groupId: string; topics: PerTopic<{ partition: number }> }): Offsets;
  listOffsets(request: { isolationLevel: number; topics: PerTopic<{ partition: number; timestamp: number }> }): Offsets;
  fetch: (request: {
    isolationLevel: number;
    maxWaitTime: number;
    topics: PerTopic<{ partition: number; fetchOffset: string; maxBytes: number }>;
  }) => Promise<{ responses: { partitions: FetchedPartition[] }[] }>;
  createTopics(request: { topics: ITopicConfig[] }): Promise<unknown>;
  describeConfigs(request: { resources: (Resource & { configNames: string[] })[] }): Promise<DescribeConfigResponse>;
  alterConfigs(request: {
    resources: (Resource & { configEntries: { name: string; value: string }[] })[];
  }): Promise<unknown>;
}

/** What kafkajs makes for each producer and consumer, to find its brokers. */
interface Cluster {
  brokerPool: object;
  connectionPoolBuilder: { build(address: { host: string; port: number }): Promise<unknown> };
}

type StockPool = { createBroker(options: { connectionPool: unknown; logger: Logger }): Broker };
type CreateCluster = (options: { allowAutoTopicCreation: false }) => Cluster;

/** Makes a broker for `host:port`, not yet connected. */
export type BrokerFactory = (address: string) => Promise<Broker>;

/**
 * Gives each producer and consumer of `kafka` the broker pool that `poolOf` makes. Returns a factory for brokers that
 * belong to none of them.
 */
export function replaceBrokerPools(kafka: Kafka, poolOf: (factory: BrokerFactory) => object): BrokerFactory {
  const key = Object.getOwnPropertySymbols(kafka).find(({ description }) => description?.endsWith(':createCluster'));
  if (!key) throw new Error('the installed kafkajs is not the version that package.json names');
  const original = Reflect.get(kafka, key) as CreateCluster;
  // A topic that a broker makes on demand gets one partition and the broker's own limits.
  const create = (options = {}) => original({ ...options, allowAutoTopicCreation: false });
  Reflect.set(kafka, key, (options: object) => {
    const cluster = create(options);
    return Object.assign(cluster, { brokerPool: poolOf(factoryOf(cluster, kafka.logger())) });
  });
  return factoryOf(create(), kafka.logger());
}

function factoryOf({ brokerPool, connectionPoolBuilder }: Cluster, logger: Logger): BrokerFactory {
  return async (address) => {
    const colon = address.lastIndexOf(':');
    const [host, port] = [address.slice(0, colon), Number(address.slice(colon + 1))];
    const connectionPool = await connectionPoolBuilder.build({ host, port });
    const broker = (brokerPool as StockPool).createBroker({ connectionPool, logger });
    // Left alone, each idle connection looks at its empty queue a thousand times a second.
    for (const { requestQueue: queue } of broker.connectionPool.pool) {
      const schedule = queue.scheduleCheckPendingRequests.bind(queue);
      queue.scheduleCheckPendingRequests = () => void (queue.pending.length && schedule());
    }
    return broker;
  };
}
