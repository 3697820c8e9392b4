import {
  Calendar,
  inTimeOrder,
  type LifelineEvent,
  linkTermsSchema,
  MOST_PERIODS,
  recurringIn,
  selectorKey,
  selectsRoads,
} from '#domain';
import { restrictsRoads } from './closures.js';
import { type Operation, resumeOperation } from './operation.js';

export interface Condensed {
  operation: Operation;
  /** The events that were left out. */
  superseded: LifelineEvent[];
}

/**
 * The same operation without the news that later statements have overruled. Further news, however late, can only
 * overrule more, so it has the same effect on both. The caller must keep out repeats of what was left out.
 */
export function condense(operation: Operation): Condensed {
  const { scenario, news, progress } = operation;
  const standing = standingNews(operation);
  if (standing.size === news.length) return { operation, superseded: [] };
  const kept = news.filter((event) => standing.has(event));
  return {
    operation: resumeOperation(scenario, kept, progress),
    superseded: news.filter((event) => !standing.has(event)),
  };
}

/** The events that decide something in some period from one on. */
export function standingNews({ scenario, news }: Operation, firstPeriod = 0): Set<LifelineEvent> {
  const calendar = new Calendar(scenario.time);
  const periodOf = (time: number) => Math.min(MOST_PERIODS, calendar.roundUp(time));
  const events = inTimeOrder(news).reverse();
  const present = Date.parse(events.at(0)?.time ?? '');
  const recurring = recurringIn(scenario, news);
  const covers = new Map<string, Cover>();
  const firstMentions = new Map<string, LifelineEvent>();
  const standing = new Set<LifelineEvent>();
  for (const event of events) {
    // A restriction of roads can be lifted like a closure, and the one before it then holds again.
    const isOnRoads =
      scenario.roads && event.type === 'lifeline.route.changed' && selectsRoads(event.data) && restrictsRoads(event);
    // A change to a recurring demand holds only from its time on.
    const recurs = event.type === 'lifeline.demand.updated' && recurring.has(event.data.id);
    const statement = isOnRoads || recurs ? undefined : statementIn(event);
    if (!statement) standing.add(event);
    if (event.type === 'lifeline.demand.updated') firstMentions.set(event.data.id, event);
    const { about, fields = [], until } = statement ?? {};
    const ends = until ? Date.parse(until) : Infinity;
    // A demand or a setting has no span: its last statement holds for the past as well.
    const first = statement && 'until' in statement ? Math.max(firstPeriod, periodOf(Date.parse(event.time))) : 0;
    for (const field of fields) {
      const key = `${event.type} ${field} ${about}`;
      const later = covers.get(key);
      const cover = later ?? new Cover(present);
      covers.set(key, cover);
      if (cover.extend(first, periodOf(ends), ends) || !later) standing.add(event);
    }
  }
  // New demands are listed in the order of their first mention.
  for (const { id } of scenario.demands) firstMentions.delete(id);
  for (const event of firstMentions.values()) standing.add(event);
  return standing;
}

interface Statement {
  about: string;
  fields: string[];
  until?: string;
}

const TERMS = Object.keys(linkTermsSchema.shape);
const LIMITS = ['storage', 'containersPerPeriod'];

/** What an event sets anew. Undefined for closures, stock, additions, orders and reports, which add up instead. */
function statementIn({ type, data }: LifelineEvent): Statement | undefined {
  const given = (fields: string[]) => fields.filter((field) => field in (data ?? {}));
  switch (type) {
    case 'lifeline.clock.advanced':
    case 'lifeline.search.requested':
      return { about: '', fields: [] };
    case 'lifeline.approval.changed':
    case 'lifeline.fairness.changed':
      return { about: '', fields: Object.keys(data) };
    case 'lifeline.demand.updated':
      return { about: data.id, fields: Object.keys(data) };
    case 'lifeline.route.changed':
      return { about: selectorKey(data), fields: given(TERMS), until: data.until };
    case 'lifeline.node.changed':
      return { about: data.node, fields: given(LIMITS), until: data.until };
    case 'lifeline.fleet.changed':
      return { about: JSON.stringify([data.fleet, data.vehicle]), fields: ['strength'], until: data.until };
    default:
      return undefined;
  }
}

/** When later statements decide one field. It is only ever asked for at a period start, or from the present on. */
class Cover {
  /** Runs of periods that do not touch, the earliest last. */
  private readonly runs: { first: number; end: number }[] = [];

  constructor(private reach: number) {}

  /** Adds a statement that starts no later than those before. False if they leave it nothing to decide. */
  extend(first: number, end: number, until: number): boolean {
    const reachesFurther = until > this.reach;
    this.reach = Math.max(this.reach, until);
    const earliest = this.runs.at(-1);
    if (end <= first || (earliest?.first === first && earliest.end >= end)) return reachesFurther;
    const run = { first, end };
    for (let next = earliest; next && next.first <= run.end; next = this.runs.at(-1)) {
      run.end = Math.max(run.end, next.end);
      this.runs.pop();
    }
    this.runs.push(run);
    return true;
  }
}
