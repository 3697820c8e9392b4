import { Agent, request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { OperationStatus, Scenario } from '#domain';
import type { Stack } from '../stack.js';

const GIVE_UP_MS = 180_000;
// The server closes a connection that has been idle for 5 s.
const agent = new Agent({ keepAlive: true, maxFreeSockets: 1000, timeout: 3000 });

/** Far lighter than `fetch`, which matters where the load shares two cores with what it measures. */
export function call(url: string, body?: unknown, headers = {}): Promise<Buffer> {
  const sending = body !== undefined && { method: 'POST', headers: { 'content-type': 'application/json' } };
  return new Promise((resolve, reject) => {
    const sent = request(url, { agent, headers, ...sending }, (response) => {
      const chunks: Buffer[] = [];
      response.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', reject);
      response.on('end', () => {
        if (Number(response.statusCode) < 300) resolve(Buffer.concat(chunks));
        else reject(new Error(`${url} answered ${response.statusCode}: ${String(Buffer.concat(chunks))}`));
      });
    });
    sent.on('error', reject).end(JSON.stringify(body));
  });
}

export const isBusy = ({ replanning, pendingEvents }: OperationStatus) => replanning || pendingEvents > 0;

/** One operation, by HTTP. */
export class OperationClient {
  private constructor(
    private readonly stack: Stack,
    readonly id: string,
  ) {}

  static async open(stack: Stack, scenario: Scenario): Promise<OperationClient> {
    await call(`${stack.gateway}/api/scenarios?clock=events`, scenario);
    const client = new OperationClient(stack, scenario.id);
    await client.atRest();
    return client;
  }

  url(path: string): string {
    return `${this.stack.gateway}/api/scenarios/${this.id}/${path}`;
  }

  async report(events: object | object[]): Promise<void> {
    await call(this.url('events'), events);
  }

  async status(): Promise<OperationStatus> {
    return JSON.parse(String(await call(this.url('status')))) as OperationStatus;
  }

  /** How many events the log holds. */
  async stored(): Promise<number> {
    const heads = JSON.parse(String(await call(`${this.stack.gateway}/api/scenarios`))) as Record<string, unknown>[];
    return Number(heads.find(({ id }) => id === this.id)?.events);
  }

  /** Resolves once all news has been planned for. */
  async atRest(): Promise<OperationStatus> {
    for (const end = Date.now() + GIVE_UP_MS; Date.now() < end; await sleep(15)) {
      const status = await this.status();
      if (!isBusy(status)) return status;
    }
    throw new Error(`the planner did not catch up with ${this.id}`);
  }
}
