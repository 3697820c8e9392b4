import { readFileSync } from 'node:fs';
import { readScenario } from '#domain';
import { printTable } from '../report.js';
import { withStack } from '../stack.js';
import { OperationClient } from './operation-client.js';
import { Listener, stall } from './listener.js';
import { EventGenerator } from './event-generator.js';
import { Page } from './page.js';
import { scaled } from './scale.js';

// Small enough for a thousand re-plans in minutes, and for both the search and HiGHS to work on each.
const CASE = 'examples/flood/scenario.json';
const MARKS = [100, 250, 500, 750, 1000].map(scaled);
const STALLED = 100;
const REPLAN_SECONDS = 0.1;

export function benchMemory(): Promise<void> {
  return withStack(
    async (stack) => {
      const scenario = readScenario(JSON.parse(readFileSync(CASE, 'utf8')));
      const [client, generator] = [await OperationClient.open(stack, scenario), new EventGenerator(scenario)];
      const closing = new AbortController();
      const open = new Page(client).follow(closing.signal);
      const [listener, stalled] = [new Listener(client, closing.signal), stall(client.url('decisions'), STALLED)];
      const rows = [];
      for (const mark of MARKS) {
        // Each event makes a version or two: a repair, if the plan needs one, and a search.
        while ((await client.atRest()).version <= mark) await client.report(generator.restatedNeed());
        const usages = [await stack.usage('planner'), await stack.usage('gateway')];
        rows.push([
          mark,
          ...usages.flatMap(({ heap, resident }) => [heap.toFixed(1), resident.toFixed(0)]),
          ((STALLED * listener.bytes) / 1e6).toFixed(0),
        ]);
      }
      closing.abort();
      stalled.destroy();
      await open;
      printTable(
        `Memory in MB, with a limit of ${REPLAN_SECONDS} s, a dashboard and ${STALLED} stalled streams, ${CASE}`,
        ['Re-plans', "Planner's heap", 'Resident', "Gateway's heap", 'Resident', 'Decisions left unread'],
        rows,
      );
    },
    { kafka: false, settings: { LIFELINE_REPLAN_SECONDS: String(REPLAN_SECONDS) } },
  );
}
