import { scenarioOf } from '../cases.js';
import { inTurn, printTable, quantile, secs } from '../report.js';
import { withStack } from '../stack.js';
import { call, Desk } from './desk.js';
import { Newsroom } from './newsroom.js';
import { scaled, secondsSince } from './scale.js';

const CASE = 'national-1';
const LENGTHS = [10_000, 100_000].map(scaled);
const BATCH = 1000;
const REPLANS = Math.max(3, scaled(9));

export function benchLongLog(): Promise<void> {
  return withStack(
    async (stack) => {
      const scenario = scenarioOf(`quake/${CASE}`);
      const [desk, newsroom] = [await Desk.open(stack, scenario), new Newsroom(scenario)];
      const timed = async (work: () => Promise<unknown>) => {
        const began = performance.now();
        await work();
        return secondsSince(began);
      };
      const replan = () => timed(() => desk.report(newsroom.restatedNeed()).then(() => desk.atRest()));
      const rows = await inTurn(LENGTHS, async (length) => {
        while (newsroom.sent < length) await desk.report(newsroom.next(Math.min(BATCH, length - newsroom.sent)));
        await desk.atRest();
        const start = await stack.restart();
        const firstState = await timed(() => call(desk.url('state')));
        const firstPlan = await replan();
        const before = await stack.usage('planner');
        const replans = await inTurn(Array.from({ length: REPLANS }), replan);
        const { cpuSeconds, heap } = await stack.usage('planner');
        const history = await timed(() => call(desk.url('plans'), undefined, { 'accept-encoding': 'gzip' }));
        const times = [
          start,
          firstState,
          firstPlan,
          quantile(replans, 0.5),
          (cpuSeconds - before.cpuSeconds) / REPLANS,
          history,
        ];
        return [length, ...times.map(secs), `${heap.toFixed(0)} MB`];
      });
      printTable(
        `A restart and a re-plan as the log grows, ${CASE}`,
        [
          'Events',
          'Start',
          'First state',
          'First re-plan',
          `Median of ${REPLANS} more`,
          'CPU of one',
          'Whole history',
          "Planner's heap",
        ],
        rows,
      );
    },
    { kafka: false },
  );
}
