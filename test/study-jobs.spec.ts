import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { lifeline, scratchFolder } from './support/cli.js';
import { axeViolations, button, dashboard, describeInBrowser, PHONE } from './support/dashboard.js';
import { eventually } from './support/services.js';
import { link, study } from './support/studies.js';

const { folder, write } = scratchFolder();
const NAME = 'Kits <img src=x> & tents';
// Ten kits cost 10 and take 3 h by rail, or cost 5 each and take 1 h by road.
const small = study({
  name: NAME,
  nodes: { a: { lat: 50, lon: 5 }, b: { lat: 45, lon: 20 } },
  links: [
    link('a.b.rail', { hours: 3, vehicleCapacity: 10, costPerVehicle: 10 }),
    link('a.b.road', { hours: 1, costPerUnit: 5 }),
  ],
});
const file = write('small.json', small);

describeInBrowser('studies as jobs', () => {
  const { open, api, address } = dashboard();
  const text = async (id, name) => (await fetch(`${address()}/api/experiments/${id}/${name}`)).text();

  async function finished({ status, body }) {
    expect([status, body.detail]).toEqual([202, undefined]);
    await eventually(async () => {
      const { state, error } = (await api().get(`/api/experiments/${body.id}`)).body;
      expect(error).toBeNull();
      return state === 'done';
    });
    return { ...body, result: JSON.parse(await text(body.id, 'result.json')) };
  }

  describe('through the API', () => {
    it('give the design, its payoff table and its front, as JSON, a report and a table', async () => {
      const { id, runs, result } = await finished(
        await api().post('/api/studies?front=cost,hours&points=3&payoff', small),
      );
      expect([runs, result]).toMatchObject([
        3,
        { status: 'optimal', score: 10, payoff: { worst: { cost: 50, hours: 30 } } },
      ]);
      expect(result.front.points.map(({ measures }) => [measures.cost, measures.hours])).toEqual([
        [10, 30],
        [35, 20],
        [50, 10],
      ]);
      expect(await text(id, 'report.html')).toMatch(/Kits &#60;img[^]*The flows of the design[^]*hours against cost/);
      expect(await text(id, 'table.csv')).toMatch(
        /design,status,score,cost.*\r\nown,optimal,10,10,.*\r\npoint 1,optimal,,10,/,
      );
      expect((await api().get('/api/studies')).body).toMatchObject([{ id, name: `${NAME}: cost against hours` }]);
    });

    it('name the rules that conflict in a run without a solution', async () => {
      const { id, result } = await finished(await api().post('/api/studies?sweep=links.maxFlow=4', small));
      expect(result.runs).toMatchObject([{ values: ['4'], status: 'infeasible' }]);
      expect(await text(id, 'report.html')).toMatch(/links.maxFlow=4: The study has no solution.* carries at most 4/);
    });

    it.each([
      ['front=cost', 'front: needs two different measures'],
      ['front=cost,hors', 'front: unknown measure "hors"; the nearest known is "hours"'],
      ['sweep=only=road&payoff', 'sweep: cannot be joined'],
      ['sweep=links.costPerVehicel=1', 'the nearest known is "costPerVehicle"'],
      [`sweep=links.km=${'1,'.repeat(200)}1`, 'makes 201 runs'],
      ['timeLimit=9999', 'timeLimit: '],
      ['fronts=cost,hours', 'the nearest known is "front"'],
    ])('are refused for bad settings (%#)', async (query, detail) => {
      expect(await api().post(`/api/studies?${query}`, small)).toMatchObject({
        status: 422,
        body: { detail: expect.stringContaining(detail) },
      });
    });
  });

  async function solve(page, shown) {
    await button(page, 'Solve').click();
    const report = page.frameLocator('iframe');
    await report.getByRole('heading', { name: shown }).waitFor();
    expect(await axeViolations(page)).toEqual([]);
    return (await report.locator('main').innerText()).replace(/\s+/g, ' ');
  }

  it('run from the dashboard with no operation: a front, from CSV files', async () => {
    const tables = join(folder, 'tables');
    await lifeline('convert', file, `${tables}/`);
    const page = await open('');
    await page.getByRole('link', { name: 'Studies', exact: true }).click();
    await page
      .getByLabel('Study file')
      .setInputFiles(
        readdirSync(tables).map((name) => ({ name, mimeType: 'text/csv', buffer: readFileSync(join(tables, name)) })),
      );
    await page.getByLabel('Find').selectOption('front');
    await page.getByRole('combobox', { name: 'Trade', exact: true }).selectOption('hours');
    await page.getByRole('combobox', { name: 'Against' }).selectOption('cost');
    await page.getByLabel('Most points').fill('2');
    expect(await solve(page, 'Front of hours against cost')).toMatch(/1 10 50 optimal road.* 2 30 10 optimal rail/);
  });

  it('run from a phone: a sweep, once its mistake has been put right', async () => {
    const page = await open('#/studies', { viewport: PHONE });
    await page.getByLabel('Study file').setInputFiles(file);
    await page.getByLabel('Find').selectOption('sweep');
    await page.getByLabel('Vary', { exact: true }).fill('links.costPerVehicle=70');
    await page.getByLabel('And vary').fill('only=sea');
    await button(page, 'Solve').click();
    await page.getByRole('alert').getByText('unknown mode "sea"').waitFor();
    await page.getByLabel('And vary').fill('only=rail,all');
    expect(await solve(page, 'cost (EUR) against links.costPerVehicle')).toMatch(
      /70 rail optimal 70 .* 70 all optimal 50 /,
    );
    expect(await page.evaluate('document.documentElement.scrollWidth <= innerWidth')).toBe(true);
  });
});
