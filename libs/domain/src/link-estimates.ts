import { estimateOf } from './input/estimated-hours.js';
import type { Link, Mode, Node, ScenarioFile } from './scenario.js';
import { courseOf } from './selector.js';
import { withChanges } from './table-events.js';

export type WrittenLink = ScenarioFile['links'][number];

/** What the estimates of links rest on. */
export interface Geography {
  nodes: Map<string, Node>;
  modes: Map<string, Mode>;
}

// A place that moves no further than this is still reached by the same road.
const SAME_ROAD_KM = 1;
const [USUAL_DETOUR, GREATEST_DETOUR] = [1.3, 3];
const USUAL_KMH = 30;

/** A link without the hours and km that were only worked out from its ends and its mode. */
export function asWritten(link: Link, { nodes, modes }: Geography): WrittenLink {
  const mode = modes.get(link.mode);
  if (!link.hoursEstimated || !mode) return link;
  const course = courseOf(link, nodes);
  if (estimateOf(link, course, mode).hours !== link.hours) return link;
  const isKmDerived = course.length > 1 && estimateOf({ path: link.path }, course, mode).km === link.km;
  return withChanges(link, { hours: null, hoursEstimated: null, ...(isKmDerived && { km: null }) });
}

/** A written link where its ends are `now`. It is `last` if nothing tells its hours any more. */
export function estimated(written: WrittenLink, last: Link, then: Geography, now: Geography): Link {
  const [mode, course] = [now.modes.get(written.mode), courseOf(written, now.nodes)];
  const { hours } = written;
  if (hours !== undefined) return followingItsEnds({ ...written, hours }, then, now);
  const canEstimate = mode && (written.km !== undefined || course.length > 1);
  return { ...written, ...(canEstimate ? estimateOf(written, course, mode) : { hours: last.hours }) };
}

/** A route over the roads to the wrong spot is of no use, so it becomes an estimate with that route's speed and bends. */
function followingItsEnds(link: Link, then: Geography, now: Geography): Link {
  if (!link.hoursEstimated && link.routedForKg === undefined) return link;
  const [before, after] = [then, now].map(({ nodes }) => courseOf({ from: link.from, to: link.to }, nodes));
  if (before.length < 2 || after.length < 2) return link;
  const straight = (course: number[][]) => estimateOf({}, course, { speedKmh: 1 }).km ?? 0;
  if (before.every((point, end) => straight([point, after[end]]) <= SAME_ROAD_KM)) return link;
  const km = link.km ?? straight(before) * USUAL_DETOUR;
  const detour = Math.max(1, Math.min(GREATEST_DETOUR, km / straight(before) || USUAL_DETOUR));
  const speedKmh = km && link.hours ? km / link.hours : USUAL_KMH;
  return withChanges(link, {
    path: null,
    via: null,
    routedForKg: null,
    ...estimateOf({}, after, { speedKmh, detour }),
  });
}
