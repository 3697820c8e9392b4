import { gzipSync } from 'node:zlib';
import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { readEvent } from '#domain';
import { foldNews } from '#operation';
import { cap, datex, open511, roadEvent, STRETCH, workZone, wzdx } from '../../../../test/support/feeds.js';
import { readingWith } from '../../../../test/support/files.js';
import { at, valley } from '../../../../test/support/valley.js';
import { readMapping } from './mapping.js';
import { readFeed } from './read-feed.js';

/** The valley, with the way back, a road that crosses the highway, and one that goes on from the town. */
const scenario = valley((s) => {
  s.timeZone = 'Europe/Istanbul';
  s.nodes.push(
    { id: 'north', lat: 38.5, lon: 37 },
    { id: 'south', lat: 37.5, lon: 37 },
    { id: 'east', lat: 38, lon: 39 },
  );
  const road = (id, from, to, via) => ({ id, from, to, via, mode: 'road', hours: 4 });
  s.links.push(
    road('back', 'town', 'depot', []),
    road('across', 'north', 'south', []),
    road('onward', 'town', 'east', ['Highway 9']),
  );
  s.links[0].via.push('Highway 9');
});
const BOTH = ['highway', 'back'];

/** Reads documents one after another, as the gateway does, and gives each link's closures in hours. */
async function follow(documents, mapping = {}) {
  const reading = readingWith();
  const history = [];
  for (const document of documents) {
    const context = { ...reading, scenario, history, mapping: readMapping(mapping) };
    history.push(...(await readFeed({ name: 'feed', bytes: Buffer.from(document) }, context)).events.map(readEvent));
  }
  const hours = (time) => (time - Date.parse(at(0))) / 3_600_000;
  const closures = [...foldNews(scenario, history).closures].map(([link, spans]) => [
    link,
    spans.map(({ from, until }) => [hours(from), hours(until)]),
  ]);
  return { closed: Object.fromEntries(closures), events: history, notes: reading.notes.join('\n') };
}
const closing = (links, ...spans) => Object.fromEntries(links.map((link) => [link, spans]));
const closedBy = async (...documents) => (await follow(documents)).closed;

describe('CAP', () => {
  const ALL = [...BOTH, 'across'];
  const references = `roads@valley.example,a1,${at(2)}`;
  const flood = { category: 'Met', event: 'Flash Flood Warning' };

  it.each([
    ['a polygon', cap(), closing(ALL, [2, Infinity])],
    ['its onset and expiry', cap({}, { effective: at(2), onset: at(5), expires: at(9) }), closing(ALL, [5, 9])],
    ['a circle of radius 0', cap({}, {}, '<circle>38,36.5 0</circle>'), closing(BOTH, [2, Infinity])],
    ['a road name alone', cap({}, {}, ''), closing(['highway'], [2, Infinity])],
    ['longitude first', cap({}, {}, '<circle>36.5,38 5</circle>'), {}],
    ['gzip and UTF-16', gzipSync(Buffer.from(`\uFEFF${cap()}`, 'utf16le')), closing(ALL, [2, Infinity])],
  ])('with %s', async (_, alert, closed) => expect(await closedBy(alert)).toEqual(closed));

  it('closes for a hazard only by a rule, and never for a watch or a lesser one', async () => {
    const closes = async (info) =>
      'highway' in (await follow([cap({}, info)], { hazards: [{ event: 'flood', severity: 'Severe' }] })).closed;
    expect(await closes(flood)).toBe(true);
    for (const change of [
      { event: 'Flood Watch' },
      { severity: 'Moderate' },
      { certainty: 'Possible' },
      { event: 'Fog' },
    ])
      expect(await closes({ ...flood, ...change })).toBe(false);
    expect((await follow([cap({}, flood)])).notes).toContain('no rule in hazards covers it');
  });

  it('is replaced by an Update and ended by a Cancel, in any order and without the earlier run', async () => {
    const update = cap(
      { identifier: 'a2', sent: at(4), msgType: 'Update', references },
      {},
      '<circle>38.3,37 1</circle>',
    );
    const cancel = cap(
      { identifier: 'a3', sent: at(7), msgType: 'Cancel', references: references.replace('a1', 'a2') },
      null,
    );
    const closed = {
      ...closing(BOTH, [2, 4]),
      across: [
        [2, 4],
        [4, 7],
      ],
    };
    expect(await closedBy(cap(), update, cancel)).toEqual(closed);
    expect(await closedBy(cancel, update, cap(), update)).toEqual(closed);
    expect((await follow([cancel])).events).toMatchObject([
      { type: 'lifeline.route.reopened', time: at(7), data: { closure: 'a2' } },
    ]);
  });

  it('is not ended by a test', async () => {
    const drill = cap({ identifier: 't', sent: at(4), status: 'Test', msgType: 'Cancel', references });
    expect(await closedBy(cap(), drill)).toEqual(await closedBy(cap()));
  });
});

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
  expect(await follow([document])).toEqual({ closed: {}, events: [], notes: expect.stringContaining(reason) });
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

