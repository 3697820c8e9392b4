import type { Broker, BrokerFactory } from './internals.js';

/** One client's brokers, by address. Each is connected when it is first needed. */
export class Connections {
  private readonly brokers = new Map<string, Promise<Broker>>();

  constructor(private readonly create: BrokerFactory) {}

  async to(address: string): Promise<Broker> {
    const opening = this.brokers.get(address) ?? this.create(address).then(connected);
    this.brokers.set(address, opening);
    try {
      return await connected(await opening);
    } catch (error) {
      // A broker whose handshake failed halfway would pass for connected ever after.
      if (this.brokers.get(address) === opening) this.brokers.delete(address);
      throw error;
    }
  }

  /** Waits for nothing, since a broker may never answer. */
  close(): void {
    for (const opening of this.brokers.values()) opening.then((broker) => broker.disconnect()).catch(() => undefined);
    this.brokers.clear();
  }
}

async function connected(broker: Broker): Promise<Broker> {
  try {
    if (!broker.isConnected()) await broker.connect();
    return broker;
  } catch (error) {
    broker.disconnect().catch(() => undefined);
    throw error;
  }
}
