import { describe, expect, it } from '@jest/globals';
import { readEvent, readScenario } from '#domain';
import { forbids, planOf, replay, stateOf, stepByWallClock } from '#operation';
import { hills } from './support/hills.js';
import { testPlanner } from './support/planner.js';
import { flagsIn } from './support/relay.js';
import { tourRun } from './support/tour-run.js';
import { at, news, readCase, readCaseEvents } from './support/valley.js';
import { expectedOf } from './support/vehicle-drills.js';

const planner = testPlanner();
const plannerSetup = { planner, options: { seconds: 60, effort: 0.01 } };
const hour = (time) => time && (Date.parse(time) - Date.parse(at(0))) / 3_600_000;
const legsIn = ({ dispatches }) =>
  dispatches.map(({ link, depart, arrive, load }) => `${link} ${hour(depart)}-${hour(arrive)} ${load.kit ?? 0}`);
const deliveriesIn = ({ deliveries }) => deliveries.map(({ node, at, load }) => `${node} ${hour(at)} ${load.kit}`);

/** With c's kits due at 03:00, the round below is the only best plan. */
const urgent = (edit?) =>
  hills((scenario) => {
    scenario.demands[2].due = at(3);
    edit?.(scenario);
  });
const ROUND = ['depot-a 0-2 9', 'a-b 2-2.5 6', 'b-c 2.5-3 3', 'c-depot 3-5 0'];

async function begin(edit?) {
  const run = await tourRun(planner, urgent(edit));
  return { run, ids: run.plan.dispatches.map(({ id }) => id) };
}

it.each(['cut-off-mid-tour', 'diverted-cargo'])('the drill %s has its expected outcome', async (name) => {
  const scenario = readScenario(readCase(`vehicle-drills/${name}/scenario.json`));
  const events = readCaseEvents(`vehicle-drills/${name}/events.jsonl`).map(readEvent);
  expect((await replay(scenario, events, plannerSetup)).measures).toMatchObject(expectedOf(name));
});

