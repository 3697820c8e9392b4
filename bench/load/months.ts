import type { PlanVersion } from '#domain';
import { Store } from '#store';
import { inTurn, printTable, quantile, ratio, secs, whole } from '../report.js';
import { type Stack, withStack } from '../stack.js';
import { call, OperationClient } from './operation-client.js';
import { Page } from './page.js';
import { EVENTS_A_DAY, Response, startOfDay } from './response.js';
import { scaled, secondsSince } from './scale.js';

const [FIRST_DAY, LAST_DAY] = [7, Number(process.env.BENCH_DAYS ?? 180)];
// The search takes what it is given on any day, so a short limit lets the rest of a re-plan show.
const REPLAN_SECONDS = Number(process.env.LIFELINE_REPLAN_SECONDS ?? 0.5);
const SINGLE_EVENTS = Math.min(EVENTS_A_DAY, scaled(EVENTS_A_DAY));
const PAGE_LOADS = 9;

/** Compares two days of one response. On those, each event is planned for by itself; on the others, all at once. */
export function benchMonths(): Promise<void> {
  if (!(Number.isInteger(LAST_DAY) && LAST_DAY > FIRST_DAY))
    throw new Error(`BENCH_DAYS must be a whole number above ${FIRST_DAY}`);
  const settings = { LIFELINE_REPLAN_SECONDS: String(REPLAN_SECONDS), LIFELINE_IMPROVE_SECONDS: '0' };
  return withStack(
    async (stack) => {
      const response = new Response();
      const [client, store] = [await OperationClient.open(stack, response.scenario), await Store.open(stack.database)];
      const days = [];
      try {
        for (let day = 1; day <= LAST_DAY; day++) {
          if (day === FIRST_DAY || day === LAST_DAY)
            days.push(await measureDay({ stack, client, store, response }, day));
          else await tell(client, response, response.agenda(), startOfDay(day));
          if (day % 20 === 0) console.error(`day ${day}`);
        }
      } finally {
        await store.close();
      }
      const [first, last] = days;
      printTable(
        `Day ${LAST_DAY} against day ${FIRST_DAY}, with ${EVENTS_A_DAY} events a day and a limit of ${REPLAN_SECONDS} s`,
        ['', `Day ${FIRST_DAY}`, `Day ${LAST_DAY}`, 'Ratio'],
        first.map(([name, value, format], row) => [
          name,
          format(value),
          format(last[row][1]),
          ratio(last[row][1] / value),
        ]),
      );
    },
    { kafka: false, settings },
  );
}

const latestPlan = async (client: OperationClient) =>
  JSON.parse(String(await call(client.url('plans/latest?recent=true')))) as PlanVersion;

/** Resolves with the seconds from sending some events until they have been planned for. */
async function tell(
  client: OperationClient,
  response: Response,
  agenda: ReturnType<Response['agenda']>,
  time: number,
): Promise<number> {
  const { dispatches } = await latestPlan(client);
  const events = agenda.map((entry) => response.event(entry, time, dispatches));
  const began = performance.now();
  await client.report(events);
  await client.atRest();
  return secondsSince(began);
}

type Figure = [name: string, value: number, format: (value: number) => string];

const kilobytes = (bytes: number) => `${whole(bytes / 1000)} kB`;
const megabytes = (size: number) => `${whole(size)} MB`;

async function measureDay(
  { stack, client, store, response }: { stack: Stack; client: OperationClient; store: Store; response: Response },
  day: number,
): Promise<Figure[]> {
  const agenda = response.agenda();
  const singles = agenda.splice(-SINGLE_EVENTS);
  const from = await client.status();
  if (agenda.length) await tell(client, response, agenda, startOfDay(day));
  const before = await stack.usage('planner');
  const spacing = (startOfDay(day + 1) - startOfDay(day)) / singles.length;
  const loads: { seconds: number; bytes: number }[] = [];
  const replans = await inTurn([...singles.entries()], async ([turn, entry]) => {
    const seconds = await tell(client, response, [entry], startOfDay(day) + Math.floor(turn * spacing));
    if (turn >= singles.length - PAGE_LOADS) loads.push(await new Page(client).open());
    return seconds;
  });
  const [planner, gateway] = [await stack.usage('planner'), await stack.usage('gateway')];
  const { version } = await client.status();
  const [{ added, rewritten }] = await store.database.query<{ added: number; rewritten: number }[]>(
    `SELECT (SELECT sum(pg_column_size(plan) + pg_column_size(summary)) FROM plan_versions WHERE version > $1)::float
       + (SELECT sum(pg_column_size(decision)) FROM decisions WHERE sequence > $2)
       + (SELECT coalesce(sum(pg_column_size(part)), 0) FROM settled_parts WHERE number > $1) AS added,
       (SELECT pg_column_size(progress) FROM operations) AS rewritten`,
    [from.version, from.sequence],
  );
  const { dispatches } = await latestPlan(client);
  const began = performance.now();
  const all = (JSON.parse(String(await call(client.url('plans/latest')))) as PlanVersion).dispatches;
  const wholeSeconds = secondsSince(began);
  const leftOnDay = ({ depart }: { depart: string }) =>
    Date.parse(depart) >= startOfDay(day - 2) && Date.parse(depart) < startOfDay(day);
  const daily = dispatches.filter(leftOnDay).length / 2;
  if (daily < 150)
    throw new Error(`only ${daily} dispatches a day left; on a busy machine, raise LIFELINE_REPLAN_SECONDS`);
  const median = (values: number[]) => quantile(values, 0.5);
  return [
    ['Dispatches a day', daily, whole],
    [`Re-plan, mean of ${replans.length}`, replans.reduce((sum, seconds) => sum + seconds) / replans.length, secs],
    ["Planner's CPU for one", (planner.cpuSeconds - before.cpuSeconds) / replans.length, secs],
    ["Planner's heap", planner.heap, megabytes],
    ["Planner's resident memory", planner.resident, megabytes],
    ["Gateway's heap", gateway.heap, megabytes],
    [`Page's requests, median of ${loads.length}`, median(loads.map(({ seconds }) => seconds)), secs],
    ["Page's data, compressed", median(loads.map(({ bytes }) => bytes)), kilobytes],
    ['Stored for each version', added / (version - from.version), kilobytes],
    ['Working state, rewritten by each step', rewritten, kilobytes],
    ['Dispatches in the whole plan', all.length, whole],
    ['Fetching the whole plan', wholeSeconds, secs],
  ];
}
