import { attributionOf, eventKey, formatTime, type ThreatView } from '#domain';
import { openRoads, segmentView } from '#roads';
import type { Operation } from '../operation.js';
import { isOver } from './forecast.js';

// An area over a city has many thousand, and its outline shows where they are.
const MOST_SEGMENTS = 300;

/** The threats that stand at a time. */
export function threatViewsOf(
  { scenario: { roads }, conditions: { threats = [] }, news }: Operation,
  now: number,
): ThreatView[] {
  const events = new Map(
    news.flatMap((event) => (event.type === 'lifeline.route.threatened' ? [[eventKey(event), event]] : [])),
  );
  return threats
    .filter((threat) => !isOver(threat, now))
    .map(({ event: key = '', selector, chance, from, by, until, links, segments, routed }) => {
      const event = events.get(key);
      return {
        event: event ? attributionOf(event) : null,
        selector,
        chance,
        from: formatTime(from),
        by: by === undefined ? null : formatTime(by),
        until: until < Infinity ? formatTime(until) : null,
        links: [...links, ...routed],
        segments:
          roads && segments.length <= MOST_SEGMENTS ? segments.map((id) => segmentView(openRoads(roads), id)) : [],
      };
    });
}