describe('a round of three villages', () => {
  it('runs as planned without news, and its cargo is no stock while it is aboard', async () => {
    const { run } = await begin((scenario) => (scenario.supplies[0].quantity = 10));
    await run.until(1);
    expect(stateOf(run.operation, Date.parse(at(1))).stock).toEqual([{ node: 'depot', unit: 'kit', quantity: 1 }]);
    await run.tell(2, 'stock.counted', { node: 'a', unit: 'kit', quantity: 0 });
    expect(legsIn(await run.finish())).toEqual(ROUND);
  });

  it('is at its base again with its cargo when it is turned back', async () => {
    const { run } = await begin((scenario) => (scenario.supplies[0].quantity = 9));
    await run.tell(0.5, 'route.closed', { links: ['depot-a'] });
    const outcome = await run.finish();
    expect([legsIn(outcome)[0], outcome.dispatches[0].status]).toEqual(['depot-a 0-1 9', 'recalled']);
    expect([hour(outcome.dispatches[1].depart), outcome.measures.unmet]).toEqual([1, 0]);
  });

  it('goes on later after waiting at a closure, which changes one trip', async () => {
    const { run } = await begin();
    const plan = await run.tell(1, 'route.closed', { links: ['depot-a'], until: at(2), underway: 'wait' });
    expect(deliveriesIn(plan)).toEqual(['a 3 3', 'b 3.5 3', 'c 4 3']);
    expect([run.changes() > 3, run.diff.changedTrips]).toEqual([true, 1]);
  });

  it('waits and is flagged when it cannot get home', async () => {
    const { run } = await begin();
    await run.tell(1, 'route.closed', { node: 'depot', underway: 'continue' });
    const outcome = await run.finish();
    expect([outcome.measures.unmet, flagsIn(outcome, 'stranded').length]).toEqual([0, 1]);
  });

  it('has its later legs taken back by late news of a delay, and keeps their cargo aboard', async () => {
    const { run, ids } = await begin((scenario) => (scenario.supplies[0].quantity = 9));
    await run.tell(3.25, 'dispatch.arrived', { dispatch: ids[0], at: at(3) });
    const outcome = await run.finish();
    expect(flagsIn(outcome, 'taken-back')).toHaveLength(3);
    expect(legsIn(outcome).slice(0, 3)).toEqual(['depot-a 0-3 9', 'a-b 3.5-4 6', 'b-c 4-4.5 3']);
  });

  it('lacks at its last stops what it lost on the way, and still drives home', async () => {
    const { run, ids } = await begin((scenario) => (scenario.supplies[0].quantity = 9));
    await run.tell(6, 'dispatch.lost', { dispatch: ids[0], load: { kit: 4 } });
    const outcome = await run.finish();
    expect(legsIn(outcome)).toEqual(['depot-a 0-2 9', 'a-b 2-2.5 2', 'b-c 2.5-3 0', 'c-depot 3-5 0']);
    expect(deliveriesIn(outcome)).toEqual(['a 2 3', 'b 2.5 2']);
  });

  it('delivers nothing after its vehicle is lost', async () => {
    const { run, ids } = await begin();
    await run.tell(6, 'dispatch.lost', { dispatch: ids[1] });
    const outcome = await run.finish();
    expect([legsIn(outcome), deliveriesIn(outcome)]).toEqual([['depot-a 0-2 9', 'a-b 2-null 6'], ['a 2 3']]);
  });

  it('did not run if its cargo was never there', async () => {
    const { run } = await begin();
    await run.until(4);
    await run.tell(0, 'stock.lost', { node: 'depot', unit: 'kit' });
    expect(legsIn(await run.finish())).toEqual([]);
  });

  it('has arrived at a stop that it is reported to have left', async () => {
    const { run, ids } = await begin();
    await run.tell(1.5, 'dispatch.departed', { dispatch: ids[1] });
    const outcome = await run.finish();
    expect(legsIn(outcome).slice(0, 2)).toEqual(['depot-a 0-1.5 9', 'a-b 1.5-2 6']);
    expect(flagsIn(outcome, 'vehicle-mismatch')).toEqual([]);
  });

  it('has run in full when its whole trip is reported to have ended', async () => {
    const { run, ids } = await begin();
    const plan = await run.tell(2, 'dispatch.arrived', { dispatch: ids[3], wholeTrip: true });
    expect(plan.dispatches.map(({ id, status }) => [id, status])).toEqual(ids.map((id) => [id, 'arrived']));
    expect([hour(plan.dispatches[3].arrive), flagsIn(plan, 'vehicle-mismatch')]).toEqual([2, []]);
    expect((await run.finish()).measures).toMatchObject({ unmet: 0, cost: 50 });
  });

  it('does not lose to a count what it unloads after it', async () => {
    const { run } = await begin((scenario) => {
      scenario.vehicleTypes[0].stopMinutes = 90;
      scenario.supplies[0].quantity = 9;
    });
    const [first] = deliveriesIn(await run.until(3));
    const node = first[0];
    await run.tell(2.75, 'stock.counted', { node, unit: 'kit', quantity: 0 });
    await run.tell(2.75, 'demand.updated', { id: node, quantity: 9, priority: 100 });
    const outcome = await run.finish();
    expect(deliveriesIn(outcome)).toEqual([first, `${node} 3 6`]);
    expect(outcome.dispatches[0].manifests[0].unloads).toEqual([{ load: { kit: 3 } }, { at: at(3), load: { kit: 6 } }]);
  });

  it('keeps its cargo aboard when nobody was told in time to send it on', async () => {
    const { run } = await begin();
    await run.until(2);
    const { operation, missed } = await stepByWallClock(run.operation, [], plannerSetup, Date.parse(at(2.25)));
    const plan = planOf(operation);
    expect([missed?.map(({ link }) => link), legsIn(plan).slice(0, 2)]).toEqual([['a-b'], [ROUND[0], 'a-b 2.5-3 6']]);
    expect(deliveriesIn(plan)).toEqual(['a 2.5 3', 'b 3 3', 'c 3.5 3']);
  });

  it('is not released from a stop that news says it has not reached', async () => {
    const { run, ids } = await begin();
    const { dispatches } = await run.until(2.25);
    const delay = news('late', 1.9, 'dispatch.delayed', { dispatch: ids[0], arrive: at(4) });
    const need = news('need', 1.9, 'demand.updated', { id: 'c', quantity: 4 });
    expect([delay, need].map((event) => forbids(run.operation, [event], [dispatches[1]]))).toEqual([true, false]);
  });
});

