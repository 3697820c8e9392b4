import { describe, expect, it } from '@jest/globals';
import { readEvent, readScenario } from '#domain';
import { openOperation, planOf, replay, stepByEvents } from '#operation';
import { testPlanner } from './support/planner.js';
import { at, readCase, readCaseEvents, valley } from './support/valley.js';

const planner = testPlanner();

describe.each(['exact', 'search'] as const)('on the %s path, what lies beyond the window', (path) => {
  const plannerSetup = { planner, options: { seconds: 0, effort: 0.3, path } };

  it.each([
    ['window-idles-then-late', { lateness: 0, unmet: 0, cost: 1000 }],
    ['window-ignores-announced-closure', { lateness: 0, unmet: 0, cost: 100 }],
  ])('counts in %s', async (name, measures) => {
    const events = readCaseEvents(`faults/plans/${name}/events.jsonl`).map(readEvent);
    const outcome = await replay(readScenario(readCase(`faults/plans/${name}/scenario.json`)), events, plannerSetup);
    expect(outcome.measures).toMatchObject(measures);
  });

  const scarce = (edit) =>
    valley((file) => {
      file.time.window = 3;
      file.supplies = [{ node: 'depot', unit: 'kit', quantity: 10 }];
      file.nodes.push({ id: 'camp', storage: 0 });
      file.links.push({ ...file.links[0], id: 'track', to: 'camp' });
      file.demands = [
        { id: 'soon', node: 'town', item: 'kit', quantity: 10, due: at(4) },
        { id: 'later', node: 'camp', item: 'kit', quantity: 10, earliest: at(40), due: at(40) },
      ];
      edit(file);
    });
  const servedTo = ({ served }, id) =>
    served.reduce((sum, { demand, quantity }) => sum + (demand === id ? quantity : 0), 0);

  it('keeps scarce stock for a far more urgent need', async () => {
    const outcome = await replay(
      scarce((file) => (file.demands[1].priority = 50)),
      [],
      plannerSetup,
    );
    expect([servedTo(outcome, 'soon'), servedTo(outcome, 'later')]).toEqual([0, 10]);
  });

  it('gets its fair share', async () => {
    const outcome = await replay(
      scarce((file) => (file.fairness = 1)),
      [],
      plannerSetup,
    );
    expect([servedTo(outcome, 'soon'), servedTo(outcome, 'later')]).toEqual([5, 5]);
  });

  it('is foreseen, but not yet part of the plan', async () => {
    const { operation } = await stepByEvents(
      openOperation(scarce((file) => (file.supplies[0].quantity = 20))),
      [],
      plannerSetup,
    );
    expect(planOf(operation).dispatches).toMatchObject([{ link: 'highway' }]);
    expect(operation.progress.outlook?.dispatches).toMatchObject([{ link: 'track', load: { kit: 10 } }]);
  });
});
