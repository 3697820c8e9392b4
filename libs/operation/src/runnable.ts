import { z } from 'zod';
import {
  type ArchiveEntry,
  type ArchiveHead,
  dispatchSchema,
  InputError,
  type LifelineEvent,
  MOST_PERIODS,
  parse,
  planSchema,
  readScenario,
} from '#domain';
import { needsPlan, planOf, type Progress, resumeOperation } from './operation.js';
import { upgraded } from './upgrade.js';

const { dispatches, deliveries, served, flags } = planSchema.shape;
const period = z.int().min(0);

const progressSchema = z.object({
  clock: z.number(),
  nextPeriod: period,
  periods: period.max(MOST_PERIODS).optional(),
  plannedUntil: period,
  stale: z.boolean(),
  issuedIds: z.int().min(0),
  departed: z.array(z.object({ dispatch: dispatchSchema, terms: z.object({ hours: z.number() }) })),
  delivered: deliveries,
  handedOut: z.array(z.object({ ...served.element.shape, node: z.string(), item: z.string() })),
  future: z.object({ dispatches, deliveries, served }),
  outlook: z
    .object({
      dispatches: z.array(dispatchSchema.pick({ link: true, fleet: true, depart: true, container: true, load: true })),
      deliveries,
    })
    .optional(),
  requestedSearch: z.object({ event: z.string(), seconds: z.number().positive().max(3600) }).optional(),
  proof: planSchema.pick({ status: true, solver: true }).loose(),
  meanings: z
    .record(z.string(), z.object({ legs: z.array(z.object({ dispatch: z.string() })).optional() }).nullable())
    .optional(),
  notes: flags.optional(),
  withdrawn: dispatches.optional(),
  exactTimes: z.boolean().optional(),
});

/** Passes an archive on, and fails at its end unless a planner could go on from it. */
export async function* runnable(entries: AsyncIterable<ArchiveEntry>): AsyncGenerator<ArchiveEntry> {
  let head: ArchiveHead | undefined;
  const news: LifelineEvent[] = [];
  for await (const entry of entries) {
    if (entry.kind === 'operation') head = entry;
    if (entry.kind === 'event' && entry.state === 'taken') news.push(entry.event);
    yield entry;
  }
  if (head) check(head, news);
}

function check(head: ArchiveHead, news: LifelineEvent[]): void {
  try {
    readScenario(head.scenario);
    parse(z.object({ progress: head.versions ? progressSchema : progressSchema.nullable() }), head);
    const operation = head.progress && resumeOperation(head.scenario, news, head.progress as Progress);
    if (operation && !needsPlan(operation)) planOf(upgraded(operation));
  } catch (error) {
    throw InputError.at('', `holds an operation that cannot run on: ${(error as Error).message}`);
  }
}
