import { expect, it } from '@jest/globals';
import { BOTH, closedBy, closing, follow } from '../../../../test/support/follow-feeds.js';
import { at } from '../../../../test/support/valley.js';

const feed = (geography, more = '') => `<open511 xmlns:gml="http://www.opengis.net/gml" version="v1"><events><event>
  <link rel="self" href="/events/1"/><id>v/1</id><updated>${at(1)}</updated><geography>${geography}</geography>
  <roads><road><name>Highway 9</name><state>CLOSED</state></road></roads>${more}</event></events></open511>`;
const line = (points) => `<gml:LineString>${points}</gml:LineString>`;
const square = (lon) => `<gml:polygonMember><gml:Polygon><gml:exterior><gml:LinearRing><gml:posList>
  37.9 ${lon} 37.9 ${lon + 0.1} 38.1 ${lon + 0.1} 38.1 ${lon} 37.9 ${lon}
  </gml:posList></gml:LinearRing></gml:exterior></gml:Polygon></gml:polygonMember>`;
const STRETCH = line('<gml:posList>38 36.4 38 36.6</gml:posList>');

it.each([
  ['a list of points', STRETCH],
  ['a list with heights', line('<gml:posList srsDimension="3">38 36.4 900 38 36.6 950</gml:posList>')],
  ['points one by one', line('<gml:pos>38 36.4</gml:pos><gml:pos>38 36.6</gml:pos>')],
  ['GML 2', line('<gml:coordinates>36.4,38 36.6, 38</gml:coordinates>')],
  ['the second of two polygons', `<gml:MultiPolygon>${square(30)}${square(36.5)}</gml:MultiPolygon>`],
])('finds the road from %s', async (_, geography) =>
  expect(await closedBy(feed(geography))).toEqual(closing(BOTH, [1, Infinity])),
);

it('follows a recurring schedule on the local clock', async () => {
  const schedule = `<schedule><recurring_schedules><recurring_schedule><start_date>2026-03-01</start_date>
    <daily_start_time>09:00</daily_start_time><daily_end_time>12:00</daily_end_time><days><day>7</day></days>
    </recurring_schedule></recurring_schedules></schedule>`;
  expect(await closedBy(feed(STRETCH, schedule))).toEqual(closing(BOTH, [6, 9]));
});

it('changes nothing, and says so, if a position is not a number', async () => {
  const { closed, notes } = await follow([feed(line('<gml:posList>38,0 36,4 38,0 36,6</gml:posList>'))]);
  expect([closed, notes]).toEqual([{}, expect.stringContaining('it cannot be read')]);
});
