import { Readable } from 'node:stream';
import { gunzipSync } from 'node:zlib';
import { expect, it } from '@jest/globals';
import { checkPlan, collectArchive, diffDispatches, readEvent, readScenario } from '#domain';
import { readArchive } from '#formats';
import { foldNews } from '#operation';
import { dashboard, describeInBrowser } from './support/dashboard.js';
import { eventually } from './support/services.js';
import { at, sentEvent, valleyFile } from './support/valley.js';

const DAYS = 9;

describeInBrowser('an operation with settled history', () => {
  const board = dashboard();
  const file = valleyFile((scenario) =>
    Object.assign(scenario, { id: 'long' }, { time: { ...scenario.time, periods: 12 * (DAYS + 4) } }),
  );
  const events = [];
  const get = async (path) => (await board.api().get(`/api/scenarios/long/${path}`)).body;

  async function tell(statements) {
    const sent = statements.map(([hours, type, data], turn) =>
      sentEvent(`e${events.length + turn}`, hours, type, data, 'long'),
    );
    events.push(...sent.map(readEvent));
    expect((await board.api().post(`/api/scenarios/long/events`, sent)).status).toBe(202);
    await eventually(async () => {
      const { pendingEvents, replanning } = await get('status');
      return !pendingEvents && !replanning;
    });
    return get('plans/latest');
  }

  /** From the scenario and the events alone. */
  function expectSound(plan) {
    const nextPeriod = Math.ceil((Date.parse(plan.at) - Date.parse(at(0))) / 7_200_000);
    const { faults, measures, indicators } = checkPlan(foldNews(readScenario(file), events), plan, { nextPeriod });
    expect({ faults, measures, indicators }).toEqual({
      faults: [],
      measures: plan.measures,
      indicators: plan.indicators,
    });
    expect(plan.settled).toBeUndefined();
  }

  it('stores only its recent part, and still gives whole plans, states and differences', async () => {
    await board.api().post('/api/scenarios?clock=events', file);
    const daily = (day) => [
      [
        24 * day + 1,
        'demand.updated',
        {
          id: `day ${day}`,
          node: 'town',
          item: 'kit',
          quantity: 10,
          earliest: at(24 * day + 12),
          due: at(24 * day + 12),
        },
      ],
      ...Array.from({ length: 80 }, () => [
        24 * day + 1,
        'supply.added',
        { node: file.supplies[0].node, unit: 'kit', quantity: 1, at: at(24 * day + 1) },
      ]),
    ];
    const plan = await tell(Array.from({ length: DAYS }, (_, day) => daily(day + 1)).flat());
    expectSound(plan);
    expect(plan.dispatches).toHaveLength(DAYS + 1);
    const recent = await get('plans/latest?recent=true');
    expect(recent).toMatchObject({ measures: plan.measures, settled: { flags: 0 } });
    expect(recent.dispatches.length).toBeLessThan(7);
    expect((await get('state')).scenario.demands).toHaveLength(DAYS + 1);
    expect((await get('state?recent=true')).scenario.demands).toHaveLength(recent.dispatches.length);
    for (const since of [1, recent.settled.part - 1])
      expect(await get(`plans/latest/diff?since=${since}`)).toMatchObject(
        diffDispatches((await get(`plans/${since}`)).dispatches, plan.dispatches),
      );
    expect((await get('plans?after=2&until=4')).map(({ version }) => version)).toEqual([3, 4]);
    expect((await board.api().get('/api/scenarios/long/state?recent=soon')).status).toBe(422);
  });

  it('shows the recent days with the whole figures, and the rest on request', async () => {
    const page = await board.open('#/needs?operation=long');
    const delivered = page.locator('.figure', { hasText: 'Delivered so far' });
    await page.getByText('is left out of the lists').waitFor();
    const figure = await delivered.innerText();
    expect(figure).toContain('of 100');
    await page.getByRole('button', { name: 'Show the whole operation' }).click();
    await page.getByRole('button', { name: 'Show recent days only' }).waitFor();
    expect(await delivered.innerText()).toBe(figure);
  });

  it('reopens it for a late report, a restated need and a back-dated count, and leaves earlier versions as they were', async () => {
    const now = 24 * DAYS + 1;
    const before = await get('plans/latest');
    const [first] = before.dispatches;
    const servedTo = ({ served }, id) => served.filter(({ demand }) => demand === id).map(({ quantity }) => quantity);

    const reported = await tell([[now, 'dispatch.lost', { dispatch: first.id, load: { kit: 3 } }]]);
    expect(reported.dispatches[0]).toMatchObject({ id: first.id, lost: { kit: 3 } });
    expect(servedTo(reported, 'kits')).toEqual([7, 3]);
    expect((await get(`plans/latest/diff?since=${before.version}`)).changed).toContainEqual({
      before: first,
      after: reported.dispatches[0],
    });

    const restated = await tell([[now, 'demand.updated', { id: 'day 1', quantity: 12 }]]);
    expect(servedTo(restated, 'day 1')).toEqual([10, 2]);

    const counted = await tell([[49.5, 'stock.counted', { node: file.supplies[0].node, unit: 'kit', quantity: 4 }]]);
    expect(servedTo(counted, 'day 2')[0]).toBe(4);
    expectSound(counted);
    expect((await get('plans/latest?recent=true')).settled.part).toBeGreaterThan(restated.version);
    expect(await get(`plans/${before.version}`)).toEqual(before);
  });

  it.each([true, false])('comes back from an export with compact=%s, and settles again', async (compact) => {
    const [api, address] = [board.api(), board.address()];
    const latest = await get('plans/latest');
    const earlier = await get(`plans/${latest.version - 1}`);
    const exported = Buffer.from(
      await (await fetch(`${address}/api/scenarios/long/export?compact=${compact}`)).arrayBuffer(),
    );
    const lines = () => readArchive(Readable.from([exported]));
    expect(gunzipSync(exported).includes('"settled":')).toBe(compact);
    expect((await collectArchive(lines(), earlier.version)).plan).toEqual(earlier);

    expect((await api.post('/api/scenarios/long/end', {})).status).toBeLessThan(300);
    await eventually(async () => (await fetch(`${address}/api/scenarios/long?confirm=long`, { method: 'DELETE' })).ok);
    const headers = { 'content-type': 'application/gzip' };
    expect((await fetch(`${address}/api/operations`, { method: 'POST', headers, body: exported })).status).toBe(201);
    expect([await get(`plans/${earlier.version}`), await get('plans/latest?recent=true')]).toEqual([earlier, latest]);

    await tell([[24 * DAYS + 1.2, 'clock.advanced']]);
    const next = await tell([[24 * DAYS + 1.2, 'clock.advanced']]);
    expect(next).toMatchObject({ measures: latest.measures, dispatches: latest.dispatches });
    expect((await get('plans/latest?recent=true')).settled).toBeDefined();
  });
});
