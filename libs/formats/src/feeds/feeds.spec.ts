import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { cap, datex, open511, roadEvent, STRETCH, workZone, wzdx } from '../../../../test/support/feeds.js';
import { BOTH, closedBy, closing, follow } from '../../../../test/support/follow-feeds.js';
import { at } from '../../../../test/support/valley.js';

const schedule = (more) => open511([roadEvent({ schedule: more })]);
const road = (more) => roadEvent({ roads: [{ name: 'D300', state: 'CLOSED', ...more }] });
const ALIGNED = '<alertCDirection><alertCAffectedDirection>aligned</alertCAffectedDirection></alertCDirection>';
const period = (name, from, until) =>
  `<${name}><startOfPeriod>${at(from)}</startOfPeriod><endOfPeriod>${at(until)}</endOfPeriod></${name}>`;

it.each([
  ['WZDx, in its direction only', wzdx([workZone()]), closing(['highway'], [6, 20])],
  [
    'WZDx, the other way',
    wzdx([workZone({ coordinates: STRETCH.toReversed(), core: { direction: 'westbound' } })]),
    closing(['back'], [6, 20]),
  ],
  ['WZDx that contradicts itself', wzdx([workZone({ core: { direction: 'westbound' } })]), closing(BOTH, [6, 20])],
  [
    'WZDx by name, off the straight line',
    wzdx([
      workZone({
        coordinates: [
          [37.7, 38.1],
          [37.9, 38.1],
        ],
        core: { road_names: ['HWY-9'] },
      }),
    ]),
    closing(['highway'], [6, 20]),
  ],
  [
    'WZDx by its lanes',
    wzdx([
      workZone({
        vehicle_impact: 'unknown',
        lanes: [
          { type: 'general', status: 'closed' },
          { type: 'shoulder', status: 'open' },
        ],
      }),
    ]),
    closing(['highway'], [6, 20]),
  ],
  [
    'Open511, westbound',
    open511([{ ...road({ direction: 'W' }), geography: { type: 'LineString', coordinates: STRETCH } }]),
    closing(['back'], [6, Infinity]),
  ],
  [
    'Open511 on the local clock',
    schedule({ intervals: ['2026-03-01T09:00/2026-03-01T12:00'] }),
    closing([...BOTH, 'across'], [6, 9]),
  ],
  [
    'Open511 by night, with an exception',
    schedule({
      recurring_schedules: [
        { start_date: '2026-03-01', days: [7, 1], daily_start_time: '22:00', daily_end_time: '05:00' },
      ],
      exceptions: ['2026-03-02 10:00-11:00'],
    }),
    closing([...BOTH, 'across'], [19, 26], [31, 32]),
  ],
  [
    'Open511 in XML',
    `<open511 xmlns:gml="http://www.opengis.net/gml"><events><event><id>v/1</id><updated>${at(1)}</updated>
      <geography><gml:Point><gml:pos>38 36.5</gml:pos></gml:Point></geography>
      <roads><road><name>D300</name><state>CLOSED</state></road></roads></event></events></open511>`,
    closing(BOTH, [1, Infinity]),
  ],
  ['DATEX II', datex(), closing(BOTH, [6, 20])],
  [
    'DATEX II, one carriageway',
    datex({ measure: 'carriagewayClosures', location: ALIGNED }),
    closing(['highway'], [6, 20]),
  ],
  [
    'DATEX II with periods',
    datex({ validity: period('validPeriod', 4, 12) + period('exceptionPeriod', 8, 9) }),
    closing(BOTH, [6, 8], [9, 12]),
  ],
  [
    'DATEX II version 2',
    datex().replace(
      /<locationReference>.*<\/locationReference>/,
      '<groupOfLocations><locationForDisplay><latitude>38</latitude><longitude>36.5</longitude></locationForDisplay></groupOfLocations>',
    ),
    closing(BOTH, [6, 20]),
  ],
])('a closure in %s', async (_, document, closed) => expect(await closedBy(document)).toEqual(closed));

