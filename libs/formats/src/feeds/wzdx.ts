import { z } from 'zod';
import { parse } from '#domain';
import { isObject } from '../reading.js';
import { placeOfGeometry } from './geojson.js';
import {
  type Closing,
  type Feed,
  type FeedContext,
  headingOf,
  judged,
  spanOf,
  timeIfValid,
  unclear,
  type Verdict,
} from './notice.js';

const text = z.string().nullish();
const info = z.object({ publisher: text, update_date: text }).optional();
const feedSchema = z.object({ feed_info: info, road_event_feed_info: info, features: z.array(z.unknown()) });

// Version 4 moved some of these into `core_details`.
const detailsSchema = z.object({
  event_type: text,
  event_status: text,
  road_names: z.array(z.string()).nullish(),
  road_name: text,
  direction: text,
  start_date: text,
  end_date: text,
  vehicle_impact: text,
  lanes: z.array(z.object({ type: text, status: text })).nullish(),
  restrictions: z.array(z.union([z.string(), z.object({ type: z.string() })])).nullish(),
});

// The specification allows no other.
const ZONE = 'UTC';
const NOT_FOR_TRAFFIC = /shoulder|sidewalk|bike|parking|median|turn/;
const STOPS_FREIGHT = /no-trucks|local-access-only|weight-limit|axle-load-limit/;

export const isWzdx = (document: Record<string, unknown>) =>
  'feed_info' in document || 'road_event_feed_info' in document;

export function readWzdx(document: unknown, { mapping }: FeedContext): Feed {
  const { features, feed_info, road_event_feed_info } = parse(feedSchema, document);
  const { publisher, update_date } = feed_info ?? road_event_feed_info ?? {};
  const source = mapping.source ?? `wzdx:${publisher ?? ''}`;
  let complete = true;
  const notices = features.map((feature, index) => {
    const { id, geometry, properties } = isObject(feature) ? feature : {};
    const own = isObject(properties) ? properties : {};
    const details = { ...own, ...(isObject(own.core_details) ? own.core_details : {}) };
    const key = id ?? details.road_event_id;
    const isKeyed = typeof key === 'number' || (typeof key === 'string' && key !== '');
    // A device feed has the same wrapping, and says nothing of closures.
    complete &&= isKeyed && !('device_type' in details);
    return {
      source,
      key: isKeyed ? String(key) : `feature ${index + 1}`,
      time: timeIfValid(details.update_date, ZONE),
      verdict: isKeyed ? judged(() => judge(parse(detailsSchema, details), geometry)) : { unreadable: 'it has no id' },
    };
  });
  return { format: 'WZDx', time: timeIfValid(update_date, ZONE), notices, sources: [source], complete };
}

function judge(details: z.infer<typeof detailsSchema>, geometry: unknown): Verdict {
  const { event_type: type, event_status: status, vehicle_impact: impact } = details;
  if (type === 'detour') return { open: 'it is a detour, which is open' };
  if (status === 'cancelled' || status === 'completed') return { open: `it is ${status}` };
  const lanes = details.lanes?.filter((lane) => !NOT_FOR_TRAFFIC.test(lane.type ?? '')) ?? [];
  const byLanes =
    (impact ?? 'unknown') === 'unknown' && lanes.length > 0 && lanes.every((lane) => lane.status === 'closed');
  if (impact !== 'all-lanes-closed' && !byLanes) {
    if (!impact && !type) return { unreadable: 'it is not a road event' };
    const limits = details.restrictions?.map((limit) => (typeof limit === 'string' ? limit : limit.type)) ?? [];
    const reason = `its vehicle_impact is ${impact ?? 'unknown'}${limits.length ? `, restricted to ${limits.join(', ')}` : ''}`;
    const isKnownOpen = (impact ?? 'unknown') !== 'unknown' || lanes.some((lane) => lane.status === 'open');
    if (isKnownOpen && !limits.some((limit) => STOPS_FREIGHT.test(limit))) return { open: reason };
    return unclear(reason, () => closingOf(details, geometry));
  }
  return closingOf(details, geometry);
}

function closingOf(details: z.infer<typeof detailsSchema>, geometry: unknown): Closing {
  const { direction, lanes } = details;
  const driven = lanes?.filter((lane) => !NOT_FOR_TRAFFIC.test(lane.type ?? '')) ?? [];
  const place = {
    ...placeOfGeometry(geometry, { joined: true }),
    roads: details.road_names ?? (details.road_name ? [details.road_name] : []),
    along: /bound$|loop$/.test(direction ?? ''),
    heading: headingOf(direction),
    ramp: driven.length > 0 && driven.every((lane) => /ramp$/.test(lane.type ?? '')),
  };
  return { where: [place], spans: [spanOf(details.start_date, details.end_date, ZONE)] };
}
