import type { Feature, Geometry } from 'geojson';
import { groupBy, sumOf } from '#collections';
import type { Link, RoadState, Selector, ThreatView } from '#domain';
import { inForceAt, progressAt } from '../model/dispatches.js';
import { sortedBy } from '../model/lists.js';
import { isEmptyLoad, unitsIn } from '../model/loads.js';
import { isOnCourse, type Need, shareMetAt } from '../model/needs.js';
import type { Snapshot } from '../model/snapshot.js';
import { type DetourFinder, detourFinder } from '../model/roads.js';
import { threatsAt } from '../model/threats.js';
import { endOf, isTour, lastLeg, type Leg, type Trip } from '../model/trips.js';
import { featureOf, type Layout, lineKey, lineOf, type Point, pointAlong, shifted } from './layout.js';

/** What the map shows at one moment. */
export interface Scene {
  vehicles: { trip: Trip; leg: Leg; mode: string; at: Point; standing: boolean; empty: boolean }[];
  barriers: Point[];
  traffic: Feature[];
  roadStates: Feature[];
  areas: Feature[];
  threats: Feature[];
}

export interface PlaceNeeds {
  id: string;
  name: string;
  at: Point;
  needs: Need[];
}

const MANY_LINKS = 120;
const MOST_LINKS_PER_PLACE = 12;
const MOST_BARRIERS = 100;
const KM_PER_DEGREE = 111.2;

/** Depots first, then the places with the greatest need. */
export function placesOf(snapshot: Snapshot, { places }: Layout): PlaceNeeds[] {
  const needs = groupBy(snapshot.needs, ({ demand }) => demand.node);
  const all = [...places].map(([id, at]) => ({ id, at, name: snapshot.placeName(id), needs: needs.get(id) ?? [] }));
  const sizes = new Map(
    all.map((place) => [place, -sumOf(place.needs, (need) => need.urgency * need.demand.quantity)]),
  );
  return sortedBy(all, (place) => (place.needs.length ? (sizes.get(place) ?? 0) : -Number.MAX_VALUE));
}

/** The need of a place, or of a cluster of them. A depot has no share. */
export function needAt(places: PlaceNeeds[], time: number) {
  const needs = places.flatMap((place) => place.needs);
  return { share: shareMetAt(needs, time), onCourse: isOnCourse(needs, time) };
}

/** The links that are drawn even while idle: not those that follow the roads, nor a mode's that join all to all. */
export function plainLinks({ scenario }: Snapshot): Link[] {
  const drawn = scenario.links.filter(({ routedForKg }) => routedForKg === undefined);
  return [...groupBy(drawn, ({ mode }) => mode).values()]
    .filter((links) => {
      const places = new Set(links.flatMap(({ from, to }) => [from, to])).size;
      const joinsAll = places > 5 && links.length >= places * (places - 1);
      return !joinsAll && links.length <= MOST_LINKS_PER_PLACE * places;
    })
    .flat();
}

export function idleLines(links: Link[], { courses }: Layout): Feature[] {
  const opacity = links.length > MANY_LINKS ? 0.16 : 0.4;
  // A link and its way back share a line.
  const lines = groupBy(links, ({ id }) => lineKey(courses.get(id)));
  return [...lines.values()].map(([{ id, mode }]) =>
    featureOf({ type: 'LineString', coordinates: courses.get(id) ?? [] }, { link: id, mode, opacity }),
  );
}

/** The way that a leg really takes. */
function courseOf({ dispatch: { link }, leaves }: Leg, layout: Layout, detourOf: DetourFinder): Point[] {
  const detour = detourOf(link, leaves);
  return detour ? shifted(detour.path, layout.meridian) : (layout.courses.get(link) ?? []);
}

export const courseOfTrip = ({ legs }: Trip, layout: Layout, detourOf: DetourFinder): Point[] =>
  legs.filter(({ dispatch }) => dispatch.status !== 'recalled').flatMap((leg) => courseOf(leg, layout, detourOf));

