import { InputError } from '#domain';
import { fold } from '../reading.js';
import { refuse } from '../times.js';
import type { XmlElement } from '../xml.js';
import { notIn, selectorOf } from './blocked.js';
import { type EventBatch, presentOf } from './event-batch.js';
import { concernsRoads, judgeInfos } from './cap-info.js';
import { type AlertClosure, CapLedger, type AlertName } from './cap-ledger.js';
import { closingData, type FeedContext, type RoadLocation, timeIfValid, timeOf } from './notice.js';
import { RoadMap } from './road-map.js';

const sourceOf = (sender = '') => `cap:${sender}`;

/**
 * An alert is one closure under the alert's own identifier. That lets a later message end it by its `references`
 * alone, whether or not the alert has been seen.
 */
export function readCap(alerts: XmlElement[], context: FeedContext, batch: EventBatch): void {
  const reader = new CapReader(context, batch);
  const sentOf = (alert: XmlElement) => timeIfValid(alert.value('sent'), context.hints.timeZone);
  // Feeds list the newest first, but an update has to find what it updates.
  for (const [index, alert] of [...alerts.entries()].sort(([, a], [, b]) => (sentOf(a) ?? 0) - (sentOf(b) ?? 0))) {
    try {
      reader.read(alert);
    } catch (error) {
      if (!(error instanceof InputError) || (alerts.length === 1 && !context.polled)) throw error;
      const key = alert.value('identifier') ?? `alert ${index + 1}`;
      const time = sentOf(alert) ?? presentOf(context);
      batch.doubts.unreadable({ source: sourceOf(alert.value('sender')), key, time }, error.message);
    }
  }
}

class CapReader {
  private readonly roads: RoadMap;
  private readonly ledger: CapLedger;

  constructor(
    private readonly context: FeedContext,
    private readonly batch: EventBatch,
  ) {
    this.roads = new RoadMap(context);
    this.ledger = new CapLedger(context.history, batch);
  }

  read(alert: XmlElement): void {
    const { context, batch, ledger } = this;
    const [identifier, sender, sent, status, type] = ['identifier', 'sender', 'sent', 'status', 'msgType'].map(
      (name) => alert.value(name) ?? refuse(`the alert has no ${name}`),
    );
    const [source, time] = [sourceOf(sender), timeOf(sent, context.hints.timeZone)];
    const [self, entry] = [
      { source, identifier },
      { source, key: identifier, time },
    ];
    const skip = (reason: string) => batch.skip(identifier, reason);
    if (fold(status) !== 'actual') return skip(`its status is ${status}, not Actual`);
    if (!['alert', 'update', 'cancel'].includes(fold(type))) return skip(`it is an ${type} message`);
    if (ledger.of(self).some((closure) => closure.time > time)) return skip('a later version has been read');

    const infos = alert.all('info');
    const verdict = fold(type) === 'cancel' ? undefined : judgeInfos(infos, identifier, context);
    const references = fold(type) === 'alert' ? [] : referencesOf(alert);
    // Against the standard, some senders keep one identifier for all their messages about a hazard.
    const replaced = ledger
      .standing([self, ...references], time)
      .filter((closure) => !verdict || closure.time < time || !isSame(closure, self));
    const endEarlier = () =>
      this.endEarlier(
        self,
        time,
        replaced,
        verdict ? references.filter((name) => !isSame(name, self)) : references,
        !verdict || concernsRoads(infos, context),
      );
    // An alert that has been ended stays in its feed for a while, and must raise no doubt again.
    const isCurrent = !ledger.hasEnded(self, time);
    for (const name of isCurrent ? [self, ...references, ...replaced] : [])
      batch.doubts.forget({ source: name.source, key: name.identifier });

    if (!verdict && !references.length && !replaced.length) skip('it is a Cancel that references no alert');
    if (!verdict) return endEarlier();
    if ('open' in verdict) return (endEarlier(), skip(verdict.open));
    const [span] = verdict.spans;
    if (span.until <= time) return (endEarlier(), skip('it had expired when it was sent'));

    const match = this.roads.match(verdict.where as RoadLocation[]);
    if (verdict.chance !== undefined) {
      // A closure stands until a message says clearly that it is over, and one that cannot be placed does not.
      if (!match.isVague) endEarlier();
      const { blocked, miss } = match;
      if (!blocked.length) return skip(`it warns of no link${miss ? `: ${miss.reason}` : ''}`);
      return void ledger.close(
        self,
        time,
        { ...closingData(selectorOf(blocked), span, {}), chance: verdict.chance },
        [],
      );
    }
    // What was only threatened must not be closed for an update that cannot be placed.
    const kept = match.isVague ? replaced.filter(({ isThreat }) => !isThreat) : [];
    const earlier = notIn(
      kept.flatMap(({ blocked }) => blocked),
      match.blocked,
    );
    if (!match.isVague || (match.blocked.length && !earlier.length)) endEarlier();
    const blocked = [...earlier, ...match.blocked];
    const keeps = earlier.length ? [...new Set(kept.map((closure) => closure.identifier))] : [];
    const id = blocked.length
      ? ledger.close(self, time, closingData(selectorOf(blocked), span, context.mapping), keeps)
      : undefined;
    const closures = [...(earlier.length ? kept : []), ...(id === undefined ? [] : [{ source, id }])];
    if (isCurrent) batch.doubts.onMatch(entry, verdict, match, { closures, earlier });
  }

  /** An alert that has not been seen is ended too, in case it comes later or was read in another run. */
  private endEarlier(
    by: AlertName,
    time: number,
    replaced: AlertClosure[],
    references: AlertName[],
    mayHaveClosed: boolean,
  ): void {
    const ids = references
      .filter((name) => mayHaveClosed || this.ledger.of(name).length)
      .map(({ source, identifier }) => ({ source, id: identifier }));
    const others = replaced.filter(({ source, id }) => !ids.some((one) => one.source === source && one.id === id));
    for (const closure of [...ids, ...others]) this.ledger.end(by.identifier, closure, time);
  }
}

const isSame = (a: AlertName, b: AlertName) => a.source === b.source && a.identifier === b.identifier;

/** Each is `sender,identifier,sent`, with spaces between them. */
function referencesOf(alert: XmlElement): AlertName[] {
  const references = alert.value('references')?.replace(/,\s+/g, ',').split(/\s+/) ?? [];
  return references.map((reference) => {
    const [issuer, identifier] = reference.split(',');
    return identifier
      ? { source: sourceOf(issuer), identifier }
      : { source: sourceOf(alert.value('sender')), identifier: issuer };
  });
}
