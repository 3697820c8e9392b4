import { scenarioOf } from '../cases.js';
import { inTurn, printTable, quantile, secs } from '../report.js';
import { withStack } from '../stack.js';
import { call, OperationClient } from './operation-client.js';
import { EventGenerator } from './event-generator.js';
import { scaled, secondsSince } from './scale.js';

const CASE = 'national-1';
const LENGTHS = [10_000, 100_000].map(scaled);
const BATCH = 1000;
const REPLANS = Math.max(3, scaled(9));

export function benchLongLog(): Promise<void> {
  return withStack(
    async (stack) => {
      const scenario = scenarioOf(`quake/${CASE}`);
      const [client, generator] = [await OperationClient.open(stack, scenario), new EventGenerator(scenario)];
      const timed = async (work: () => Promise<unknown>) => {
        const began = performance.now();
        await work();
        return secondsSince(began);
      };
      const replan = () => timed(() => client.report(generator.restatedNeed()).then(() => client.atRest()));
      const rows = await inTurn(LENGTHS, async (length) => {
        while (generator.sent < length) await client.report(generator.next(Math.min(BATCH, length - generator.sent)));
        await client.atRest();
        const start = await stack.restart();
        const firstState = await timed(() => call(client.url('state')));
        const firstPlan = await replan();
        const before = await stack.usage('planner');
        const replans = await inTurn(Array.from({ length: REPLANS }), replan);
        const { cpuSeconds, heap } = await stack.usage('planner');
        const history = await timed(() => call(client.url('plans'), undefined, { 'accept-encoding': 'gzip' }));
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
