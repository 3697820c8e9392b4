import { gzipSync } from 'node:zlib';
import { describe, expect, it } from '@jest/globals';
import { cap } from '../../../../test/support/feeds.js';
import { BOTH, closedBy, closing, follow } from '../../../../test/support/follow-feeds.js';
import { at } from '../../../../test/support/valley.js';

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

  const later = (identifier, hours, msgType, referenced, info: object | null = {}, area?) =>
    cap({ identifier, sent: at(hours), msgType, references: references.replace('a1', referenced) }, info, area).replace(
      'At the River Bridge',
      'District 17',
    );
  const endOf = async (...documents) => Math.max(...(await closedBy(...documents)).highway.map(([, until]) => until));

  it.each([
    ['no shape', {}, ''],
    ['no info', null, ''],
    ['swapped coordinates', {}, '<circle>-38,37 5</circle>'],
  ])('stands after an Update with %s, and ends when that is cancelled', async (_, info, area) => {
    const [update, again] = [later('a2', 4, 'Update', 'a1', info, area), later('a3', 5, 'Update', 'a2', info, area)];
    expect(await endOf(cap({}, { expires: at(6) }), update)).toBe(Infinity);
    expect((await follow([update])).events).toEqual([]);
    const ended = [cap(), update, again, later('a4', 7, 'Cancel', 'a3', null)];
    expect(await endOf(...ended)).toBe(7);
    expect(await follow([...ended, ...ended])).toMatchObject({ events: (await follow(ended)).events, doubts: [] });
  });

  it('follows a sender who keeps one identifier', async () => {
    const story = [
      cap(),
      later('a1', 4, 'Update', 'a1'),
      later('a1', 6, 'Cancel', 'a1', null),
      cap({ sent: at(8) }),
      cap({ sent: at(9) }, { responseType: 'AllClear' }),
    ];
    const spans = [
      [2, 4],
      [4, 6],
      [8, 9],
    ];
    expect((await closedBy(...story)).highway).toEqual(spans);
    expect((await closedBy(...story, ...story)).highway).toEqual(spans);
  });

  it.each([
    [{ onset: at(9), expires: at(5) }, Infinity],
    [
      {
        expires: at(5),
        parameter: '<valueName>VTEC</valueName><value>/O.NEW.KJKL.FL.W.0001.260301T0200Z-260302T0600Z/</value>',
      },
      30,
    ],
    [
      {
        expires: at(5),
        parameter: '<valueName>VTEC</valueName><value>/O.EXT.KJKL.FL.W.0001.000000T0000Z-000000T0000Z/</value>',
      },
      Infinity,
    ],
  ])('ends with its hazard, not with its message (%#)', async (info, end) =>
    expect(await endOf(cap({}, info))).toBe(end),
  );

  it('is not ended by a test', async () => {
    const drill = cap({ identifier: 't', sent: at(4), status: 'Test', msgType: 'Cancel', references });
    expect(await closedBy(cap(), drill)).toEqual(await closedBy(cap()));
  });
});
