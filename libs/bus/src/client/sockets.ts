import { connect, isIP, type Socket } from 'node:net';
import { connect as connectSecurely } from 'node:tls';
import type { ISocketFactory } from 'kafkajs';

const KEEP_ALIVE_MS = 10_000;

/** Every socket to Kafka. kafkajs closes one only when its requests are answered, which a frozen broker never does. */
export class Sockets {
  private readonly addresses = new Map<Socket, string>();

  readonly open: ISocketFactory = ({ host, port, ssl, onConnect }) => {
    const socket = ssl
      ? connectSecurely({ host, port, servername: isIP(host) ? undefined : host, ...ssl }, onConnect)
      : connect({ host, port }, onConnect);
    this.addresses.set(socket, `${host}:${port}`);
    return socket.setKeepAlive(true, KEEP_ALIVE_MS).on('close', () => this.addresses.delete(socket));
  };

  /** Fails the requests that wait for the broker at an address. */
  cut(address: string, reason: string): void {
    for (const [socket, to] of this.addresses) if (to === address) socket.destroy(new Error(`${address} ${reason}`));
  }

  close(): void {
    for (const socket of this.addresses.keys()) socket.destroy();
  }
}
