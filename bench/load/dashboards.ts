import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { scenarioOf } from '../cases.js';
import { printTable, quantile, secs } from '../report.js';
import { withStack } from '../stack.js';
import { OperationClient } from './operation-client.js';
import { Listener, stall } from './listener.js';
import { EventGenerator } from './event-generator.js';
import { Page } from './page.js';
import { scaled, secondsSince } from './scale.js';

const CASE = 'national-1';
const PAGES = 200;
const EVENTS = scaled(10);
const PAUSE_MS = 3000;
// Enough of them to fill the kernel's buffers, so that the rest has to wait in the gateway.
const UNREAD_PLANS = 50;

export function benchDashboards(): Promise<void> {
  return withStack(
    async (stack) => {
      const scenario = scenarioOf(`quake/${CASE}`);
      const [client, generator] = [await OperationClient.open(stack, scenario), new EventGenerator(scenario)];
      const alone = await stack.usage('gateway');
      const stalled = [stall(client.url('decisions')), stall(client.url('plans/latest'), UNREAD_PLANS)];
      const pages = Array.from({ length: PAGES }, () => new Page(client));
      const closing = new AbortController();
      setMaxListeners(0, closing.signal);
      const listeners = pages.map(() => new Listener(client, closing.signal));
      const open = pages.map((page, index) => sleep(10 * index).then(() => page.follow(closing.signal)));
      await sleep(10 * PAGES + PAUSE_MS);

      const [before, began] = [await stack.usage('gateway'), performance.now()];
      const answers: { version: number; at: number; seconds: number }[] = [];
      for (let round = 0; round < EVENTS; round++) {
        const at = performance.now();
        await client.report(generator.restatedNeed());
        answers.push({ version: (await client.atRest()).version, at, seconds: secondsSince(at) });
        await sleep(PAUSE_MS);
      }
      const [after, seconds] = [await stack.usage('gateway'), secondsSince(began)];
      closing.abort();
      await Promise.all(open);
      for (const socket of stalled) socket.destroy();

      const delays = (readers: (Page | Listener)[]) =>
        answers.flatMap(({ version, at }) =>
          readers.map(({ shown }) => ((shown.find((one) => one.version >= version)?.at ?? Infinity) - at) / 1000),
        );
      const failures = [...pages, ...listeners].flatMap((reader) => reader.failures);
      const megabytes = [alone, before, after].map(
        ({ heap, resident }) => `${heap.toFixed(0)} (${resident.toFixed(0)})`,
      );
      printTable(
        `${PAGES} dashboards, as many decision streams, and a stalled one of each, through ${EVENTS} events, ${CASE}`,
        ['Measure', 'Result'],
        [
          ['Failed requests', failures.length ? `${failures.length}, such as ${String(failures[0])}` : 0],
          ['Asking for the status', summary(pages.flatMap((page) => page.statusSeconds))],
          ['From an event to its final plan', summary(answers.map((answer) => answer.seconds))],
          ['To a page having it; idle pages ask once a second', summary(delays(pages))],
          ['To a stream having it', summary(delays(listeners))],
          ['Bodies sent to each page, but for the status', `${Math.round(pages[0].bytes / 1000)} kB`],
          ["The gateway's CPU", `${((after.cpuSeconds - before.cpuSeconds) / seconds).toFixed(2)} cores`],
          ["The gateway's heap (resident) in MB: alone, with the pages, at the end", megabytes.join(', ')],
        ],
      );
    },
    { kafka: false },
  );
}

const summary = (seconds: number[]) =>
  `median ${secs(quantile(seconds, 0.5))}, p95 ${secs(quantile(seconds, 0.95))}, worst ${secs(quantile(seconds, 1))}`;