/** Gives the scene at any time, so that what holds for the whole plan is worked out once. */
export function scenesOf(
  snapshot: Snapshot,
  layout: Layout,
  plain: Link[],
  roads?: RoadState,
): (time: number) => Scene {
  const { trips, links, state } = snapshot;
  const detourOf = detourFinder(roads);
  const isPlain = new Set(plain.map(({ id }) => id));
  // One scale for the whole plan, so that widths can be compared as the time moves.
  const heaviest = snapshot.plan.dispatches.reduce((most, { load }) => Math.max(most, unitsIn(load)), 1);
  const widest = links.size > MANY_LINKS ? 3 : 6;
  const widthOf = (legs: Leg[]) =>
    1.6 + widest * Math.sqrt(Math.min(1, sumOf(legs, ({ load }) => unitsIn(load)) / heaviest));
  const line = (coordinates: Point[], properties: object) => featureOf({ type: 'LineString', coordinates }, properties);
  const modeOf = ({ dispatch }: Leg) => links.get(dispatch.link)?.mode ?? '';

  function vehicleAt(trip: Trip, time: number): Scene['vehicles'] {
    if (time < trip.legs[0].leaves || time >= lastLeg(trip).arrives) return [];
    const leg = trip.legs.findLast(({ leaves }) => leaves <= time);
    if (!leg || leg.dispatch.status === 'lost') return [];
    const standing = time >= leg.arrives;
    const progress = progressAt(leg.dispatch, links.get(leg.dispatch.link)?.hours ?? 0, time);
    // Kept clear of both ends, where it would hide a place.
    const at = standing
      ? layout.places.get(endOf(leg))
      : pointAlong(courseOf(leg, layout, detourOf), 0.15 + 0.7 * progress);
    return at ? [{ trip, leg, mode: modeOf(leg), at, standing, empty: isEmptyLoad(leg.load) }] : [];
  }

  function marksOf({ selector: { area }, chance, links: ids, segments }: ThreatView): Feature[] {
    // Where roads are threatened, those are shown, and not every link over them.
    const own = ids.filter((id) => isPlain.has(id) || (!segments.length && ids.length <= MOST_LINKS_PER_PLACE));
    const courses = groupBy(
      own.map((id) => layout.courses.get(id) ?? []),
      lineKey,
    );
    return [
      ...(area ? [featureOf(outlineOf(area), { chance })] : []),
      ...[...courses.values()].map(([course]) => line(course, { chance })),
      ...segments.map(({ geometry }) => lineOf(geometry.coordinates, layout.meridian, { chance })),
    ];
  }
  const marks = new Map(state.threats.map((threat) => [threat, marksOf(threat)]));

  return (time) => {
    const vehicles = trips.flatMap((trip) => vehicleAt(trip, time));
    const shuttles = vehicles.filter(({ trip }) => !isTour(trip)).map(({ leg }) => leg);
    const loaded = groupBy(shuttles, (leg) => detourOf(leg.dispatch.link, leg.leaves) ?? leg.dispatch.link);
    const closures = inForceAt(state.closures, time);
    const restrictions = inForceAt(roads?.restrictions ?? [], time);
    // Where a road is closed, that is shown, and not every link over it.
    const closed = [
      ...new Set(
        closures.flatMap((closure) =>
          closure.links.filter(
            (id) => isPlain.has(id) || (!closure.segments && closure.links.length <= MOST_LINKS_PER_PLACE),
          ),
        ),
      ),
    ];
    const barred = groupBy(
      closed.map((id) => layout.courses.get(id) ?? []),
      lineKey,
    );
    return {
      vehicles,
      traffic: [
        ...[...loaded.values()].map((legs) => {
          const { link } = legs[0].dispatch;
          const onRoads = links.get(link)?.routedForKg !== undefined;
          return line(courseOf(legs[0], layout, detourOf), {
            mode: modeOf(legs[0]),
            width: widthOf(legs),
            ...(!onRoads && { link }),
          });
        }),
        ...vehicles
          .filter(({ trip }) => isTour(trip))
          .map(({ trip, mode }) => line(courseOfTrip(trip, layout, detourOf), { trip: trip.key, mode, width: 2.2 })),
        ...closed.map((link) =>
          line(layout.courses.get(link) ?? [], { link, mode: links.get(link)?.mode, closed: true, width: 2 }),
        ),
      ],
      roadStates: sortedBy(restrictions, ({ closed }) => Number(closed)).flatMap(({ segments, closed }) =>
        segments.map(({ geometry }) => lineOf(geometry.coordinates, layout.meridian, { closed })),
      ),
      barriers: [
        ...restrictions
          .filter(({ closed, segments }) => closed && segments.length)
          .map(({ segments }) =>
            pointAlong(shifted(segments[segments.length >> 1].geometry.coordinates, layout.meridian), 0.5),
          ),
        ...[...barred.values()].map(([course]) => pointAlong(course, 0.7)),
      ].slice(0, MOST_BARRIERS),
      threats: threatsAt(state.threats, time).flatMap((threat) => marks.get(threat) ?? []),
      areas: closures.flatMap(({ area }) => (area ? [featureOf(outlineOf(area as Area))] : [])),
    };
  };
}

type Area = NonNullable<Selector['area']>;

function outlineOf(area: Area): Geometry {
  if (!('circle' in area)) return area as Geometry;
  const { lat, lon, km } = area.circle;
  const [up, across] = [km / KM_PER_DEGREE, km / KM_PER_DEGREE / Math.cos((lat * Math.PI) / 180)];
  const ring = Array.from({ length: 49 }, (_, step) => (step * Math.PI) / 24).map((angle) => [
    lon + across * Math.cos(angle),
    lat + up * Math.sin(angle),
  ]);
  return { type: 'Polygon', coordinates: [ring] };
}
