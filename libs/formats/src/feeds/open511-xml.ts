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

/** GML has latitude first. The numbers are checked later, with the event that they belong to. */
function geometryOf(geography: XmlElement): object {
  const lines = geography.texts('pos', 'posList').map((text) => {
    const numbers = text.split(/\s+/).map(Number);
    return numbers.flatMap((lat, index) => (index % 2 ? [] : [[numbers[index + 1], lat]]));
  });
  return { type: geography.find('Polygon').length ? 'Polygon' : 'MultiLineString', coordinates: lines };
}
