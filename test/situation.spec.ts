import { read, utils } from '@e965/xlsx';
import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { readScenario, situationReportSchema } from '#domain';
import { situationOf, situationPage, situationWorkbook } from '#situation';
import { testPlanner } from './support/planner.js';
import { tourRun } from './support/tour-run.js';
import { at, readCase, valley } from './support/valley.js';

const planner = testPlanner();

const reportOf = ({ operation }, hours, day?) =>
  situationReportSchema.parse(situationOf(operation, { now: at(hours), version: 1, stale: false }, day));

/** One truck tours three villages with three 1 t kits for each. */
function hills(edit) {
  const scenario = readCase('vehicle-drills/three-villages/scenario.json');
  edit(scenario);
  return readScenario(scenario);
}

it("counts a tour's cargo once, however many legs it is aboard for", async () => {
  const run = await tourRun(
    planner,
    hills(() => undefined),
  );
  const { dispatches } = await run.until(30);
  expect(dispatches.map(({ load }) => load.kit ?? 0)).toEqual([9, 6, 3, 0]);
  const report = reportOf(run, 30, '2026-03-01');
  expect(report.tonnes.day).toEqual({ sent: 9, delivered: 9, damaged: 0, lost: 0 });
  expect(report.headline).toBe('On Sunday 1 March 2026, 9 t was delivered; every need due by then was met.');
  expect(reportOf(run, 30).tonnes).toMatchObject({ day: { delivered: 0 }, toDate: { delivered: 9 } });
});

it("cuts days at midnight in the scenario's zone, and tells past, present and planned apart", async () => {
  // The truck leaves at 08:00 and arrives at 12:00 UTC, which is 21:00 and 01:00 in Auckland.
  const run = await tourRun(
    planner,
    valley((scenario) => (scenario.timeZone = 'Pacific/Auckland')),
  );
  expect(reportOf(run, 0)).toMatchObject({ day: '2026-03-01', basis: 'so-far', tonnes: { day: { sent: 0 } } });
  expect(reportOf(run, 0, '2026-03-02')).toMatchObject({
    basis: 'planned',
    tonnes: { day: { sent: 0, delivered: 10 } },
  });
  await run.until(40);
  expect(reportOf(run, 40, '2026-03-01')).toMatchObject({
    tonnes: { day: { sent: 10, delivered: 0 } },
    needs: [{ due: 0, later: 10 }],
  });
  expect(reportOf(run, 40, '2026-03-02').needs).toMatchObject([{ due: 10, met: 10, deliveredThatDay: 10 }]);
  expect(() => reportOf(run, 40, '2026-02-28')).toThrow('from 2026-03-01 to 2026-03-03');
  expect(() => reportOf(run, 40, '2026-02-30')).toThrow('must be a date');
});

it('names what is blocked, damaged and running out, on the page and in the workbook', async () => {
  const name = '=<b>Hill</b> town';
  const scenario = valley((scenario) => {
    scenario.nodes[1].name = name;
    scenario.supplies = [
      { node: 'depot', unit: 'kit', quantity: 14 },
      { node: 'depot', unit: 'kit', quantity: 1, at: at(40) },
    ];
    scenario.demands.push({ id: 'more', node: 'town', item: 'kit', quantity: 10, earliest: at(36), due: at(36) });
  });
  const run = await tourRun(planner, scenario);
  await run.tell(12, 'dispatch.arrived', { dispatch: 'd1', received: { kit: 9 }, damaged: { kit: 2 } });
  await run.tell(12, 'route.closed', { node: 'town', until: at(30) });
  await run.until(20);
  const report = reportOf(run, 20);
  expect(report).toMatchObject({
    headline: `By 20:00 on Sunday 1 March 2026, 7 t had been delivered; ${name} is still short of what is due by the day's end; ${name} is cut off; the stock of kit runs out on 2 March.`,
    tonnes: { day: { sent: 10, delivered: 7, damaged: 2, lost: 1 } },
    needs: [{ place: name, due: 10, met: 7, later: 10 }],
    blocked: [
      { kind: 'cut-off' },
      { what: `All links of ${name}`, effect: '2 links closed', until: at(30), lasts: true },
    ],
    runningOut: [{ item: 'kit', stock: 4, expected: 1, needed: 13, short: 8, runsOut: at(36) }],
  });
  expect(reportOf(run, 20, '2026-03-02').blocked).toMatchObject([{ kind: 'closure', lasts: false }]);
  expect(situationPage(report)).toContain('=&#60;b&#62;Hill');
  expect(situationPage(report)).not.toContain('<b>');
  const sheet = read(await situationWorkbook(report)).Sheets['Need met'];
  expect(utils.sheet_to_json(sheet)).toMatchObject([{ Place: name, Due: 10, Met: 7, 'Met, %': 70, Short: 3 }]);
  expect(sheet.A2.f).toBeUndefined();
});

it('says where a weight is missing', async () => {
  const run = await tourRun(
    planner,
    valley((scenario) => delete scenario.items[0].weightKg),
  );
  await run.until(13);
  expect(reportOf(run, 13)).toMatchObject({
    headline: expect.stringContaining('10 kit of unknown weight had been delivered'),
    cargo: [{ weightKg: null }],
    warnings: ['No weight is given for kit, so the tonnes leave it out.'],
  });
});

it('accounts for every unit at any moment, for shuttles and tours, also after the end', async () => {
  const cases = fc.record({
    movement: fc.constantFrom('shuttle', 'tour'),
    supply: fc.integer({ min: 5, max: 25 }),
    halfHours: fc.integer({ min: 1, max: 14 }),
    ends: fc.boolean(),
  });
  const property = fc.asyncProperty(cases, async ({ movement, supply, halfHours, ends }) => {
    const scenario = hills((scenario) => {
      Object.assign(scenario.fleets[0], { movement });
      Object.assign(scenario.vehicleTypes[0], { stopMinutes: 60 });
      scenario.supplies[0].quantity = supply;
      for (const demand of scenario.demands) demand.due = at(2);
      scenario.demands.push({ id: 'far', node: 'a', item: 'kit', quantity: 100, earliest: at(47), due: at(47) });
    });
    const [run, hours] = [await tourRun(planner, scenario), halfHours / 2];
    await run.until(hours);
    const gone = run.plan.dispatches.filter(({ status }) => status !== 'planned').map(({ id }) => id);
    if (ends) await run.tell(hours, 'operation.ended', {});
    for (const now of [hours, 30]) {
      await run.until(now);
      for (const day of ['2026-03-01', '2026-03-02']) {
        const { tonnes, runningOut } = reportOf(run, now, day);
        expect(tonnes.toDate.delivered + runningOut[0].stock).toBe(supply);
        expect(runningOut[0].short).toBe(109 - supply);
      }
    }
    if (ends) expect((await run.finish()).dispatches.map(({ id }) => id)).toEqual(gone);
  });
  await fc.assert(property, {
    seed: Number(process.env.PROPERTY_SEED ?? 1),
    numRuns: Number(process.env.PROPERTY_RUNS ?? 16),
  });
});