it.each([
  [cap({ status: 'Exercise' }), 'its status is Exercise'],
  [cap({}, { responseType: 'AllClear' }), 'all-clear'],
  [wzdx([workZone({ vehicle_impact: 'some-lanes-closed' })]), 'some-lanes-closed'],
  [wzdx([workZone({ core: { event_type: 'detour' } })]), 'detour'],
  [
    wzdx([
      workZone({
        coordinates: [
          [30, 38],
          [30.1, 38],
        ],
        core: { road_names: ['Highway 9'] },
      }),
    ]),
    'a road of that name, but not there',
  ],
  [wzdx([workZone({ end_date: 'soon' })]), 'it cannot be read'],
  [open511([road({ state: 'SINGLE_LANE_ALTERNATING' })]), 'not CLOSED'],
  [open511([road({ impacted_systems: ['SIDEWALK'] })]), 'not CLOSED'],
  [schedule({ recurring_schedules: [{ start_date: '3/1/2026' }] }), 'it cannot be read'],
  [datex({ measure: 'laneClosures' }), 'leaves the road open'],
  [datex({ status: 'technicalExercise' }), 'technicalExercise'],
  [
    datex({
      more: '<forVehiclesWithCharacteristicsOf><vehicleType>bicycle</vehicleType></forVehiclesWithCharacteristicsOf>',
    }),
    'only to some vehicles',
  ],
  [
    datex({ location: '<carriageway>exitSlipRoad</carriageway>' }).replace(
      '38 36.9 38 37.1',
      '38.0004 36.9 38.0004 36.905',
    ),
    'on no road link',
  ],
])('what closes nothing is skipped with its reason (%#)', async (document, reason) => {
  expect(await follow([document])).toMatchObject({ events: [], notes: expect.stringContaining(reason) });
});

it.each([
  [wzdx([workZone({ vehicle_impact: 'some-lanes-closed', restrictions: [{ type: 'no-trucks' }] })]), ['highway']],
  [open511([{ ...road({ state: undefined }), description: 'Road closed by a slide' }]), ['highway', 'back', 'across']],
  [
    datex({
      more: '<forVehiclesWithCharacteristicsOf><grossWeightCharacteristic><grossVehicleWeight>3.5</grossVehicleWeight></grossWeightCharacteristic></forVehiclesWithCharacteristicsOf>',
    }),
    BOTH,
  ],
])('what may stop a lorry is put to the dispatcher (%#)', async (document, suggested) => {
  expect(await follow([document])).toMatchObject({ events: [], doubts: [{ kind: 'unmatched', suggested }] });
});

it('a DATEX II record that is still active after its end goes on', async () => {
  const active = datex({ hours: 21 }).replace('definedByValidityTimeSpec', 'active');
  expect(await closedBy(active)).toEqual(closing(BOTH, [6, Infinity]));
});

it('Open511 intervals that look like UTC close on both clocks, until the mapping says which', async () => {
  const document = open511([
    roadEvent({ updated: at(6), schedule: { intervals: ['2026-03-01T06:00/2026-03-01T12:00'] } }),
  ]);
  expect((await follow([document])).closed.highway).toEqual([[3, 12]]);
  expect((await follow([document], { intervalTimeZone: 'UTC' })).closed.highway).toEqual([[6, 12]]);
});

