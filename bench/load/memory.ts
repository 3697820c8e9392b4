import { readFileSync } from 'node:fs';
import { readScenario } from '#domain';
import { printTable } from '../report.js';
import { withStack } from '../stack.js';
import { Desk } from './desk.js';
import { Listener, stall } from './listener.js';
import { Newsroom } from './newsroom.js';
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
      const [desk, newsroom] = [await Desk.open(stack, scenario), new Newsroom(scenario)];
      const closing = new AbortController();
      const open = new Page(desk).follow(closing.signal);
      const [listener, stalled] = [new Listener(desk, closing.signal), stall(desk.url('decisions'), STALLED)];
      const rows = [];
      for (const mark of MARKS) {
        // Each event makes a version or two: a repair, if the plan needs one, and a search.
        while ((await desk.atRest()).version <= mark) await desk.report(newsroom.restatedNeed());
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
