import { get } from 'node:http';
import { connect, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import type { Decision } from '#domain';
import type { OperationClient } from './operation-client.js';

/** Reads an operation's new decisions as server-sent events. */
export class Listener {
  /** When each version had come in full. */
  readonly shown: { version: number; at: number }[] = [];
  readonly failures: unknown[] = [];
  bytes = 0;

  constructor(client: OperationClient, until: AbortSignal) {
    const fail = (error: unknown) => until.aborted || this.failures.push(error);
    get(client.url('decisions?after=latest'), { agent: false, signal: until }, (response) => {
      response.on('close', () => fail(`the stream ended, with status ${response.statusCode}`));
      createInterface(response)
        .on('line', (line) => this.hear(line))
        .on('error', fail);
    }).on('error', fail);
  }

  private hear(line: string): void {
    this.bytes += line.length;
    if (!line.includes('"lifeline.plan.published"')) return;
    const { data } = JSON.parse(line.slice('data: '.length)) as Decision;
    this.shown.push({ version: data.version, at: performance.now() });
  }
}

/** Asks, and never reads. A second stream waits behind the first, so not even the kernel takes any of its bytes. */
export function stall(address: string, times = 2): Socket {
  const { hostname, port, host, pathname } = new URL(address);
  const socket = connect(Number(port), hostname).on('error', () => undefined);
  socket.pause().write(`GET ${pathname} HTTP/1.1\r\nHost: ${host}\r\n\r\n`.repeat(times));
  return socket;
}
