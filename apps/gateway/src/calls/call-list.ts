import { entryOf, groupBy } from '#collections';
import {
  type Call,
  type CallRecords,
  formatTime,
  HOUR_MS,
  instructionOf,
  type Language,
  type Party,
  partyKey,
  placeNames,
  type Recall,
} from '#domain';
import { type Difference, differences, timeOf } from './differences.js';
import { instructionsIn, type PlanInForce } from './instructions.js';
import { messageWriter } from './messages.js';

type Records = Pick<CallRecords, 'contacts' | 'told'> & { openRecalls: Recall[] };

const SOON_MS = 3 * HOUR_MS;
const URGENCIES: Call['urgency'][] = ['at-once', 'soon', 'later'];
const REASONS: Call['reason'][] = ['recall', 'change', 'new'];

/** Who must be told what, most urgent first. What nobody has heard of yet is listed for so many `hours` ahead. */
export function callsOf(plan: PlanInForce, records: Records, now: number, hours: number): Call[] {
  const { scenario } = plan.conditions;
  const { parties: instructed, dispatches } = instructionsIn(plan, now);
  const asked = new Map(instructed.map(({ party, instructions }) => [partyKey(party), instructions]));
  const told = new Map(records.told.map((one) => [partyKey(one.party), one]));
  const recalls = groupBy(records.openRecalls, partyKey);
  const contacts = new Map(records.contacts.map((contact) => [partyKey(contact), contact]));
  const parties = new Map<string, Party>(
    [
      ...[...instructed, ...records.told].map(({ party }) => party),
      ...records.openRecalls.map(({ fleet, vehicle }) => ({ fleet, vehicle })),
    ].map((party) => [partyKey(party), party]),
  );
  const placeName = placeNames(scenario);
  const writers = new Map<Language, ReturnType<typeof messageWriter>>();
  const writerOf = (language: Language) => entryOf(writers, language, () => messageWriter(scenario, language));
  const moment = { now, until: now + hours * HOUR_MS, dispatches };

  const calls = [...parties].flatMap(([key, party]): Call[] => {
    const last = told.get(key);
    const owed = recalls.get(key)?.map(instructionOf) ?? [];
    const lines = differences(last?.instructions ?? [], asked.get(key) ?? [], owed, moment);
    const news = lines.filter(({ status }) => status !== 'same');
    if (!news.length) return [];
    const name = 'node' in party ? placeName(party.node) : party.vehicle;
    const contact =
      contacts.get(key) ?? ('fleet' in party ? contacts.get(partyKey({ fleet: party.fleet })) : undefined);
    const language = contact?.language ?? 'en';
    const english = writerOf('en')(name, lines);
    return [
      {
        party,
        name,
        contact,
        ...urgencyOf(news, now),
        language,
        message: language === 'en' ? english : writerOf(language)(name, lines),
        english,
        lastTold: last && { at: last.at, by: last.by },
        tick: { party, told: news.flatMap(({ is }) => is ?? []), withdrawn: news.flatMap(({ was }) => was ?? []) },
      },
    ];
  });
  return calls.sort(byUrgency);
}

function urgencyOf(news: Difference[], now: number): Pick<Call, 'urgency' | 'reason' | 'due'> {
  const instructions = news.flatMap(({ was, is }) => [was ?? [], is ?? []].flat());
  const first = instructions.reduce((least, one) => Math.min(least, timeOf(one)), Infinity);
  const due = first < Infinity ? first : now;
  // An order to stop or turn, its withdrawal, or wrong orders that a vehicle has already left with.
  const isOnTheRoad =
    instructions.some(({ kind }) => kind === 'recall' || kind === 'wait') ||
    news.some(({ was }) => was?.link && timeOf(was) <= now);
  return {
    urgency: isOnTheRoad ? 'at-once' : due <= now + SOON_MS ? 'soon' : 'later',
    reason: news.some(({ is }) => is?.kind === 'recall')
      ? 'recall'
      : isOnTheRoad || news.some(({ was }) => was)
        ? 'change'
        : 'new',
    due: formatTime(due),
  };
}

/** While time is short, someone who believes something wrong comes before someone who has heard nothing. */
function byUrgency(a: Call, b: Call): number {
  const ranks = (call: Call) => [
    URGENCIES.indexOf(call.urgency),
    call.urgency === 'later' ? 0 : REASONS.indexOf(call.reason),
    Date.parse(call.due),
    Number('node' in call.party),
  ];
  const [first, second] = [ranks(a), ranks(b)];
  const gap = first.map((rank, index) => rank - second[index]).find(Boolean);
  return gap ?? a.name.localeCompare(b.name, 'en', { numeric: true });
}
