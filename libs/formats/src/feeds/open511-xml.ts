import type { XmlElement } from '../xml.js';

const LISTS = new Set(
  'events roads impacted_systems intervals recurring_schedules exceptions days schedules specific_dates'.split(' '),
);

/** Open511's XML as its JSON would be: the names are the same. */
export function open511Json(root: XmlElement): object {
  const next = root
    .all('pagination')
    .flatMap((pages) => pages.all('link'))
    .find(({ attributes }) => attributes.rel === 'next');
  const { events, pagination } = jsonOf(root) as { events?: unknown; pagination?: object };
  return { events, pagination: { ...pagination, next_url: next?.attributes.href } };
}

function jsonOf(element: XmlElement): unknown {
  if (element.name === 'geography') return geometryOf(element);
  if (LISTS.has(element.name)) return element.children.map(jsonOf);
  if (!element.children.length) return element.text || undefined;
  // Of a text in several languages, the first is kept.
  return Object.fromEntries(element.children.toReversed().map((child) => [child.name, jsonOf(child)]));
}

/** The numbers are checked later, with the event that they belong to. */
function geometryOf(geography: XmlElement): object {
  const polygons = geography.find('Polygon');
  return polygons.length
    ? { type: 'MultiPolygon', coordinates: polygons.map((polygon) => linesIn(polygon)) }
    : { type: 'MultiLineString', coordinates: linesIn(geography) };
}

/** GML 3 has latitude first, and may give heights. GML 2's `coordinates` have longitude first. */
function linesIn(shape: XmlElement, dimensions = 2): number[][][] {
  const size = Math.max(2, Number(shape.attributes.srsDimension) || dimensions);
  const words = shape.text.replace(/\s*,\s*/g, ',').split(/\s+/);
  if (shape.name === 'coordinates') return [words.map((point) => point.split(',').map(Number))];
  if (shape.name === 'pos') return [[[Number(words[1]), Number(words[0])]]];
  if (shape.name === 'posList')
    return [words.flatMap((lat, index) => (index % size ? [] : [[Number(words[index + 1]), Number(lat)]]))];
  const lines = shape.children.flatMap((child) => linesIn(child, size));
  // A line or a ring may also list its points one by one.
  return shape.all('pos').length ? [lines.flat()] : lines;
}
