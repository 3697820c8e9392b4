import type { Feature, Geometry } from 'geojson';
import type { Dispatch, Selector } from '#domain';
import { groupBy, sum } from '../model/lists.js';
import { isOnCourse, shareMetAt } from '../model/needs.js';
import type { Picture } from '../model/picture.js';
import { closuresAt, progressAt, tripsAt, unitsIn } from '../model/trips.js';
import { percent } from '../model/words.js';
import { type Layout, type Point, pointAlong } from './layout.js';

/** What the map shows at one moment. */
export interface Scene {
  places: { id: string; name: string; at: Point; share?: number; onCourse: boolean }[];
  vehicles: { dispatch: Dispatch; mode: string; at: Point }[];
  barriers: { link: string; at: Point }[];
  links: Feature[];
  areas: Feature[];
  labels: Feature[];
  crowded: boolean;
}

const CROWD = 30;
const MANY_LINKS = 120;
const KM_PER_DEGREE = 111.2;

export const featureOf = (geometry: Geometry, properties: object = {}): Feature => ({
  type: 'Feature',
  geometry,
  properties,
});

export function sceneAt(picture: Picture, { places, courses }: Layout, time: number, chosenLink?: string): Scene {
  const needs = groupBy(picture.needs, ({ demand }) => demand.node);
  const closures = closuresAt(picture.state.closures, time);
  const closed = new Set(closures.flatMap(({ links }) => links));
  const trips = groupBy(tripsAt(picture.plan.dispatches, time), ({ link }) => link);
  // One scale for the whole plan, so that widths can be compared as the time moves.
  const heaviest = picture.plan.dispatches.reduce((most, dispatch) => Math.max(most, unitsIn(dispatch)), 1);
  const scene: Scene = {
    places: [...places].map(([id, at]) => ({
      id,
      at,
      name: picture.placeName(id),
      share: shareMetAt(needs.get(id) ?? [], time),
      onCourse: isOnCourse(needs.get(id) ?? [], time),
    })),
    vehicles: [],
    barriers: [],
    links: [],
    areas: closures.flatMap(({ area }) => (area ? [featureOf(outlineOf(area as Area))] : [])),
    labels: [],
    crowded: false,
  };
  for (const { id, mode, hours } of picture.links.values()) {
    const coordinates = courses.get(id) ?? [];
    const own = trips.get(id) ?? [];
    const load = Math.min(1, sum(own, unitsIn) / heaviest);
    const [idleOpacity, widest] = picture.links.size > MANY_LINKS ? [0.13, 3] : [0.5, 6];
    const look = {
      width: load ? 1.6 + widest * Math.sqrt(load) : closed.has(id) ? 2 : 1.2,
      opacity: load || closed.has(id) ? 0.8 : idleOpacity,
    };
    const properties = { id, mode, closed: closed.has(id), chosen: id === chosenLink, ...look };
    scene.links.push(featureOf({ type: 'LineString', coordinates }, properties));
    if (closed.has(id)) scene.barriers.push({ link: id, at: pointAlong(coordinates, 0.7) });
    for (const dispatch of own) {
      // Kept clear of both ends, where it would hide a place.
      const at = pointAlong(coordinates, 0.15 + 0.7 * progressAt(dispatch, hours, time));
      scene.vehicles.push({ dispatch, mode, at });
    }
  }
  scene.labels = scene.places.map(({ name, at, share }) =>
    featureOf(
      { type: 'Point', coordinates: at },
      { label: share === undefined ? name : `${name} ${percent(share)}`, rank: share ?? 0.8 },
    ),
  );
  scene.crowded = scene.places.length > CROWD || scene.vehicles.length > CROWD;
  // Labels also keep clear of vehicles and barriers, unless that would leave no room for any.
  if (!scene.crowded)
    for (const { at } of [...scene.vehicles, ...scene.barriers])
      scene.labels.push(featureOf({ type: 'Point', coordinates: at }, { label: '', rank: 0 }));
  return scene;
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
