import { type Area, InputError } from '#domain';
import { fold, quoted } from '../reading.js';
import { refuse } from '../times.js';
import type { XmlElement } from '../xml.js';
import type { Bulletin } from './bulletin.js';
import { CERTAINTIES, type Hazard, SEVERITIES } from './mapping.js';
import {
  type FeedContext,
  judged,
  latitudeFirst,
  type Place,
  polygonOf,
  spanOf,
  timeOf,
  type Verdict,
} from './notice.js';
import { RoadMap } from './road-map.js';
import { mentions } from './road-names.js';

const BY_DEFAULT: Hazard = { category: 'Transport', certainty: 'Unlikely' };
const sourceOf = (sender: string) => `cap:${sender}`;
const says = (element: XmlElement, name: string, word: string) =>
  element.all(name).some(({ text }) => fold(text) === fold(word));

/**
 * An alert is one closure under the alert's own identifier. That lets a later message end it by its `references`
 * alone, whether or not the alert has been seen.
 */
export function readCap(alerts: XmlElement[], context: FeedContext, bulletin: Bulletin): void {
  const roads = new RoadMap(context);
  const hazards = [...(context.mapping.hazards ?? []), BY_DEFAULT];

  function read(alert: XmlElement): void {
    const [identifier, sender, sent, status, type] = ['identifier', 'sender', 'sent', 'status', 'msgType'].map(
      (name) => alert.value(name) ?? refuse(`the alert has no ${name}`),
    );
    const time = timeOf(sent, context.hints.timeZone);
    const skip = (reason: string) => bulletin.skip(identifier, reason);
    if (fold(status) !== 'actual') return skip(`its status is ${status}, not Actual`);
    if (!['alert', 'update', 'cancel'].includes(fold(type))) return skip(`it is an ${type} message`);

    const infos = alert.all('info');
    const verdict = fold(type) === 'cancel' ? undefined : judged(() => judge(infos, hazards, identifier, context));
    if (verdict && 'unreadable' in verdict) refuse(verdict.unreadable);
    const concernsRoads =
      !verdict || !infos.length || infos.some((info) => hazards.some((hazard) => isAbout(info, hazard)));
    const references = fold(type) === 'alert' ? [] : referencesOf(alert);
    if (!verdict && !references.length) skip('it is a Cancel that references no alert');
    for (const [issuer, closure] of references) {
      if (closure === identifier || !(concernsRoads || bulletin.has(sourceOf(issuer), closure))) continue;
      bulletin.add(sourceOf(issuer), `${identifier}/ends/${closure}`, 'lifeline.route.reopened', time, { closure });
    }
    if (!verdict || !('where' in verdict)) return verdict && 'open' in verdict ? skip(verdict.open) : undefined;
    const links = roads.linksAt(verdict.where as Place[]);
    if (typeof links === 'string') return skip(links);
    const [span] = verdict.spans;
    if (span.until <= time) return skip('it had expired when it was sent');
    bulletin.add(sourceOf(sender), identifier, 'lifeline.route.closed', time, bulletin.closing({ links }, span));
  }

  for (const [index, alert] of alerts.entries()) {
    try {
      read(alert);
    } catch (error) {
      if (!(error instanceof InputError) || alerts.length === 1) throw error;
      bulletin.skip(`alert ${index + 1}`, `it cannot be read, so nothing changes: ${error.message}`);
    }
  }
}

/** Each is `sender,identifier,sent`, with spaces between them. */
function referencesOf(alert: XmlElement): string[][] {
  const references = alert.value('references')?.replace(/,\s+/g, ',').split(/\s+/) ?? [];
  return references.map((reference) => {
    const [issuer, identifier] = reference.split(',');
    return identifier ? [issuer, identifier] : [alert.value('sender') ?? '', issuer];
  });
}

function isAbout(info: XmlElement, { category, event }: Hazard): boolean {
  return (!category || says(info, 'category', category)) && (!event || mentions(info.value('event') ?? '', event));
}

function applies(info: XmlElement, hazard: Hazard): boolean {
  const reaches = (scale: readonly string[], name: string, least: string) =>
    scale.indexOf(scale.find((step) => says(info, name, step)) ?? 'Unknown') >= scale.indexOf(least);
  // A watch says that something may happen. It counts only where a rule asks for it.
  const isWatch = mentions(info.value('event') ?? '', 'watch') && !mentions(hazard.event ?? '', 'watch');
  const certainty = hazard.certainty ?? (mentions(hazard.event ?? '', 'watch') ? 'Possible' : 'Unknown');
  return (
    isAbout(info, hazard) &&
    !isWatch &&
    reaches(SEVERITIES, 'severity', hazard.severity ?? 'Unknown') &&
    reaches(CERTAINTIES, 'certainty', certainty)
  );
}

function judge(infos: XmlElement[], hazards: Hazard[], identifier: string, { hints, note }: FeedContext): Verdict {
  const active = infos.filter((info) => !says(info, 'responseType', 'AllClear'));
  if (!active.length) return { open: infos.length ? 'it is an all-clear' : 'it has no info' };
  const closing = active.flatMap((info) =>
    hazards.filter((hazard) => applies(info, hazard)).map((hazard) => ({ info, hazard })),
  );
  if (!closing.length) {
    const [event, category, severity, certainty] = ['event', 'category', 'severity', 'certainty'].map(
      (name) => active[0].value(name) ?? '',
    );
    return {
      open: `${quoted(event)} (${category}, ${severity}, ${certainty}) is no road closure, and no rule in hazards covers it`,
    };
  }
  const spans = closing.map(({ info }) =>
    spanOf(info.value('onset') ?? info.value('effective'), info.value('expires'), hints.timeZone),
  );
  const whole = spans.reduce((a, b) => ({ from: Math.min(a.from, b.from), until: Math.max(a.until, b.until) }));
  if (spans.some(({ from, until }) => from !== whole.from || until !== whole.until))
    note(`${identifier}: its parts have different times, so all are closed from the first start to the last expiry`);
  return {
    where: closing.flatMap(({ info, hazard }) => info.all('area').map((area) => placeOf(area, hazard))),
    spans: [whole],
  };
}

function placeOf(area: XmlElement, { km = 0, modes }: Hazard): Place {
  const polygons = area.texts('polygon').map((text) => polygonOf(latitudeFirst(text)));
  const circles = area.texts('circle').map((text): Area => {
    const [, centre, radius] =
      /^(\S+,\s*\S+)\s+(\d+(?:\.\d*)?)$/.exec(text) ??
      refuse(`the circle ${quoted(text)} is not "latitude,longitude radius"`);
    const [[lon, lat]] = latitudeFirst(centre);
    return { circle: { lat, lon, km: Math.max(Number(radius), km) } };
  });
  // No link is drawn finely enough to pass exactly through a circle of radius 0.
  const centres = circles.flatMap((shape) => ('circle' in shape ? [[[shape.circle.lon, shape.circle.lat]]] : []));
  return { areas: [...polygons, ...circles], lines: centres, description: area.value('areaDesc'), modes };
}
