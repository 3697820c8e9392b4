import type { BrokerMetadata } from 'kafkajs';
import type { Connections } from './connections.js';
import { refusalOf } from './errors.js';
import type { Broker } from './internals.js';
import type { Sockets } from './sockets.js';

const HEDGE_MS = 300;

export const addressOf = ({ host, port }: { host: string; port: number }) => `${host}:${port}`;

/** The cluster's brokers, for short questions. None that is slow or dead holds up a question that another can answer. */
export class Brokers {
  private listed: string[] = [];
  private lastToAnswer?: string;

  constructor(
    private readonly seeds: string[],
    private readonly connections: Connections,
    private readonly sockets: Sockets,
  ) {}

  async ask<Answer>(address: string, question: (broker: Broker) => Promise<Answer>): Promise<Answer> {
    try {
      return await question(await this.connections.to(address));
    } catch (error) {
      // The connection may be dead without either end knowing.
      if ((error as Error).name === 'KafkaJSRequestTimeoutError') this.sockets.cut(address, 'does not answer');
      throw error;
    }
  }

  /** A hedged request: whenever a broker fails or is slow the next is asked too, and the first answer counts. */
  askAny<Answer>(question: (broker: Broker) => Promise<Answer>): Promise<Answer> {
    const unasked = [...new Set([this.lastToAnswer ?? this.seeds[0], ...this.listed, ...this.seeds])];
    let [unfailed, isOver] = [unasked.length, false];
    return new Promise<Answer>((resolve, reject) => {
      const askNext = () => {
        const address = unasked.shift();
        if (isOver || !address) return;
        const hedge = setTimeout(askNext, HEDGE_MS);
        const answered = () => {
          clearTimeout(hedge);
          if (!isOver) [isOver, this.lastToAnswer] = [true, address];
        };
        this.ask(address, question).then(
          (answer) => {
            answered();
            resolve(answer);
          },
          (error: Error) => {
            clearTimeout(hedge);
            if (refusalOf(error)) answered();
            if (isOver || !--unfailed) reject(error);
            else askNext();
          },
        );
      };
      askNext();
    });
  }

  /** Always of named topics: kafkajs fails the whole answer for one partition without a leader, whoever's it is. */
  async metadata(topics: [string, ...string[]]): Promise<BrokerMetadata> {
    const metadata = await this.askAny((broker) => broker.metadata(topics));
    const listed = metadata.brokers.map(addressOf);
    for (const address of this.listed) if (!listed.includes(address)) this.sockets.cut(address, 'has left the cluster');
    this.listed = listed;
    return metadata;
  }

  close(): void {
    this.connections.close();
    this.sockets.close();
  }
}
