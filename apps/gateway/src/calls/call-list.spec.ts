import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { afterTick, initialConditions, LANGUAGES, partyKey } from '#domain';
import { at, readCase, valley } from '../../../../test/support/valley.js';
import { callsOf } from './call-list.js';

const time = (hours) => Date.parse(at(hours));
const truck = (id, leaves, kits = 10, more = {}) => ({
  id,
  link: 'highway',
  fleet: 'trucks',
  depart: at(leaves),
  arrive: at(leaves + 4),
  vehicles: 1,
  load: { kit: kits },
  manifests: [{ vehicle: 'trucks-1', load: { kit: kits } }],
  status: 'planned',
  ...more,
});

/** A dispatcher with a list, who remembers each tick as the store does. */
function dispatcher(scenario = valley()) {
  const conditions = initialConditions(scenario);
  const told = new Map();
  const records = { contacts: [], openRecalls: [] };
  const list = (dispatches, hour = 0, detours = []) =>
    callsOf({ conditions, dispatches, detours }, { ...records, told: [...told.values()] }, time(hour), 24);
  const tick = (calls, hour = 0) => {
    for (const { party, tick } of calls) {
      const instructions = afterTick(told.get(partyKey(party))?.instructions ?? [], tick, time(hour));
      told.set(partyKey(party), { party, instructions, at: at(hour) });
    }
  };
  const tell = (dispatches, hour = 0) => tick(list(dispatches, hour), hour);
  const messages = (...given) => list(...given).map(({ message }) => message.replaceAll(' UTC', ''));
  return { list, tick, tell, messages, told, records, conditions };
}