describe('a table of closures', () => {
  const table =
    'County roads\nRoad;No.;Reported;Cleared;Remark\nHwy;9;01.03.2026 05:00;01.03.2026 11:00;flooded\nHwy;9;01.03.2026 13:00;;one lane';
  const closures = { via: '{Road} {No.}', time: 'reported', reopened: 'Cleared' };

  it('closes and reopens by its mapping, once', async () => {
    const { closed, events } = await follow([table, table], { closures });
    expect(closed).toEqual(closing(['highway', 'onward'], [2, 8], [10, Infinity]));
    expect(events.map(({ time }) => time)).toEqual([at(2), at(8), at(10)]);
    expect((await follow([table], { closures: { ...closures, unless: { Remark: 'lane' } } })).closed.highway).toEqual([
      [2, 8],
    ]);
  });

  it('reopens when an end is filled in later', async () => {
    const { closed } = await follow([table, table.replace(';;', ';01.03.2026 15:00;')], { closures });
    expect(closed.highway).toEqual([
      [2, 8],
      [10, 12],
    ]);
  });

  it('needs no mapping with HXL tags', async () => {
    const tagged =
      '#road+name,#status,#date+start,#date+end,checked\nriver bridge,Closed,2026-03-01 05:00,2026-03-02\nHighway 9,Open,2026-03-01,';
    expect(await closedBy(tagged)).toEqual({ highway: [[2, 21]] });
  });

  it('is refused with every mistake and its place', async () => {
    await expect(follow([table], { closures: { ...closures, time: 'Reportd' } })).rejects.toThrow(
      'the nearest known is "Reported"',
    );
    await expect(follow([table.replaceAll('01.03.2026', '01/03/2026')], { closures })).rejects.toThrow(
      /row 3, column C.*dateOrder.*\nrow 4/,
    );
  });
});

describe('a table of needs', () => {
  const table = (people) => `Province,District,Cluster,Group,People
#adm1+name,#adm2+name,#sector+cluster,#category,#inneed
Town,,SHL,total,9000
Town,Town,SHL,total,${people}
Town,Town,SHL,Children,40
Town,Town,EDU,total,70
Town,North,SHL,,"1 001"
Town,Elsewhere,SHL,total,5`;
  const needs = {
    node: '#adm2',
    due: '2026-03-02',
    items: [{ item: 'kit', perPerson: 0.07, where: { '#sector': 'SHL' } }],
  };

  it("turns people into items, counts them once, and restates the scenario's own demand", async () => {
    const { events, notes } = await follow([table(100)], { needs });
    expect(events.map(({ data }) => data)).toEqual([
      { id: 'kits', node: 'town', item: 'kit', quantity: 7, due: at(21) },
      { id: 'north/kit', node: 'north', item: 'kit', quantity: 71, due: at(21) },
    ]);
    expect(notes).toContain('1 row (8): "Elsewhere" is not one node');
  });

  it('states again only what has changed', async () => {
    const { events } = await follow([100, 100, 200, 100].map(table), { needs });
    expect(events.map(({ data }) => data.quantity)).toEqual([7, 71, 14, 7]);
    expect(foldNews(scenario, events).scenario.demands[0].quantity).toBe(7);
  });

  it('is refused where a province and a district could be one node, or no ratio is given', async () => {
    await expect(follow([table(100)], { needs: { ...needs, node: undefined } })).rejects.toThrow(
      'row 4: gives "kit" at "town", as row 3 does',
    );
    await expect(follow([table(100)])).rejects.toThrow('a ratio for each item');
  });
});