describe('orders on a whole trip', () => {
  const pinsOf = (plan) => plan.dispatches.map(({ pinned }) => !!pinned);

  it('pin each leg, empty ones too, and move them together', async () => {
    const { run, ids } = await begin();
    const plan = await run.tell(0, 'dispatch.pinned', { dispatch: ids[0], wholeTrip: true, depart: at(1) });
    expect(legsIn(plan)).toEqual(['depot-a 1-3 9', 'a-b 3-3.5 6', 'b-c 3.5-4 3', 'c-depot 4-6 0']);
    expect(pinsOf(plan)).toEqual([true, true, true, true]);
    const freed = await run.tell(0, 'dispatch.unpinned', { dispatch: ids[0], wholeTrip: true });
    expect([legsIn(freed)[0], pinsOf(freed)]).toEqual([ROUND[0], [false, false, false, false]]);
  });

  it('reject each leg that has not left', async () => {
    const { run, ids } = await begin();
    const plan = await run.tell(1, 'dispatch.rejected', { dispatch: ids[0], wholeTrip: true });
    expect([...run.operation.conditions.orders.keys()]).toEqual(ids.slice(1));
    expect(legsIn(plan).filter((leg) => ROUND.includes(leg))).toEqual([ROUND[0]]);
  });

  it('let a trip run in approval mode', async () => {
    const { run, ids } = await begin();
    await run.tell(0, 'approval.changed', { required: true });
    await run.tell(0, 'dispatch.confirmed', { dispatch: ids[0], wholeTrip: true });
    expect(legsIn(await run.finish())).toEqual(ROUND);
  });

  it('are needed in approval mode, or the vehicle waits at its first stop with the rest aboard', async () => {
    const { run, ids } = await begin();
    await run.tell(0, 'approval.changed', { required: true });
    await run.tell(0, 'dispatch.confirmed', { dispatch: ids[0] });
    const plan = await run.until(4);
    expect(legsIn(plan).slice(0, 2)).toEqual(['depot-a 0-2 9', 'a-b 4-4.5 6']);
    expect(flagsIn(plan, 'no-room')).toEqual([]);
  });

  it('have no effect once the trip has been planned again', async () => {
    const { run, ids } = await begin();
    await run.tell(0, 'route.closed', { node: 'a' });
    const plan = await run.tell(0, 'dispatch.confirmed', { dispatch: ids[0], wholeTrip: true });
    expect(flagsIn(plan, 'not-applied').join()).toContain('its trip has been planned again');
  });
});

it('a leg that a dispatcher adds gets a vehicle, its cargo and a way home', async () => {
  const { run } = await begin();
  const data = { dispatch: 'extra', link: 'b-a', fleet: 'trucks', depart: at(10), load: { kit: 2 } };
  const plan = await run.tell(0, 'dispatch.added', data);
  expect([legsIn(plan), flagsIn(plan, 'pin-broken')]).toEqual([expect.arrayContaining(['b-a 10-10.5 2']), []]);
});

describe('a drive of 14 h between 06:00 and 18:00, which halts overnight', () => {
  const scenario = readScenario(readCase('vehicle-drills/overnight-halt/scenario.json'));
  const arrivalAfter = async (hours, data) => {
    const { dispatches } = await replay(
      scenario,
      [news('e', hours, 'route.closed', { links: ['depot-a'], ...data })],
      plannerSetup,
    );
    return `${dispatches[0].status} ${hour(dispatches[0].arrive)}`;
  };

  it.each([
    ['misses a closure during its halt', 20, { until: at(26) }, 'released 32'],
    ['loses the daylight that it waits', 17, { until: at(20), underway: 'wait' }, 'delayed 33'],
    ['halts on its way back too', 16, {}, 'recalled 38'],
  ])('%s', async (_, hours, data, arrival) => expect(await arrivalAfter(hours, data)).toBe(arrival));
});

describe('a plan that is never revised', () => {
  const fixed = (events) => replay(urgent(), events, plannerSetup, undefined, 'fixed');

  it('runs its tours without news', async () => {
    const outcome = await fixed([]);
    expect([legsIn(outcome), outcome.measures.lateness]).toEqual([ROUND, 0]);
  });

  it('drives the rest of a tour when its road has reopened', async () => {
    const outcome = await fixed([news('e', 1, 'route.closed', { links: ['a-b'], until: at(5) })]);
    expect(legsIn(outcome)).toEqual(['depot-a 0-2 9', 'a-b 5-5.5 6', 'b-c 5.5-6 3', 'c-depot 6-8 0']);
    expect([deliveriesIn(outcome), flagsIn(outcome, 'no-room')]).toEqual([['a 2 3', 'b 5.5 3', 'c 6 3'], []]);
  });

  it('cancels a tour whose first road is closed', async () => {
    expect(legsIn(await fixed([news('e', 0, 'route.closed', { links: ['depot-a'], until: at(1) })]))).toEqual([]);
  });
});
