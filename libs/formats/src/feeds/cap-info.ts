import type { Area, Span } from '#domain';
import { fold, quoted } from '../reading.js';
import { refuse } from '../times.js';
import type { XmlElement } from '../xml.js';
import { CERTAINTIES, type Hazard, SEVERITIES } from './mapping.js';
import {
  type Closing,
  type FeedContext,
  latitudeFirst,
  type RoadLocation,
  polygonOf,
  spanOf,
  timeIfValid,
} from './notice.js';
import { mentions } from './road-names.js';

const BY_DEFAULT: Hazard = { category: 'Transport', certainty: 'Unlikely' };
// CAP 1.2 puts Likely above a half, Possible at a half or less, and Unlikely near 0. An observed hazard may spare a road.
const CHANCES = { Unlikely: 0.05, Possible: 0.3, Unknown: 0.5, Likely: 0.7, Observed: 0.9 };
const hazardsOf = ({ mapping }: FeedContext) => [...(mapping.hazards ?? []), BY_DEFAULT];
const says = (element: XmlElement, name: string, word: string) =>
  element.all(name).some(({ text }) => fold(text) === fold(word));

/** Whether an earlier alert on the same subject could have closed a road. */
export const concernsRoads = (infos: XmlElement[], context: FeedContext) =>
  !infos.length ||
  infos.some((info) =>
    [...hazardsOf(context), ...(context.mapping.threats ?? [])].some((hazard) => isAbout(info, hazard)),
  );

function isAbout(info: XmlElement, { category, event }: Hazard): boolean {
  return (!category || says(info, 'category', category)) && (!event || mentions(info.value('event') ?? '', event));
}

const certaintyOf = (info: XmlElement) =>
  // CAP 1.0 had "Very Likely", which later versions read as Likely.
  says(info, 'certainty', 'Very Likely')
    ? 'Likely'
    : (CERTAINTIES.find((step) => says(info, 'certainty', step)) ?? 'Unknown');

function reaches(info: XmlElement, { severity = 'Unknown' }: Hazard, certainty: string): boolean {
  const isAtLeast = (scale: readonly string[], name: string, least: string) =>
    scale.indexOf(scale.find((step) => says(info, name, step)) ?? 'Unknown') >= scale.indexOf(least);
  return isAtLeast(SEVERITIES, 'severity', severity) && isAtLeast(CERTAINTIES, 'certainty', certainty);
}

const warns = (info: XmlElement, rule: Hazard) =>
  isAbout(info, rule) && reaches(info, rule, rule.certainty ?? 'Possible');

function applies(info: XmlElement, hazard: Hazard): boolean {
  // A watch says that something may happen. It counts only where a rule asks for it.
  const isWatch = mentions(info.value('event') ?? '', 'watch') && !mentions(hazard.event ?? '', 'watch');
  const certainty = hazard.certainty ?? (mentions(hazard.event ?? '', 'watch') ? 'Possible' : 'Unknown');
  return isAbout(info, hazard) && !isWatch && reaches(info, hazard, certainty);
}

/** What the `info` blocks of an alert close; or, if they close nothing, what they threaten. */
export function judgeInfos(infos: XmlElement[], identifier: string, context: FeedContext): Closing | { open: string } {
  const { hints, note } = context;
  const hazards = hazardsOf(context);
  if (!infos.length) return { where: [], spans: [{ from: -Infinity, until: Infinity }] };
  const active = infos.filter((info) => !says(info, 'responseType', 'AllClear'));
  if (!active.length) return { open: 'it is an all-clear' };
  const matching = <Rule extends Hazard>(rules: Rule[], test: typeof applies) =>
    active.flatMap((info) => rules.filter((hazard) => test(info, hazard)).map((hazard) => ({ info, hazard })));
  const certain = matching(hazards, applies);
  const feared = certain.length ? [] : matching(context.mapping.threats ?? [], warns);
  const closing = [...certain, ...feared];
  if (!closing.length) {
    const [event, category, severity, certainty] = ['event', 'category', 'severity', 'certainty'].map(
      (name) => active[0].value(name) ?? '',
    );
    return {
      open: `${quoted(event)} (${category}, ${severity}, ${certainty}) is no road closure, and no rule in hazards covers it`,
    };
  }
  const times = closing.map(({ info }) => timesOf(info, hints.timeZone));
  const spans = times.map(({ span }) => span);
  const whole = spans.reduce((a, b) => ({ from: Math.min(a.from, b.from), until: Math.max(a.until, b.until) }));
  if (spans.some(({ from, until }) => from !== whole.from || until !== whole.until))
    note(`${identifier}: its parts have different times, so all are closed from the first start to the last expiry`);
  return {
    where: closing.flatMap(({ info, hazard }) => info.all('area').map((area) => placeOf(area, hazard))),
    spans: [whole],
    ...(feared.length > 0 && {
      chance: Math.max(...feared.map(({ info, hazard }) => hazard.chance ?? CHANCES[certaintyOf(info)])),
    }),
    doubts: [...new Set(times.flatMap(({ doubt }) => doubt ?? []))],
  };
}

/** `expires` is when the message goes stale. The US weather service gives the hazard's own end in parameters. */
function timesOf(info: XmlElement, zone: string | undefined): { span: Span; doubt?: string } {
  const { from } = spanOf(info.value('onset') ?? info.value('effective'), undefined, zone);
  const { until: expires } = spanOf(undefined, info.value('expires'), zone);
  const parameter = (name: string) =>
    info
      .all('parameter')
      .find((each) => says(each, 'valueName', name))
      ?.value('value');
  const coded = /Z-(\d\d)(\d\d)(\d\d)T(\d\d)(\d\d)Z/.exec(parameter('VTEC') ?? '')?.slice(1);
  // All zeros is "until further notice".
  if (coded?.every((part) => part === '00') && !parameter('eventEndingTime'))
    return { span: { from, until: Infinity } };
  const stated =
    parameter('eventEndingTime') ?? (coded && `20${coded.slice(0, 3).join('-')}T${coded.slice(3).join(':')}Z`);
  const ends = timeIfValid(stated, zone);
  const until = ends ?? expires;
  if (stated && ends === undefined)
    return { span: { from, until: Infinity }, doubt: `its end, ${quoted(stated)}, is not a time, so it has none` };
  if (until > from) return { span: { from, until } };
  return { span: { from, until: Infinity }, doubt: 'it expires before its onset, so its end is not known' };
}

function placeOf(area: XmlElement, { km = 0, modes }: Hazard): RoadLocation {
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
