import { isDeepStrictEqual as isSame } from 'node:util';
import { Calendar, checkPlan, readEvent } from '#domain';
import { foldNews } from '#operation';
import { byId, rebuild } from '../support/services.js';

/**
 * The promises that one operation's record breaks. `accepted` are the events that a feed was told were safe, `log` and
 * `versions` are what the API gives, and `heard` is what Kafka holds, in its order. Only a record on the wall
 * clock has `blackouts`, the spans in which no service was alive.
 */
export function breachesOf(record): string[] {
  return [logBreaches, versionBreaches, decisionBreaches, releaseBreaches].flatMap((check) => [...check(record)]);
}

function* logBreaches({ accepted, log, versions }) {
  const planned = versions.flatMap(({ events }) => events);
  for (const event of accepted) {
    const copies = log.filter(({ id }) => id === event.id);
    if (copies.length !== 1) yield `${event.id} is in the log ${copies.length} times`;
    else if (!isSame(copies[0], event)) yield `${event.id} was altered`;
    const times = planned.filter(({ id }) => id === event.id).length;
    if (times !== 1) yield `${event.id} was planned for ${times} times`;
  }
  for (const { id } of log) if (!accepted.some((event) => event.id === id)) yield `${id} was never sent`;
}

/** Each version is checked against the events up to it, so the last is checked against them all. */
function* versionBreaches({ scenario, log, versions, blackouts }) {
  const calendar = new Calendar(scenario.time);
  const events = log.map(readEvent);
  const known = new Set();
  for (const [index, { plan, events: causes }] of versions.entries()) {
    if (plan.version !== index + 1) yield `version ${plan.version} is in the place of ${index + 1}`;
    for (const { id } of causes) known.add(id);
    const conditions = foldNews(
      scenario,
      events.filter(({ id }) => known.has(id)),
    );
    // A version made on a period start may be from before or after its departures.
    const periods = new Set([calendar.roundUp(plan.at), calendar.roundDown(plan.at) + 1]);
    // On the wall clock they may be held for a moment after it.
    if (blackouts) periods.add(calendar.roundDown(plan.at));
    const verdicts = [...periods].map((nextPeriod) => checkPlan(conditions, plan, { nextPeriod }));
    const verdict = verdicts.find(({ faults }) => !faults.length);
    if (!verdict) yield `version ${plan.version} breaks a rule: ${verdicts[0].faults[0]}`;
    else if (!isSame(verdict.measures, plan.measures)) yield `version ${plan.version} does not reflect its events`;
    const present = byId(plan.dispatches);
    for (const { id, status, depart } of versions[index - 1]?.plan.dispatches ?? [])
      if (status !== 'planned' && (present[id]?.depart !== depart || present[id].status === 'planned'))
        yield `version ${plan.version} forks: it forgets that ${id} has left`;
  }
}

function* decisionBreaches({ versions, heard }) {
  const decisions: typeof heard = [];
  for (const decision of heard) {
    const { sequence } = decision;
    if (sequence > decisions.length + 1) return yield `decision ${sequence} came before ${decisions.length + 1}`;
    if (sequence > decisions.length) decisions.push(decision);
    else if (!isSame(decision, decisions[sequence - 1])) yield `decision ${sequence} came in two forms`;
  }
  for (const { plan } of versions) {
    const end = decisions.findIndex(
      ({ type, data }) => type === 'lifeline.plan.published' && data.version === plan.version,
    );
    if (end < 0) return yield `version ${plan.version} was never announced`;
    if (!isSame(rebuild(decisions.slice(0, end + 1)), byId(plan.dispatches)))
      yield `the decisions do not rebuild version ${plan.version}`;
  }
  if (decisions.at(-1)?.data.version !== versions.length) yield 'the decisions tell of a version that is not stored';
  const released = new Set();
  for (const { type, data } of decisions) {
    if (type !== 'lifeline.dispatch.released') continue;
    if (released.has(data.dispatch.id)) yield `${data.dispatch.id} was released twice`;
    released.add(data.dispatch.id);
  }
  for (const { id, status } of versions.at(-1)?.plan.dispatches ?? [])
    if (status !== 'planned' && !released.has(id)) yield `${id} left with no release`;
}

/** On the wall clock a release is made at its time, give or take a quarter of a period, or not at all. */
function* releaseBreaches({ scenario, heard, blackouts }) {
  const grace = new Calendar(scenario.time).periodMs / 4;
  for (const { type, time, data } of blackouts ? heard : []) {
    if (type !== 'lifeline.dispatch.released') continue;
    const depart = Date.parse(data.dispatch.depart);
    const delay = Date.parse(time) - depart;
    if (delay < 0 || delay > grace) yield `${data.dispatch.id} was released ${delay} ms after its time`;
    if (blackouts.some(({ from, until }) => from < depart && depart + grace < until))
      yield `${data.dispatch.id} is said to have left while nobody could be told`;
  }
}
