import { scenarioOf } from '../cases.js';
import { printTable } from '../report.js';
import { withStack } from '../stack.js';
import { Desk } from './desk.js';
import { Listener, stall } from './listener.js';
import { Newsroom } from './newsroom.js';
import { Page } from './page.js';
import { scaled } from './scale.js';

const CASE = 'regional-1';
const MARKS = [100, 250, 500, 750, 1000].map(scaled);
const REPLAN_SECONDS = 0.05;

export function benchMemory(): Promise<void> {
  return withStack(
    async (stack) => {
      const scenario = scenarioOf(`quake/${CASE}`);
      const [desk, newsroom] = [await Desk.open(stack, scenario), new Newsroom(scenario)];
      const closing = new AbortController();
      const open = new Page(desk).follow(closing.signal);
      const [listener, stalled] = [new Listener(desk, closing.signal), stall(desk.url('decisions'))];
      const rows = [];
      for (const mark of MARKS) {
        // Each event makes a version or two: a repair, if the plan needs one, and a search.
        while ((await desk.atRest()).version <= mark) await desk.report(newsroom.restatedNeed());
        const usages = [await stack.usage('planner'), await stack.usage('gateway')];
        rows.push([
          mark,
          ...usages.flatMap(({ heap, resident }) => [heap.toFixed(1), resident.toFixed(0)]),
          (listener.bytes / 1e6).toFixed(1),
        ]);
      }
      closing.abort();
      stalled.destroy();
      await open;
      printTable(
        `Memory in MB, with a limit of ${REPLAN_SECONDS} s, a dashboard and a stalled stream, ${CASE}`,
        ['Re-plans', "Planner's heap", 'Resident', "Gateway's heap", 'Resident', 'Decisions left unread'],
        rows,
      );
    },
    { kafka: false, settings: { LIFELINE_REPLAN_SECONDS: String(REPLAN_SECONDS) } },
  );
}
