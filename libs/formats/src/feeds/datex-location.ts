import { refuse } from '../times.js';
import type { XmlElement } from '../xml.js';
import { headingOf, latitudeFirst, type RoadLocation, type Point, pointAt, polygonOf } from './notice.js';

const SIDE_ROAD = /slipRoad|connectingCarriageway|serviceRoad|parallelCarriageway|feederRoad/i;
const NO_MOTOR_TRAFFIC = /cycle|foot|pedestrian/i;
const BOTH_WAYS = /^(both(Ways)?|allDirections)$/;
const OPENLR_LINES = ['openlrLinear', 'openlrLineLocationReference'];

const locationsOf = (record: XmlElement) => [...record.all('locationReference'), ...record.all('groupOfLocations')];
const isOnly = (kinds: string[], pattern: RegExp) => kinds.length > 0 && kinds.every((kind) => pattern.test(kind));
const carriagewaysOf = (location: XmlElement) => location.texts('carriageway');

export const isForMotorTraffic = (record: XmlElement) =>
  !isOnly(locationsOf(record).flatMap(carriagewaysOf), NO_MOTOR_TRAFFIC);

/** Where a situation record is. ALERT-C codes need the publisher's location table, so they are not read. */
export function placesOf(record: XmlElement, isWholeRoad: boolean): { where: RoadLocation[]; doubts: string[] } {
  const places = locationsOf(record).flatMap((location) => {
    // An itinerary may run from a motorway onto its slip road. It may also say the same twice, once in codes.
    const parts = location.find('locationContainedInItinerary', 'locationContainedInGroup');
    const drawn = parts.filter((part) => part.find('posList', 'latitude').length);
    return (drawn.length ? drawn : [location]).flatMap((part) => {
      const kinds = carriagewaysOf(carriagewaysOf(part).length ? part : location);
      const motor = kinds.filter((kind) => !NO_MOTOR_TRAFFIC.test(kind));
      if (kinds.length && !motor.length) return [];
      const areas = part
        .find('gmlPolygon')
        .flatMap((polygon) => polygon.all('exterior').map((ring) => polygonOf(positionsIn(ring))));
      const roads = namesIn(namesIn(part).length ? part : location);
      return { areas, ...linesOf(part), roads, ...directionOf(location), ramp: isOnly(motor, SIDE_ROAD) };
    });
  });
  if (!isWholeRoad) return { where: places, doubts: [] };
  const isOneWay = places.some(({ along, heading, ramp }) => !ramp && (along || heading));
  return {
    where: places.map((place) => ({ ...place, along: false, heading: undefined })),
    doubts: isOneWay ? ['it gives one direction, but closes the whole road, so both are closed'] : [],
  };
}

function namesIn(location: XmlElement): string[] {
  const linkNames = location
    .find('name')
    .filter(({ children }) => children.some(({ text }) => text === 'linkName'))
    .flatMap((name) => name.all('descriptor'));
  const names = [...location.find('roadNumber', 'roadName'), ...linkNames];
  return [...new Set(names.flatMap((name) => [name.text, ...name.texts('value')]))].filter(Boolean);
}

function directionOf(location: XmlElement): Pick<RoadLocation, 'along' | 'heading'> {
  const saysBoth = ({ name, text, children }: XmlElement): boolean =>
    (/direction/i.test(name) && BOTH_WAYS.test(text)) || children.some(saysBoth);
  const hasOpposite =
    location.find('oppositeDirection').length || carriagewaysOf(location).includes('oppositeCarriageway');
  if (saysBoth(location) || hasOpposite) return {};
  const relative = location.texts(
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
  const heading = headingOf(bound);
  const isDirected = location.find(...OPENLR_LINES, ...(heading ? ['tpegLinearLocation'] : [])).length > 0;
  return { along: relative.length ? relative.every((direction) => direction === 'aligned') : isDirected, heading };
}

function linesOf(location: XmlElement): Pick<RoadLocation, 'lines' | 'sparse'> {
  const drawn = location.find('gmlLineString').map(positionsIn);
  if (drawn.length) return { lines: drawn };
  // Version 2 lists a stretch's end before its start.
  const inOrder = ({ children }: XmlElement) =>
    children.toSorted((a, b) => Number(/^(to|end)$/.test(a.name)) - Number(/^(to|end)$/.test(b.name)));
  const stretches = location
    .find('linearByCoordinates', 'linearByCoordinatesExtension', 'tpegLinearLocation', 'linearExtension')
    .map((stretch) => inOrder(stretch).flatMap(pointsIn))
    .filter((line) => line.length);
  if (stretches.length) return { lines: stretches, sparse: true };
  const openLr = (...names: string[]) =>
    location
      .find(...names)
      .map((line) =>
        (line.all('firstDirection')[0] ?? line).find('openlrCoordinate', 'openlrCoordinates').flatMap(pointsIn),
      );
  const spots = spotsIn(location).map((point) => [point]);
  // OpenLR's points are junctions. Those of a point location only mark the road that it is on.
  const lines = [
    ...openLr(...OPENLR_LINES),
    ...(spots.length ? [] : openLr('openlrPointAlongLine', 'openlrPoiWithAccessPoint')),
  ].filter((line) => line.length);
  if (lines.length) return { lines, sparse: true };
  return { lines: spots.length ? spots : pointsIn(location).map((point) => [point]) };
}

function spotsIn(element: XmlElement): Point[] {
  if (/^openlr/i.test(element.name)) return [];
  return element.value('latitude') ? pointsIn(element) : element.children.flatMap(spotsIn);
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
