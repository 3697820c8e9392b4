import Flatbush from 'flatbush';
import type { Point } from './layout.js';

/** Places that share a marker. The first is where it stands; `shift` is how many pixels it steps aside for another. */
export interface Cluster<Place> {
  places: Place[];
  shift: number;
}

const WORLD_PX = 512;
const MARKER_PX = 20;
const FEW_PLACES = 40;
const CROWDED_REACH_PX = 40;
/** From here on nothing is clustered, so that places on the very same spot can still be told apart. */
export const STREET_ZOOM = 15;

function pixelsOf([lon, lat]: Point, zoom: number): Point {
  const sine = Math.sin((Math.max(-85, Math.min(85, lat)) * Math.PI) / 180);
  const size = WORLD_PX * 2 ** zoom;
  return [(size * lon) / 360, (size * Math.atanh(sine)) / (2 * Math.PI)];
}

/** Each place takes in the later ones that would crowd it at a zoom, so the important ones should come first. */
export function clustersOf<Place extends { at: Point }>(places: Place[], zoom: number): Cluster<Place>[] {
  if (!places.length) return [];
  const pixels = places.map(({ at }) => pixelsOf(at, zoom));
  const index = new Flatbush(places.length);
  for (const [x, y] of pixels) index.add(x, y);
  index.finish();
  const reach = places.length > FEW_PLACES && zoom < STREET_ZOOM ? CROWDED_REACH_PX : MARKER_PX;
  const taken = new Set<number>();
  return pixels.flatMap(([x, y], first) => {
    if (taken.has(first)) return [];
    const members = index.neighbors(x, y, Infinity, reach, (other) => !taken.has(other)).sort((a, b) => a - b);
    for (const member of members) taken.add(member);
    if (members.length > 2 && zoom < STREET_ZOOM) return [{ places: members.map((one) => places[one]), shift: 0 }];
    return members.map((member, rank) => {
      const [across, up] = [pixels[member][0] - x, pixels[member][1] - y];
      const covers = Math.hypot(across, up) < MARKER_PX / 2;
      return { places: [places[member]], shift: covers ? rank * MARKER_PX - across : 0 };
    });
  });
}
