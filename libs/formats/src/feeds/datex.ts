import type { Span } from '#domain';
import { refuse } from '../times.js';
import type { XmlElement } from '../xml.js';
import { isForMotorTraffic, placesOf } from './datex-location.js';
import {
  type Closing,
  type Feed,
  type FeedContext,
  judged,
  type Notice,
  spanOf,
  timeIfValid,
  unclear,
  type Verdict,
} from './notice.js';
import { clipped, daysOf, hoursOn, without } from './schedule.js';

const CLOSED = ['roadClosed', 'carriagewayClosures', 'closedPermanentlyForTheWinter', 'overnightClosures'];
const WHOLE_ROAD = ['roadClosed', 'closedPermanentlyForTheWinter'];
const BLOCKED = ['roadBlocked', 'carriagewayBlocked'];
const WEEKDAYS = ['monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday', 'sunday'];
const LIGHT = /bicycle|moped|motor(cycle|scooter)|^car|caravan|bus|agricultural/i;
const FREIGHT = ['anyVehicle', 'lorry', 'heavyGoodsVehicle', 'heavyVehicle', 'articulatedVehicle'];

export const isDatex = (document: XmlElement) => document.find('publicationCreator', 'd2LogicalModel').length > 0;

/** Reads the situation publications of versions 2 and 3. */
export function readDatex(document: XmlElement, context: FeedContext): Feed {
  const { hints, mapping } = context;
  const situations = document.find('situation');
  const types = document.find('payload', 'payloadPublication').map(({ attributes }) => attributes.type ?? '');
  if (!situations.length && !types.some((type) => type.endsWith('SituationPublication')))
    refuse('is DATEX II, but not a situation publication');
  const [creator] = document.find('publicationCreator');
  const source =
    mapping.source ?? `datex2:${creator?.value('country') ?? ''}/${creator?.value('nationalIdentifier') ?? ''}`;
  const ended = new Set(
    document
      .find('elementReference')
      .filter((reference) => /closed|cancelled/.test(reference.value('managementStatus') ?? ''))
      .flatMap((reference) => reference.all('reference').map(({ attributes }) => attributes.id)),
  );
  const methods = document.texts('updateMethod', 'codedExchangeProtocol');
  // Publishers who push one situation at a time often do not say so, and the document looks like a snapshot.
  const isUndeclared = !methods.length && !context.polled && mapping.partial !== false;
  let complete = !isUndeclared && methods.every((method) => /^snapshot/.test(method));
  const time = timeIfValid(document.texts('publicationTime')[0], hints.timeZone);

  const notices = situations.flatMap((situation) =>
    situation.all('situationRecord').map((record, index): Notice => {
      const { id } = record.attributes;
      complete &&= Boolean(id);
      const isOver = [id, situation.attributes.id].some((each) => each && ended.has(each));
      const verdict = isOver ? { open: 'it is over' } : judged(() => judge(record, situation, time, context));
      return {
        source,
        key: id || `${situation.attributes.id}, record ${index + 1}`,
        time: timeIfValid(record.value('situationRecordVersionTime'), hints.timeZone),
        verdict: id ? verdict : { unreadable: 'it has no id' },
      };
    }),
  );
  const listed = new Set(notices.map(({ key }) => key));
  for (const key of ended) if (key && !listed.has(key)) notices.push({ source, key, verdict: { open: 'it is over' } });
  const absence = (other: string) =>
    isUndeclared && other === source.normalize()
      ? 'this document leaves it out, but does not say that it is a snapshot; set partial in a mapping to false if it is, else to true'
      : undefined;
  return { format: 'DATEX II', time, notices, sources: [source], complete, absence };
}

