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

  it('is not ended by a test', async () => {
    const drill = cap({ identifier: 't', sent: at(4), status: 'Test', msgType: 'Cancel', references });
    expect(await closedBy(cap(), drill)).toEqual(await closedBy(cap()));
  });
});
