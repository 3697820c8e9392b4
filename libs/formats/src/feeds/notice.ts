import {
  type Area,
  areaSchema,
  formatTime,
  InputError,
  type LifelineEvent,
  parse,
  type Scenario,
  type Selector,
  type Span,
} from '#domain';
import { quoted, type Reading } from '../reading.js';
import { refuse, withOffset } from '../times.js';
import type { Mapping } from './mapping.js';

/** Longitude, then latitude. */
export type Point = number[];

/** Where a road is closed. */
export interface RoadLocation {
  areas?: Area[];
  /** A line of one point is a spot. */
  lines?: Point[][];
  /** The lines have only a few of the road's points, such as its ends. */
  sparse?: boolean;
  roads?: string[];
  /** Roads that the same shapes cover, but that stay open. */
  openRoads?: string[];
  /** Words that may name roads, for want of anything better. */
  description?: string;
  /** Only traffic that follows the lines is stopped, or only traffic that goes this way on the compass. */
  along?: boolean;
  heading?: Point;
  /** A ramp or side road runs beside a road that stays open. */
  ramp?: boolean;
  modes?: string[];
}

/** Where and when a road is closed. */
export interface Closing {
  where: RoadLocation[] | Selector;
  spans: Span[];
  reopened?: number;
  /** Given where it only may close. */
  chance?: number;
  /** What the reader had to assume. */
  doubts?: string[];
}

export type Verdict =
  | Closing
  | { open: string }
  | { unreadable: string; place?: Closing['where'] }
  /** It names a place that the scenario does not have. */
  | { unplaced: string; spans: Span[] }
  /** It says neither that the road is closed nor that it is open. */
  | { unclear: string; suspected?: Closing };

/** What a feed now says about one thing. */
export interface Notice {
  source: string;
  key: string;
  /** How a note names it, if not by its key. */
  label?: string;
  /** When it was last changed. */
  time?: number;
  verdict: Verdict;
  /** For entries without ids: whether an earlier closure, by its key and times, was about the same place. */
  follows?: (key: string, time: number, closure: { from: number; selector: Selector }) => boolean;
  /** Whether it says that the place is open, and not just that this entry closes nothing. */
  clears?: boolean;
}

export interface Feed {
  format: 'WZDx' | 'Open511' | 'DATEX II' | 'table';
  /** When it was made. */
  time?: number;
  notices: Notice[];
  /** The sources that it speaks for. */
  sources: string[];
  /** Whether it lists everything, so that what it leaves out is over. */
  complete: boolean;
  /** Why a closure that it leaves out may be over, though that is not certain. */
  absence?: (source: string) => string | undefined;
  /** The keys of entries that may be missing by accident, and so are not over yet. */
  spared?: Set<string>;
  /** Set on a page of a longer list. */
  page?: { first: boolean; next?: string };
}

export interface FeedContext extends Reading {
  scenario: Scenario;
  mapping: Mapping;
  /** The events that earlier readings gave. */
  history: LifelineEvent[];
  /** The time of news that states none. */
  now?: number;
  /** Whether it was fetched from an address, which gives the publisher's present state. */
  polled?: boolean;
}

/** The `data` of a closing event. */
export function closingData(selector: Selector, { from, until }: Span, { underway }: Mapping): Record<string, unknown> {
  return {
    ...selector,
    ...(Number.isFinite(from) && { from: formatTime(from) }),
    ...(Number.isFinite(until) && { until: formatTime(until) }),
    ...(underway && { underway }),
  };
}

/** One broken entry must not hide the closures beside it, nor reopen its own road. */
export function judged(judge: () => Verdict): Verdict {
  try {
    return judge();
  } catch (error) {
    if (error instanceof InputError) return { unreadable: error.message.split('\n')[0] };
    throw error;
  }
}

/** An entry that may mean a closure. */
export function unclear(reason: string, suspect: () => Closing): Verdict {
  const suspected = judged(suspect);
  return { unclear: reason, suspected: 'where' in suspected ? suspected : undefined };
}

export function timeOf(text: string, zone: string | undefined): number {
  // Most feeds give an offset, and a national one has many thousand times.
  const time = /^\d{4}-\d\d-(0[1-9]|1\d|2[0-8])T[\d:.]{8,}(Z|[+-]\d\d:\d\d)$/.test(text) ? Date.parse(text) : NaN;
  return Number.isNaN(time) ? Date.parse(withOffset(text.trim(), zone)) : time;
}

/** For a time that a notice can do without. */
export function timeIfValid(text: unknown, zone: string | undefined): number | undefined {
  try {
    return typeof text === 'string' ? timeOf(text, zone) : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function spanOf(
  from: string | null | undefined,
  until: string | null | undefined,
  zone: string | undefined,
): Span {
  const span = { from: from ? timeOf(from, zone) : -Infinity, until: until ? timeOf(until, zone) : Infinity };
  return span.until < span.from ? refuse(`ends at ${until}, before it begins at ${from}`) : span;
}

/** The points of a list of numbers with latitude first, as CAP and GML write them. */
export function latitudeFirst(text: string, dimensions = 2): Point[] {
  const numbers = text
    .trim()
    .split(/[\s,]+/)
    .map((word) => (word ? Number(word) : NaN));
  if (numbers.length % dimensions) refuse(`${quoted(text)} is not a list of latitudes and longitudes`);
  return numbers.flatMap((lat, index) => (index % dimensions ? [] : [pointAt(numbers[index + 1], lat)]));
}

export function pointAt(lon: number, lat: number): Point {
  return Math.abs(lon) <= 180 && Math.abs(lat) <= 90
    ? [lon, lat]
    : refuse(`latitude ${lat}, longitude ${lon} is not on Earth`);
}

export function polygonOf(ring: Point[]): Area {
  const closed = String(ring[0]) === String(ring.at(-1)) ? ring : [...ring, ring[0]];
  return parse(areaSchema, { type: 'Polygon', coordinates: [closed] });
}

const COMPASS: Record<string, Point> = {
  n: [0, 1],
  ne: [1, 1],
  e: [1, 0],
  se: [1, -1],
  s: [0, -1],
  sw: [-1, -1],
  w: [-1, 0],
  nw: [-1, 1],
};

/** From `NW`, `northbound` or `southEastBound`. */
export function headingOf(direction: string | null | undefined): Point | undefined {
  const letters = (direction ?? '').toLowerCase().replace(/orth|outh|ast|est|bound|[ -]/g, '');
  return Object.hasOwn(COMPASS, letters) ? COMPASS[letters] : undefined;
}
