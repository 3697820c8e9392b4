import { connect, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { scenarioOf } from '../cases.js';
import { printTable, quantile, secs } from '../report.js';
import { withStack } from '../stack.js';
import { Desk } from './desk.js';
import { Newsroom } from './newsroom.js';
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
      const [desk, newsroom] = [await Desk.open(stack, scenario), new Newsroom(scenario)];
      const alone = await stack.usage('gateway');
      const stalled = [stall(desk.url('decisions'), 1), stall(desk.url('plans/latest'), UNREAD_PLANS)];
      const pages = Array.from({ length: PAGES }, () => new Page(desk));
      const closing = new AbortController();
      const open = pages.map((page, index) => sleep(10 * index).then(() => page.follow(closing.signal)));
      await sleep(10 * PAGES + PAUSE_MS);

      const [before, began] = [await stack.usage('gateway'), performance.now()];
      const answers = [];
      for (let round = 0; round < EVENTS; round++) {
        await desk.report(newsroom.restatedNeed());
        answers.push({ ...(await desk.atRest()), at: performance.now() });
        await sleep(PAUSE_MS);
      }
      const [after, seconds] = [await stack.usage('gateway'), secondsSince(began)];
      closing.abort();
      await Promise.all(open);
      for (const socket of stalled) socket.destroy();

      const delays = answers.flatMap(({ version, at }) =>
        pages.map(({ shown }) => ((shown.find((one) => one.version >= version)?.at ?? Infinity) - at) / 1000),
      );
      const failures = pages.flatMap((page) => page.failures);
      const megabytes = [alone, before, after].map(
        ({ heap, resident }) => `${heap.toFixed(0)} (${resident.toFixed(0)})`,
      );
      printTable(
        `${PAGES} dashboards and a stalled one, through ${EVENTS} events, ${CASE}`,
        ['Measure', 'Result'],
        [
          ['Failed requests', failures.length ? `${failures.length}, such as ${String(failures[0])}` : 0],
          ['Asking for the status', summary(pages.flatMap((page) => page.statusSeconds))],
          ['From a new plan to a page having it; idle pages ask once a second', summary(delays)],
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

/** Asks, and never reads the answers. */
function stall(address: string, times: number): Socket {
  const { hostname, port, host, pathname } = new URL(address);
  const socket = connect(Number(port), hostname).on('error', () => undefined);
  socket.pause().write(`GET ${pathname} HTTP/1.1\r\nHost: ${host}\r\n\r\n`.repeat(times));
  return socket;
}
