import kafkajs, { type Kafka, type SASLOptions } from 'kafkajs';
import type { KafkaSettings } from '../kafka-settings.js';
import { BrokerPool } from './broker-pool.js';
import { Brokers } from './brokers.js';
import { registerCodecs } from './codecs.js';
import { Connections } from './connections.js';
import { replaceBrokerPools } from './internals.js';
import { Sockets } from './sockets.js';

const CONNECT_MS = 10_000;

export interface Client {
  /** For producers and consumers. Its admin client asks about every topic of the cluster, so it is not offered. */
  kafka: Pick<Kafka, 'producer' | 'consumer'>;
  brokers: Brokers;
}

/** kafkajs, made fit for a cluster that others use too. */
export function createClient({ brokers: seeds, tls, sasl }: KafkaSettings, warn: (message: string) => void): Client {
  registerCodecs();
  const sockets = new Sockets();
  const kafka = new kafkajs.Kafka({
    clientId: 'lifeline',
    brokers: seeds,
    ssl: tls,
    sasl: sasl as SASLOptions | undefined,
    socketFactory: sockets.open,
    connectionTimeout: CONNECT_MS,
    // Every caller tries again by itself, and can be stopped between its tries.
    retry: { maxRetryTime: 1000 },
    logLevel: kafkajs.logLevel.WARN,
    // An error in a response is retried by the client, which reports the ones that persist.
    logCreator:
      () =>
      ({ log }) =>
        void (log.message.startsWith('Response ') || warn(`Kafka: ${log.message}`)),
  });
  const createBroker = replaceBrokerPools(kafka, (factory) => new BrokerPool(brokers, factory));
  const brokers: Brokers = new Brokers(seeds, new Connections(createBroker), sockets);
  return { kafka, brokers };
}
