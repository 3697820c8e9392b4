import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { range } from '#collections';
import { driveEnd, spansOf } from '#domain';
import { wholeHorizon } from '#planning';
import { Catalog } from '../libs/planning/src/network/catalog.js';
import { laneFinder, lanesOf } from '../libs/planning/src/network/lanes.js';
import { spanOf } from '../libs/planning/src/network/types.js';
import { runs } from './support/arbitrary.js';
import { at } from './support/valley.js';
import { drill, drillPlanner, expectedOf } from './support/vehicle-drills.js';

const { planOf } = drillPlanner();
const timesOf = ({ dispatches }) => dispatches.map(({ depart, arrive }) => [depart, arrive]);
const inUtc = (edit) => drill('daylight', (s) => (delete s.timeZone, delete s.vehicleTypes[0].operatingHours, edit(s)));

describe.each(['exact', 'search'] as const)('on the %s path', (path) => {
  it.each(['daylight', 'overnight-halt', 'timetable'])('the drill %s has its expected measures', async (name) => {
    const plan = await planOf(drill(name), path);
    expect(plan.measures).toMatchObject(expectedOf(name));
    if (path === 'exact') expect(plan.status).toBe('optimal');
  });

  it('a shuttle with no time left to drive home waits for the next span, across midnight', async () => {
    const nights = inUtc((s) => (s.vehicleTypes[0].operatingHours = ['22:00-03:00']));
    expect(timesOf(await planOf(nights, path))).toEqual([
      [at(0), at(2)],
      [at(24), at(26)],
    ]);
  });

  it('a shuttle stands at each end', async () => {
    const slow = inUtc((s) => (s.vehicleTypes[0].stopMinutes = 40));
    expect(timesOf(await planOf(slow, path)).at(-1)).toEqual([at(6), at(8)]);
  });

  it('a shuttle leaves and arrives while its places are open', async () => {
    const shut = inUtc((s) => {
      [s.nodes[0].openHours, s.nodes[1].openHours] = [['07:00-12:00'], ['10:00-11:00', '14:00-15:00']];
    });
    expect(timesOf(await planOf(shut, path))).toEqual([
      [at(8), at(10)],
      [at(12), at(14)],
    ]);
  });

  it('hired vehicles leave anew in each period, and pay for one way', async () => {
    const hired = inUtc((s) => {
      [s.fleets[0].movement, s.vehicleTypes[0].costPerHour, s.demands[0].due] = ['hired', 5, at(2)];
    });
    const plan = await planOf(hired, path);
    expect(plan).toMatchObject({ measures: { cost: 60, lateness: 5 } });
  });

  it('a closure during the halt keeps a leg back', async () => {
    const closed = drill('overnight-halt', (s) => {
      [s.time.periods, s.links[0].closed] = [144, [{ from: at(31.75), until: at(33) }]];
    });
    expect(timesOf(await planOf(closed, path))).toEqual([[at(33), at(59)]]);
  });
});

it.each([
  ['2026-03-28T12:00:00Z', '2026-03-28T21:00:00Z', '2026-03-29T04:00:00Z', '2026-03-29T23:00:00Z'],
  ['2026-10-24T12:00:00Z', '2026-10-24T20:00:00Z', '2026-10-25T05:00:00Z', '2026-10-25T22:00:00Z'],
])('a night span follows the clocks when they change after %s', (start, from, until, arrives) => {
  const clock = { time: { start, periodMinutes: 60, periods: 60 }, timeZone: 'Europe/Berlin' };
  const type = { id: 'truck', mode: 'road', operatingHours: ['22:00-06:00'] };
  expect(spansOf(clock, type.operatingHours)).toContainEqual({ from: Date.parse(from), until: Date.parse(until) });
  expect(driveEnd(clock, type, Date.parse(from), 10)).toBe(Date.parse(arrives));
});