describe('a later reading', () => {
  const first = wzdx([workZone()]);
  const other = roadEvent({ id: 'valley.example/2', updated: at(9), status: 'ARCHIVED' });

  it.each([
    ['that is the same adds nothing', [wzdx([workZone()], 9)], [[6, 20]]],
    [
      'replaces what has changed',
      [wzdx([workZone({ start_date: at(12), core: { update_date: at(8) } })], 9)],
      [
        [6, 8],
        [12, 20],
      ],
    ],
    ['reopens what is a lane closure now', [wzdx([workZone({ vehicle_impact: 'some-lanes-closed' })], 9)], [[6, 9]]],
    ['reopens what has vanished', [wzdx([], 9)], [[6, 9]]],
    [
      'closes again what comes back',
      [wzdx([], 9), wzdx([workZone()], 10)],
      [
        [6, 9],
        [6, 20],
      ],
    ],
    ['is not undone by an older one', [wzdx([], 9), first], [[6, 9]]],
    ['keeps what it cannot read', [wzdx([workZone({ coordinates: 'here' })], 9)], [[6, 20]]],
    ['keeps what it cannot place', [wzdx([{ ...workZone(), geometry: null }], 9)], [[6, 20]]],
    ['keeps what has moved to 0, 0', [wzdx([workZone({ coordinates: [[0, 0]] })], 9)], [[6, 20]]],
    ['keeps what it no longer knows about', [wzdx([workZone({ vehicle_impact: 'unknown' })], 9)], [[6, 20]]],
    [
      'takes the new times of what it cannot place',
      [wzdx([{ ...workZone({ end_date: at(30) }), geometry: null }], 9)],
      [
        [6, 9],
        [6, 30],
      ],
    ],
    ['reopens what has moved to another road', [wzdx([workZone({ coordinates: [[36.3, 38.9]] })], 9)], [[6, 9]]],
    ['keeps all if an entry has no id', [wzdx([workZone({ id: null })], 9)], [[6, 20]]],
    ["keeps another publisher's", [wzdx([], 9).replace('Valley roads', 'Hill roads')], [[6, 20]]],
  ])('%s', async (_, later, spans) => expect(await closedBy(first, ...later)).toEqual({ highway: spans }));

  it('reopens nothing from one page of many, or from an update that is no snapshot', async () => {
    const until = async (...documents) => (await closedBy(...documents)).highway[0][1];
    const closed = open511([roadEvent()]);
    expect(await until(closed, open511([other]))).toBe(9);
    expect(await until(closed, open511([other], { next_url: '?offset=1' }))).toBe(Infinity);
    expect(await until(closed, open511([other], { offset: '1' }))).toBe(Infinity);
    expect(await closedBy(closed, open511([{ ...other, id: 'valley.example/1' }]), closed)).toMatchObject({
      highway: [[6, 9]],
    });
    const empty = (method) =>
      datex({ hours: 9 }).replace(/<situation id[^]*<\/situation>/, `<updateMethod>${method}</updateMethod>`);
    expect([await until(datex(), empty('snapshot')), await until(datex(), empty('singleElementUpdate'))]).toEqual([
      9, 20,
    ]);
  });

  it('always leaves standing just what the last one says, and adds nothing when repeated', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.subarray([30, 31, 32]), { minLength: 1, maxLength: 6 }),
        fc.boolean(),
        async (readings, sameId) => {
          const zones = (ends) => (sameId ? ends.slice(0, 1) : ends);
          const documents = readings.map((ends, step) =>
            wzdx(
              zones(ends).map((end) => workZone({ id: sameId ? 'z' : `z${end}`, end_date: at(end) })),
              2 + step,
            ),
          );
          const { closed, events } = await follow(documents);
          const standing = (closed.highway ?? []).map(([, until]) => until).filter((until) => until >= 30);
          expect(standing.sort()).toEqual(zones(readings.at(-1)));
          expect((await follow([...documents, documents.at(-1)])).events).toEqual(events);
        },
      ),
      { seed: 7, numRuns: 60 },
    ));
});

it.each([
  ['cut-off XML', cap().slice(0, -20), 'is not well-formed XML, or is cut off'],
  ['cut-off JSON', wzdx([workZone()]).slice(0, -5), 'is not valid JSON'],
  [
    'an entity',
    cap({ sender: '&name;' }).replace('<alert', '<!DOCTYPE alert [<!ENTITY name "x">]><alert'),
    'never expanded',
  ],
  ['endless nesting', '<a>'.repeat(100_000), 'is nested more than 64 deep'],
  ['an error page', '<html><body>Busy</body></html>', 'is not CAP, WZDx, Open511 or DATEX II'],
  ['an error in JSON', '{"error": "busy"}', 'is not CAP'],
  ['nothing', '', 'is empty'],
])('%s is refused', (_, document, message) => expect(follow([document])).rejects.toThrow(message));
