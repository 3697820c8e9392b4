import type { Itinerary } from '#domain';
import { button, type Child, element, notice, paragraph } from '../dom.js';
import { isKeyRefusal } from '../gateway.js';
import type { Session } from '../session.js';
import type { Entry } from '../storage.js';
import { isolated, type Wording } from '../wording.js';
import type { Page } from './screen.js';

/** Whether the page is up to date, and what it has yet to send. */
export function connectionNotice({ wording }: Page, { connection, itinerary, storage }: Session): Child {
  const { text } = wording;
  const { outbox } = storage.saved;
  const queued = outbox.filter(({ state }) => state === 'queued');
  if (connection === 'key-refused') return notice('bad', text.keyRefused);
  if (!itinerary) return notice('warn', connection === 'offline' ? text.neverLoaded : text.loading);
  if (connection === 'online' && !queued.length)
    return outbox.every(({ state }) => state === 'sent') && notice('good', text.online);
  return notice(
    'warn',
    connection === 'unknown' && paragraph('', text.loading),
    connection === 'offline' && paragraph('', ...wording.say('offline', { time: wording.time(itinerary.now) })),
    queued.length > 0 && element('b', {}, text.waiting),
    ...queued.map((entry) => paragraph('', ...summaryOf(wording, entry))),
    !storage.isDurable && paragraph('', text.keepOpen),
  );
}

/** It stays, with all that the dispatcher has to be told, until the driver says that this is done. */
export function refusalNotice(page: Page, entry: Entry): Child {
  const { wording } = page;
  const { text } = wording;
  const { report, refusal, vehicle } = entry;
  if (!refusal) return undefined;
  const reason = isKeyRefusal(refusal) ? text.keyRefused : refusal.status === 403 && text.notYours;
  const { received = {}, damaged = {} } = report.kind === 'arrived' ? report : {};
  const { serverTime = 0, phoneTime = 0 } = report.lastContact ?? {};
  const amounts = (label: string, counts: Record<string, number>) =>
    Object.entries(counts).map(([unit, count]) => paragraph('', `${label}: ${count} `, isolated(unit)));
  const made = notice(
    'bad',
    element('b', {}, text.refused),
    paragraph('', isolated(vehicle), ' · ', ...summaryOf(wording, entry)),
    paragraph('', isolated(wording.time(new Date(report.tappedAt + serverTime - phoneTime).toISOString()))),
    ...amounts(text.received, received),
    ...amounts(text.damaged, damaged),
    reason ? paragraph('', reason) : element('p', { lang: 'en', dir: 'ltr' }, refusal.detail),
    button('', () => page.dismiss(report.id), text.told),
  );
  made.dataset.report = report.id;
  return made;
}

export function blockedRoadNotice(page: Page, road: Itinerary['blockedRoads'][number]): Child {
  const { wording } = page;
  const lift = (mistake: boolean) => () => page.report({ kind: 'unblocked', report: road.report, mistake }, road);
  const made = notice(
    'bad',
    paragraph('', ...wording.say('roadIsBlocked', road)),
    button('', lift(true), wording.text.mistake),
    button('', lift(false), wording.text.reopened),
  );
  made.dataset.report = road.report;
  return made;
}

function summaryOf(wording: Wording, { report, from, to }: Entry): Child[] {
  const { kind } = report;
  const label = kind === 'unblocked' ? (report.mistake ? 'mistake' : 'reopened') : kind;
  const isAtStart = kind === 'left' || kind === 'acknowledged' || ('turnedBack' in report && report.turnedBack);
  const delay = kind === 'delayed' && report.minutes ? ` (${wording.duration(report.minutes)})` : '';
  return [`${wording.text[label]}${delay} · `, isolated(isAtStart ? from : to)];
}