describe('the call list', () => {
  it('tells a vehicle and both places of a dispatch, once it is within a day', () => {
    const { messages, tell, list } = dispatcher();
    const plan = [truck('d1', 8), truck('d2', 40)];
    expect(messages(plan)).toEqual([
      'trucks-1:\nNew: 1 Mar 08:00, from depot to town. Load at depot: 10 kit. Unload at town: 10 kit.',
      'depot:\nNew: 1 Mar 08:00, cargo to be loaded: 10 kit.',
      'town:\nNew: 1 Mar 12:00, cargo arrives: 10 kit.',
    ]);
    tell(plan);
    expect(list(plan, 15)).toEqual([]);
    expect(list(plan, 16).map(({ name }) => name)).toEqual(['trucks-1', 'depot']);
  });

  it('makes one call of several changes, and none of one that was undone under a new id', () => {
    const { messages, tell } = dispatcher();
    tell([truck('d1', 8)]);
    expect(messages([truck('d3', 60, 10)])[2]).toBe(
      'town:\nChanged: 3 Mar 16:00 (was: 1 Mar 12:00), cargo arrives: 10 kit.',
    );
    expect(messages([truck('d1', 10, 7)])[2]).toBe(
      'town:\nChanged: 1 Mar 14:00 (was: 1 Mar 12:00), cargo arrives: 7 kit (was: 10 kit).',
    );
    expect(messages([truck('d9', 8)])).toEqual([]);
  });

  it('takes a late tick for what was said, even where the plan has gone back', () => {
    const { list, tick, tell, messages } = dispatcher();
    tell([truck('d1', 8)]);
    tick(list([truck('d1', 10)]));
    expect(messages([truck('d1', 8)])[0]).toContain('Changed: 1 Mar 08:00 (was: 1 Mar 10:00)');
  });

  it('tells the vehicles, and no place, that one takes over from another', () => {
    const { messages, tell } = dispatcher();
    tell([truck('d1', 8)]);
    expect(messages([truck('d1', 8, 10, { manifests: [{ vehicle: 'trucks-2', load: { kit: 10 } }] })])).toEqual([
      'trucks-1:\nCANCELLED: 1 Mar 08:00, from depot to town.',
      expect.stringMatching(/^trucks-2:\nNew/),
    ]);
  });

  it('keeps a cancellation for a day after its time, which an earlier delivery does not make good', () => {
    const { list, tell } = dispatcher();
    tell([truck('d1', 8)]);
    const plan = [truck('d0', 0, 10, { status: 'released' })];
    expect(list(plan, 13)).toMatchObject([
      { name: 'trucks-1', urgency: 'at-once' },
      { name: 'depot' },
      { name: 'town', message: expect.stringContaining('CANCELLED') },
    ]);
    expect(list(plan, 36)).toEqual([]);
  });

  it('tells the place of a delay until the cargo has come, and the driver only if a closure orders it', () => {
    const { messages, tell, conditions } = dispatcher();
    tell([truck('d1', 8)]);
    const late = (arrive) => [truck('d1', 8, 10, { status: 'delayed', arrive })];
    expect(messages(late(null), 9)).toEqual([
      'town:\nChanged: time not known (was: 1 Mar 12:00), cargo arrives: 10 kit.',
    ]);
    expect(messages(late(at(16)), 16)).toEqual([]);
    conditions.closures.set('highway', [{ from: time(9), until: time(13), underway: 'wait' }]);
    expect(messages(late(at(16)), 9)[0]).toContain('WAIT. The way from depot to town is closed.');
    tell(late(at(16)), 9);
    expect(messages(late(at(16)), 13)).toEqual([expect.stringContaining('GO ON to town.')]);
  });

  it('tells a place that half of its cargo will not come, also after the other half has', () => {
    const { messages, tell } = dispatcher();
    const other = truck('d2', 8, 10, { manifests: [{ vehicle: 'trucks-2', load: { kit: 10 } }] });
    tell([truck('d1', 8), other]);
    const plan = [truck('d1', 8, 10, { status: 'released' }), { ...other, status: 'lost', arrive: null }];
    expect(messages(plan, 13)).toEqual(['town:\nChanged: 1 Mar 12:00, cargo arrives: 10 kit (was: 20 kit).']);
  });

  it('puts a recall first, and owes it after the plan has forgotten the dispatch', () => {
    const { list, tell, records } = dispatcher();
    tell([truck('d1', 8)]);
    records.openRecalls.push({
      fleet: 'trucks',
      vehicle: 'trucks-1',
      dispatch: 'd1',
      link: 'highway',
      depart: at(8),
      back: at(10),
    });
    const recall = {
      reason: 'recall',
      message: 'trucks-1:\nTURN BACK. Do not go on to town. Return to depot with what you have aboard.',
    };
    expect(list([truck('d1', 8, 10, { status: 'recalled', arrive: at(10) })], 9)).toMatchObject([
      recall,
      { name: 'town', message: expect.stringContaining('CANCELLED') },
      { name: 'depot', message: expect.stringContaining('10:00 UTC, cargo arrives') },
    ]);
    expect(list([], 500)).toMatchObject([recall]);
  });

  it('tells a driver of a detour, and of its end', () => {
    const { list, tick, tell, messages } = dispatcher();
    const [plan, detours] = [
      [truck('d1', 8)],
      [{ link: 'highway', from: at(1), until: null, via: ['N2', 'Old Road'] }],
    ];
    tell(plan);
    expect(messages(plan, 1, detours)).toEqual([expect.stringContaining('Take the detour: N2, Old Road.')]);
    tick(list(plan, 1, detours));
    expect(messages(plan, 1)).toEqual([expect.stringContaining('Take the usual way')]);
  });

  it('gives the rest of a changed tour whole, and calls only the places that it changes for', () => {
    const scenario = readCase('vehicle-drills/three-villages/scenario.json');
    const tour = (places, loads) =>
      loads.map((kit, turn) => {
        const { id: link } = scenario.links.find(({ from, to }) => from === places[turn] && to === places[turn + 1]);
        const load = kit ? { kit } : {};
        return truck(link, turn, 0, {
          link,
          arrive: at(turn + 1),
          load,
          manifests: [{ vehicle: 'trucks-1', trip: 't1', load }],
        });
      });
    const { messages, tell } = dispatcher(scenario);
    tell(tour(['depot', 'a', 'b', 'c', 'depot'], [9, 7, 4, 0]));
    expect(messages(tour(['depot', 'a', 'b', 'depot'], [9, 7, 4]), 1.5)).toEqual([
      [
        'trucks-1:',
        'CANCELLED: 1 Mar 02:00, from b to c.',
        'CANCELLED: 1 Mar 03:00, from c to depot.',
        'As before: 1 Mar 01:00, from a to b. Unload at b: 3 kit.',
        'New: 1 Mar 02:00, from b to depot. Unload at depot: 4 kit.',
      ].join('\n'),
      'c:\nCANCELLED: 1 Mar 03:00, cargo arrives: 4 kit.',
      'depot:\nNew: 1 Mar 03:00, cargo arrives: 4 kit.',
    ]);
  });

  it("writes in the language of a vehicle's contact, or else of its fleet's", () => {
    const { list, records } = dispatcher();
    const written = LANGUAGES.map((language) => {
      records.contacts = [{ fleet: 'trucks', language }];
      return list([truck('d1', 8)])[0].message;
    });
    expect(new Set(written).size).toBe(LANGUAGES.length);
    for (const message of written) expect(message).toMatch(/08:00.*depot.*town.*10 kit/s);
    expect(written.at(-1)).toMatch(
      /\n\u200Fجديد: 1 مارس \u206808:00 UTC\u2069، من \u2068depot\u2069 إلى \u2068town\u2069/,
    );
    records.contacts.push({ fleet: 'trucks', vehicle: 'trucks-1', language: 'tr' });
    expect(list([truck('d1', 8)])[0]).toMatchObject({ language: 'tr', english: written[0] });
  });

  it('remembers no more on day 180 than on day 7', () => {
    const { tell, told } = dispatcher();
    const plan = Array.from({ length: 182 }, (_, day) => truck(`d${day}`, 24 * day + 8));
    const sizes = plan.slice(0, 180).map((_, day) => {
      tell(plan, 24 * day);
      return [...told.values()].flatMap(({ instructions }) => instructions).length;
    });
    expect([sizes[6], sizes[179]]).toEqual([9, 9]);
  });

  it('is empty once ticked, and everyone then knows the plan, whichever older messages were ticked before', () => {
    const dispatch = fc.record({
      slot: fc.nat(4),
      kits: fc.integer({ min: 1, max: 3 }),
      vehicle: fc.nat(1),
      id: fc.nat(5),
    });
    const plan = fc
      .uniqueArray(dispatch, {
        maxLength: 4,
        comparator: (a, b) => a.id === b.id || (a.slot === b.slot && a.vehicle === b.vehicle),
      })
      .map((rows) =>
        rows.map(({ slot, kits, vehicle, id }) =>
          truck(`d${id}`, 4 * slot + 2, kits, { manifests: [{ vehicle: `trucks-${vehicle}`, load: { kit: kits } }] }),
        ),
      );
    const knowledge = ({ told }) =>
      [...told]
        .flatMap(([key, { instructions }]) =>
          instructions.map(({ kind, time, load }) => `${key} ${kind} ${time} ${load.kit}`),
        )
        .sort();
    fc.assert(
      fc.property(fc.array(fc.tuple(plan, fc.boolean()), { maxLength: 4 }), plan, (earlier, last) => {
        const [busy, fresh] = [dispatcher(), dispatcher()];
        const late = earlier.map(([version, isLate]) => (isLate ? busy.list(version) : (busy.tell(version), [])));
        for (const calls of late) busy.tick(calls);
        for (const one of [busy, fresh]) one.tell(last);
        expect(busy.list(last)).toEqual([]);
        expect(knowledge(busy)).toEqual(knowledge(fresh));
      }),
      { seed: 1, numRuns: 100 },
    );
  });
});
