import { describe, expect, it } from '@jest/globals';
import { foldNews } from '#operation';
import { closedBy, closing, follow, scenario } from '../../../../test/support/follow-feeds.js';
import { at } from '../../../../test/support/valley.js';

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

  it('skips a bad row, reopens nothing for it, and closes a road whose end is not known', async () => {
    const mapping = { closures, partial: false };
    const broken = table.replace('01.03.2026 13:00', '31.02.2026 13:00');
    const { closed, doubts } = await follow([table, broken], mapping);
    expect(closed.highway.at(-1)).toEqual([10, Infinity]);
    expect(doubts).toMatchObject([
      { kind: 'unreadable', suggested: ['highway', 'onward'], message: expect.stringContaining('row 4') },
    ]);
    expect((await follow([broken, table], mapping)).doubts).toEqual([]);
    expect((await follow([table.replace(';;', ';TBD;')], mapping)).closed).toEqual(closed);
  });

  const edition = (...rows) =>
    ['#road+name,#status,#date', ...rows.map(([state, hours]) => `River Bridge,${state},${at(hours)}`)].join('\n');

  it.each([
    ['open', [edition(['Re-opened', 9])], 9, []],
    ['open after two editions', [edition(['Closed', 5]), edition(['Open to traffic', 9])], 9, []],
    ['open only to some', [edition(['Open to pedestrians', 9])], Infinity, ['unmatched', 'kept']],
    ['open, but earlier', [edition(['Open', 1])], Infinity, []],
    ['open beside a row that is still closed', [edition(['Closed', 2], ['Open', 9])], Infinity, ['doubtful']],
  ])('reads an edition that says %s', async (_, later, end, kinds) => {
    const { closed, doubts } = await follow([edition(['Closed', 2]), ...later]);
    expect(new Set(closed.highway.map(([, until]) => until))).toEqual(new Set([end]));
    expect(doubts.map(({ kind }) => kind)).toEqual(kinds);
  });

  it('reopens by a status that the mapping tests', async () => {
    const mapping = { closures: { via: 'Road', time: 'Date', where: { State: 'cut off' } } };
    const editions = [`cut off,${at(2)}`, `open,${at(9)}`].map((row) => `Road,State,Date\nRiver Bridge,${row}`);
    expect((await follow(editions, mapping)).closed).toEqual({ highway: [[2, 9]] });
  });

  it('closes only the road where an air link shares its name', async () => {
    const links = scenario.links.map((link) => (link.id === 'airlift' ? { ...link, via: ['river-bridge'] } : link));
    expect((await follow([edition(['Closed', 2])], {}, { ...scenario, links })).closed).toEqual({
      highway: [[2, Infinity]],
    });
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

  it('skips a row whose figure is none, and says so', async () => {
    const { events, doubts } = await follow([table('many')], { needs });
    expect(events.map(({ data }) => data.id)).toEqual(['north/kit']);
    expect(doubts).toContainEqual(
      expect.objectContaining({ kind: 'unreadable', message: expect.stringContaining('row 4') }),
    );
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