function judge(
  record: XmlElement,
  situation: XmlElement,
  published: number | undefined,
  context: FeedContext,
): Verdict {
  const [status = 'real'] = situation.texts('informationStatus');
  if (status !== 'real') return { open: `its informationStatus is ${status}` };
  if (record.find('lifeCycleManagement').some((life) => life.texts('cancel', 'end').includes('true')))
    return { open: 'it is over' };
  const measure = record.value('roadOrCarriagewayOrLaneManagementType');
  const isBlocked = record.texts('trafficConstrictionType').some((type) => BLOCKED.includes(type));
  if (!CLOSED.includes(measure ?? '') && !isBlocked && !record.texts('numberOfOperationalLanes').includes('0'))
    return {
      open: `it is ${measure ?? record.attributes.type?.replace(/.*:/, '') ?? 'of no known type'}, which leaves the road open`,
    };
  if (record.value('probabilityOfOccurrence') === 'riskOf') return { open: 'it is only a risk' };
  if (record.texts('validityStatus').includes('suspended')) return { open: 'it is suspended' };
  if (!isForMotorTraffic(record)) return { open: 'it closes only a cycle track or a footpath' };
  const closing = (): Closing => {
    const isWholeRoad =
      WHOLE_ROAD.includes(measure ?? '') || record.texts('trafficConstrictionType').includes('roadBlocked');
    const [place, times] = [placesOf(record, isWholeRoad), timesOf(record, published, context)];
    return { where: place.where, spans: times.spans, doubts: [...place.doubts, ...times.doubts] };
  };
  const vehicles = record.all('forVehiclesWithCharacteristicsOf');
  const stopsFreight = ({ children }: XmlElement) =>
    children.every(({ name }) => name === 'vehicleType') && children.some(({ text }) => FREIGHT.includes(text));
  if (!vehicles.length || vehicles.some(stopsFreight)) return closing();
  const limits = vehicles.flatMap(({ children }) => children.flatMap((part) => [part, ...part.children]));
  const reason = `it is closed only to some vehicles (${limits.map(({ name, text }) => text || name).join(' ')})`;
  return limits.every(({ text }) => LIGHT.test(text)) ? { open: reason } : unclear(reason, closing);
}

function timesOf(record: XmlElement, published: number | undefined, context: FeedContext) {
  const [validity] = record.all('validity');
  const [start] = validity?.texts('overallStartTime') ?? [];
  const overall = spanOf(start, validity?.texts('overallEndTime')[0], context.hints.timeZone);
  // "active" overrules the times, but many publishers write it on every record. It tells only once the end has passed.
  const isOverdue = validity?.value('validityStatus') === 'active' && overall.until <= (published ?? -Infinity);
  if (isOverdue || validity?.value('overrunning') === 'true') overall.until = Infinity;
  const periods = (name: string) => validity?.find(name).flatMap((period) => spansIn(period, context)) ?? [];
  const valid = validity?.find('validPeriod').length
    ? periods('validPeriod').map((span) => clipped(span, overall))
    : [overall];
  const doubts = isOverdue ? ['its end has passed, but it is still active, so it is taken to go on'] : [];
  return { spans: without(valid, periods('exceptionPeriod')), doubts };
}

function spansIn(period: XmlElement, { scenario, hints }: FeedContext): Span[] {
  const whole = spanOf(period.value('startOfPeriod'), period.value('endOfPeriod'), hints.timeZone);
  const hours = period
    .all('recurringTimePeriodOfDay')
    .map((time) => [time.value('startTimeOfPeriod'), time.value('endTimeOfPeriod')]);
  const weekdays = period.texts('applicableDay');
  if (!hours.length && !weekdays.length) return [whole];
  const haveOffsets = hours.length > 0 && hours.flat().every((clock) => /Z|[+-]/.test(clock ?? ''));
  return daysOf(scenario, hints.timeZone ?? (haveOffsets ? 'UTC' : undefined))
    .filter(({ weekday }) => !weekdays.length || weekdays.includes(WEEKDAYS[weekday - 1]))
    .flatMap((day) => (hours.length ? hours : [[]]).map(([start, end]) => clipped(hoursOn(day, start, end), whole)));
}
