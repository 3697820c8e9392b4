import {
  Calendar,
  eventKey,
  formatTime,
  type ExperimentFile,
  type HistoryEntry,
  InputError,
  type LifelineEvent,
  type Outcome,
  type PlanVersion,
  type Scenario,
  termsAt,
} from '#domain';
import {
  concernsRealPlans,
  foldNews,
  openOperation,
  periodsBy,
  type Progress,
  scenarioAt,
  type HeardEvent,
  heardInOrder,
} from '#operation';
import type { History } from './experiment.js';

/** A stored operation, in a database or an exported file. */
export interface Recording {
  scenario: Scenario;
  /** In the order of the log. */
  events: LifelineEvent[];
  versions: Pick<HistoryEntry, 'version' | 'at' | 'causes' | 'seconds' | 'changed' | 'changedTrips' | 'events'>[];
  progress: object | null;
  planAt(version: number): Promise<PlanVersion>;
}

type Fork = ExperimentFile['fork'];

export function historyOfEvents(scenario: Scenario, events: LifelineEvent[], fork: Fork): History {
  if (fork?.version) throw InputError.at('fork.version', 'only a stored operation has versions; give a time');
  return { scenario, news: [], tidings: heardInOrder(events), forkAt: forkTime(scenario, events, fork) };
}

export async function historyOfRecording(recording: Recording, fork: Fork): Promise<History> {
  const { scenario, events, versions } = recording;
  if (fork?.version && fork.version > versions.length)
    throw InputError.at('fork.version', `the operation has only ${versions.length}`);
  const forkAt = forkTime(scenario, events, fork, (recording.progress as Progress | null)?.periods);
  const version = fork?.version ?? versions.findLast(({ at }) => Date.parse(at) < (forkAt ?? -Infinity))?.version ?? 0;
  const takenBy = versionFinder(recording);
  const isHeard = (event: LifelineEvent) => (takenBy(event)?.version ?? Infinity) <= version;
  const news = events.filter(isHeard);
  // News that came late is replayed as late.
  const tidings = heardInOrder(events.filter((event) => !isHeard(event))).map(({ event, heard }): HeardEvent => {
    return { event, heard: Math.max(heard, Date.parse(takenBy(event)?.at ?? event.time)) };
  });
  const progress = version ? progressAt(recording, await recording.planAt(version), news) : undefined;
  return { scenario, news, progress, tidings, forkAt: forkAt ?? progress?.clock };
}

/** The latest version as an outcome. Of an operation that is still running, that includes what is only planned. */
export async function playBack(recording: Recording): Promise<NonNullable<History['recorded']>> {
  const { scenario, events, versions } = recording;
  if (!versions.length) throw InputError.at('', 'the operation has no plan yet');
  const plan: Partial<PlanVersion> = { ...(await recording.planAt(versions.length)) };
  for (const field of ['version', 'at', 'causes', 'changed', 'changedTrips'] as const) delete plan[field];
  const summaries = versions.map(({ version, at, causes, seconds, changed, changedTrips }) => ({
    version,
    at,
    causes,
    seconds,
    changed,
    ...(changedTrips !== undefined && { changedTrips }),
  }));
  const outcome = { ...plan, versions: summaries } as Outcome;
  return {
    outcome,
    scenario: scenarioAt(scenario, events.filter(versionFinder(recording)), outcome.versions[versions.length - 1].at),
  };
}

/** Leaves out the orders and reports that are still to come, and says so. */
export function withoutOrders(history: History, note: (text: string) => void): History {
  const tidings = history.tidings.filter(({ event }) => !concernsRealPlans(event));
  const left = history.tidings.length - tidings.length;
  if (left) note(`Dispatchers' orders and reports (${left}) are left out: they name dispatches that other plans lack.`);
  return { ...history, tidings };
}

function forkTime(scenario: Scenario, events: LifelineEvent[], fork: Fork, periods?: number): number | undefined {
  if (!fork?.time) return undefined;
  const { time } = foldNews(scenario, events, {}, periods).scenario;
  const last = new Calendar(time).startOf(time.periods - 1);
  if (Date.parse(fork.time) > last)
    throw InputError.at('fork.time', `is after the last period start, ${formatTime(last)}`);
  return Date.parse(fork.time) > Date.parse(time.start) ? Date.parse(fork.time) : undefined;
}

/** Finds the version that took an event in. The oldest stored versions name only the ids of their events. */
function versionFinder({ versions }: Recording): (event: LifelineEvent) => Recording['versions'][number] | undefined {
  const byKey = new Map(versions.flatMap((entry) => entry.events.map((event) => [eventKey(event), entry])));
  const byId = new Map(versions.toReversed().flatMap((entry) => entry.causes.map((id) => [id, entry])));
  const named = new Set(versions.flatMap((entry) => entry.events.map(({ id }) => id)));
  return (event) => byKey.get(eventKey(event)) ?? (named.has(event.id) ? undefined : byId.get(event.id));
}

/** The state behind a stored version. Only the latest state is stored, but it has the terms that each trip left on. */
function progressAt(recording: Recording, plan: PlanVersion, news: LifelineEvent[]): Progress {
  const fresh = openOperation(recording.scenario).progress;
  const latest = (recording.progress ?? fresh) as Progress;
  const conditions = foldNews(recording.scenario, news, latest.meanings, periodsBy(recording.scenario, news, plan.at));
  const { time, links, demands } = conditions.scenario;
  const calendar = new Calendar(time);
  const clock = Date.parse(plan.at);
  const planned = plan.dispatches.filter(({ status = 'planned' }) => status === 'planned');
  const gone = plan.dispatches.filter((dispatch) => !planned.includes(dispatch));
  // At a period start, the version may be from before its departures or from after them.
  const passed = calendar.roundUp(clock + Number(gone.some(({ depart }) => Date.parse(depart) === clock)));
  const nextPeriod = Math.min(time.periods, passed, ...planned.map(({ depart }) => calendar.roundUp(depart)));
  const isPast = ({ at }: { at: string }) => calendar.roundUp(at) < nextPeriod;
  const terms = new Map(latest.departed.map(({ dispatch, terms }) => [dispatch.id, terms]));
  const [linkOf, demandOf] = [new Map(links.map((one) => [one.id, one])), new Map(demands.map((one) => [one.id, one]))];
  return {
    ...fresh,
    clock,
    nextPeriod,
    ...(time.periods > recording.scenario.time.periods && { periods: time.periods }),
    plannedUntil: time.window
      ? Math.max(0, ...plan.deliveries.map(({ at }) => calendar.roundUp(at) + 1))
      : time.periods,
    stale: false,
    issuedIds: latest.issuedIds,
    meanings: latest.meanings,
    departed: gone.flatMap((dispatch) => {
      const link = linkOf.get(dispatch.link);
      return link
        ? { dispatch, terms: terms.get(dispatch.id) ?? termsAt(conditions, link, Date.parse(dispatch.depart)) }
        : [];
    }),
    delivered: plan.deliveries.filter(isPast),
    handedOut: plan.served.filter(isPast).flatMap((service) => {
      const demand = demandOf.get(service.demand);
      return demand ? { ...service, node: demand.node, item: demand.item } : [];
    }),
    future: {
      dispatches: planned,
      deliveries: plan.deliveries.filter((delivery) => !isPast(delivery)),
      served: plan.served.filter((service) => !isPast(service)),
    },
  };
}
