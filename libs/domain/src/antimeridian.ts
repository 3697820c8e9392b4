// A polygon that spans this many degrees of latitude is a part of the world, drawn the long way on purpose.
const HEMISPHERE = 90;

/** The longitude, give or take whole turns, that is nearest to another. */
export const longitudeNear = (lon: number, other: number) => lon + 360 * Math.round((other - lon) / 360);

/** The same line without a jump at longitude 180, so that it can be treated as flat. It starts near `start`. */
export function unwrapped(line: readonly number[][], start = line[0]?.[0]): number[][] {
  let previous = start;
  return line.map(([lon, lat]) => [(previous = longitudeNear(lon, previous)), lat]);
}

/** A polygon whose edges go the short way round, unless it circles a pole or is a band around the world. */
export function unwrappedPolygon(rings: number[][][]): number[][][] {
  const [outer] = rings;
  const flat = unwrapped(outer);
  const latitudes = outer.map(([, lat]) => lat).sort((a, b) => a - b);
  const isWorldwide =
    latitudes[latitudes.length - 1] - latitudes[0] >= HEMISPHERE ||
    flat[0][0] !== flat[flat.length - 1][0] ||
    outer.some(([lon], index) => index > 0 && Math.abs(lon - outer[index - 1][0]) === 360);
  return isWorldwide ? rings : rings.map((ring) => unwrapped(ring, outer[0][0]));
}
