import type { Study, StudyNode } from '#domain';
import { type Content, flowMap, type Marker, type Palette, type MapPoint, remark, section } from '#report';
import type { CheckedDesign } from '../result.js';
import { amount, percent } from './wording.js';

const MEANINGS = { square: 'opened', hollow: 'not opened', alert: 'unmet demand' };

export function studyMap(study: Study, { indicators, openNodes, measures }: CheckedDesign, colourOf: Palette): Content {
  const links = new Map(study.links.map((link) => [link.id, link]));
  const lanes = indicators.lanes.flatMap((lane) => {
    const link = links.get(lane.link);
    return link ? { ...lane, link } : [];
  });
  const markerOf = ({ id, openCost }: StudyNode): Marker => {
    if (measures[`unmet:${id}`]) return 'alert';
    if (openCost === undefined) return 'dot';
    return openNodes.includes(id) ? 'square' : 'hollow';
  };
  const places = new Map<string, MapPoint & { traffic: number }>();
  for (const node of study.nodes) {
    const { id, name = id, lat, lon } = node;
    if (lat !== undefined && lon !== undefined)
      places.set(id, { lat, lon, label: name, marker: markerOf(node), traffic: 0 });
  }
  if (!places.size) return section('Map', remark('Give the nodes lat and lon to see the design on a map.'));

  const strokes = lanes.flatMap(({ link, size, vehicles, fill }) => {
    const [from, to] = [places.get(link.from), places.get(link.to)];
    if (!from || !to) return [];
    for (const end of [from, to]) end.traffic += size;
    const carriers = vehicles
      ? ` in ${amount(vehicles)} ${vehicles === 1 ? 'vehicle' : 'vehicles'}, ${percent(fill)} full`
      : '';
    return { from, to, kind: link.mode, amount: size, tip: `${link.id}: ${amount(size)}${carriers}` };
  });
  const notable = (place: MapPoint) => Number(place.marker !== 'dot');
  const inOrder = [...places.values()].sort((a, b) => notable(b) - notable(a) || b.traffic - a.traffic);
  const hidden = lanes.length - strokes.length;
  return section(
    'Map',
    flowMap({ title: 'The flows of the design', places: inOrder, strokes, colourOf, meanings: MEANINGS }),
    remark(
      'A line is as wide as the size that it carries, and does not follow the real course. Point at it for its figures.' +
        (hidden ? ` Not shown, for want of coordinates: ${hidden} of the links in use.` : ''),
    ),
  );
}