describe('lanes', () => {
  const [PERIODS, MINUTES] = [144, 30];
  const clockTime = (minute) => new Date(minute * 60_000).toISOString().slice(11, 16);
  const tens = (min, max) => fc.integer({ min, max }).map((ten) => 10 * ten);
  const spans = fc.array(fc.record({ opens: tens(0, 143), length: tens(12, 80) }), { minLength: 1, maxLength: 3 });
  const drawn = fc.record({
    spans,
    drives: fc.array(fc.integer({ min: 5, max: 1000 }), { minLength: 2, maxLength: 2 }),
    standing: fc.integer({ min: 0, max: 2 }),
    closes: fc.integer({ min: 0, max: 3000 }),
    booked: fc.array(fc.nat(PERIODS), { maxLength: 3 }),
  });

  /** Rule 12 minute by minute: the minute in which a drive ends. */
  function endOf(own, leaves, drive) {
    const fits = (minute, needed) =>
      own.some(({ opens, length }) => ((minute - opens + 1440) % 1440) + needed <= length);
    if (own.some(({ length }) => drive <= length)) return fits(leaves, drive) ? leaves + drive : undefined;
    if (!fits(leaves, 1)) return undefined;
    for (; drive; leaves++) if (fits(leaves, 1)) drive--;
    return leaves;
  }

  function lanesFor({ spans: own, drives, standing, closes }) {
    const scenario = drill('overnight-halt', (s) => {
      s.time.periods = PERIODS;
      s.links[0].closed = [{ from: at(closes / 60), until: at(closes / 60 + 1) }];
    });
    scenario.vehicleTypes[0].operatingHours = own.map(
      ({ opens, length }) => `${clockTime(opens)}-${clockTime(opens + length)}`,
    );
    scenario.vehicleTypes[0].stopMinutes = standing * MINUTES;
    const links = scenario.links.filter(({ from }) => from === 'depot').slice(0, 2);
    links.forEach((link, turn) => (link.hours = drives[turn] / 60));
    const catalog = new Catalog(wholeHorizon(scenario));
    return { links, catalog, ...lanesOf(catalog) };
  }

  it('are open, arrive and free their vehicles as a count by the minute says', () => {
    fc.assert(
      fc.property(drawn, (own) => {
        const { links, catalog, lanes } = lanesFor(own);
        const find = laneFinder(catalog, lanes);
        const arrival = (depart, drive) => Math.ceil((endOf(own.spans, depart * MINUTES, drive) ?? NaN) / MINUTES);
        links.forEach(({ id }, turn) => {
          const drive = own.drives[turn];
          const expected = range(PERIODS).map((depart) => {
            const [arrive, leaves] = [arrival(depart, drive), depart * MINUTES];
            const closed = !turn && own.closes < endOf(own.spans, leaves, drive) && leaves < own.closes + 60;
            if (!(arrive < PERIODS) || closed) return [];
            let home = arrive + own.standing;
            while (!arrival(home, drive)) home++;
            return [[arrive, Math.min(PERIODS, arrival(home, drive) + own.standing)]];
          });
          const actual = range(PERIODS).map((depart) =>
            find({ link: id, fleet: 'trucks', depart: catalog.timeOf(depart) })
              .filter(({ open }) => open.at(depart) > 0)
              .map(({ travel, uses }) => [depart + travel, Math.min(PERIODS, depart + spanOf(uses[0], depart))]),
          );
          expect(actual).toEqual(expected);
        });
      }),
      runs(60),
    );
  });

  it('find the next and the previous departure that has a vehicle', () => {
    fc.assert(
      fc.property(drawn, (own) => {
        const { lanes, capacities } = lanesFor(own);
        for (const from of lanes.length ? own.booked : []) {
          const depart = capacities.nextDeparture(lanes[0], from);
          if (depart < Infinity) capacities.take(lanes[0], depart, { holds: 1, vehicles: 1 });
        }
        for (const lane of lanes) {
          const all = range(PERIODS);
          const free = all.filter((depart) => lane.open.at(depart) > 0 && capacities.spare(lane, depart, 'vehicles'));
          expect(all.map((from) => capacities.nextDeparture(lane, from))).toEqual(
            all.map((from) => free.find((depart) => depart >= from) ?? Infinity),
          );
          expect(all.map((last) => Math.max(-1, capacities.previousDeparture(lane, last)))).toEqual(
            all.map((last) => free.findLast((depart) => depart <= last) ?? -1),
          );
        }
      }),
      runs(60),
    );
  });

  it('share their daily bans, however many differ in their exact hours', () => {
    const scenario = drill('daylight');
    scenario.links = range(2000).map((turn) => ({ ...scenario.links[0], id: `l${turn}`, hours: 0.1 + turn / 1000 }));
    const { lanes } = lanesOf(new Catalog(wholeHorizon(scenario)));
    expect(lanes).toHaveLength(2000);
    expect(new Set(lanes.map(({ open }) => open)).size).toBe(5);
  });
});
