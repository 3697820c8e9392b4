import { refuse } from '../times.js';
import type { XmlElement } from '../xml.js';
import { headingOf, latitudeFirst, type Place, type Point, pointAt, polygonOf } from './notice.js';

/** Where a situation record is. ALERT-C codes need the publisher's location table, so they are not read. */
export function placesOf(record: XmlElement, bothWays: boolean): Place[] {
  return [...record.all('locationReference'), ...record.all('groupOfLocations')].map((location) => {
    const carriageways = location.texts('carriageway');
    const directions = location.texts(
      'alertCAffectedDirection',
      'directionRelativeOnLinearSection',
      'directionRelativeAtPoint',
    );
    const [bound] = location.texts(
      'directionBoundOnLinearSection',
      'directionBoundAtPoint',
      'directionOnLinearSection',
      'tpegDirection',
    );
    const names = location.find('roadNumber', 'roadName').flatMap((name) => [name.text, ...name.texts('value')]);
    return {
      areas: location
        .find('gmlPolygon')
        .flatMap((polygon) => polygon.all('exterior').map((ring) => polygonOf(positionsIn(ring)))),
      lines: linesOf(location),
      roads: names.filter(Boolean),
      along: !bothWays && directions.length > 0 && directions.every((direction) => direction === 'aligned'),
      heading: headingOf(bound),
      ramp:
        carriageways.length > 0 &&
        carriageways.every((kind) => /slipRoad|connectingCarriageway|serviceRoad/i.test(kind)),
    };
  });
}

function linesOf(location: XmlElement): Point[][] {
  const drawn = location.find('gmlLineString').map(positionsIn);
  if (drawn.length) return drawn;
  const stretches = location.find(
    'linearByCoordinates',
    'linearByCoordinatesExtension',
    'tpegLinearLocation',
    'linearExtension',
  );
  // Version 2 lists a stretch's end before its start.
  const inOrder = ({ children }: XmlElement) =>
    children.toSorted((a, b) => Number(/^(to|end)$/.test(a.name)) - Number(/^(to|end)$/.test(b.name)));
  const joined = stretches.map((stretch) => inOrder(stretch).flatMap(pointsIn)).filter((line) => line.length);
  return joined.length ? joined : pointsIn(location).map((point) => [point]);
}

function pointsIn(element: XmlElement): Point[] {
  const [lat, lon] = [element.value('latitude'), element.value('longitude')];
  return lat && lon ? [pointAt(Number(lon), Number(lat))] : element.children.flatMap(pointsIn);
}

function positionsIn(line: XmlElement): Point[] {
  const { srsName = 'WGS 84', srsDimension } = line.attributes;
  if (!/WGS|ETRS|4326|4258|CRS84/i.test(srsName)) refuse(`its coordinates are in ${srsName}, not in degrees`);
  const text = line.value('posList') ?? '';
  if (!/CRS84/i.test(srsName)) return latitudeFirst(text, srsDimension === '3' ? 3 : 2);
  return latitudeFirst(text.split(/\s+/).reverse().join(' ')).reverse();
}
