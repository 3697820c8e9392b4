import { describe, expect, it } from '@jest/globals';
import { at, valley } from '../../../../test/support/valley.js';
import { initialConditions } from '../conditions.js';
import { checkPlan } from './check-plan.js';

const truck = {
  id: 'd1',
  link: 'highway',
  fleet: 'trucks',
  depart: at(8),
  arrive: at(12),
  vehicles: 1,
  load: { kit: 10 },
};

function check(editScenario?, editPlan?, history?) {
  const plan = {
    dispatches: [structuredClone(truck)],
    deliveries: [{ node: 'town', at: at(12), load: { kit: 10 } }],
    served: [{ demand: 'kits', at: at(12), quantity: 10 }],
  };
  editPlan?.(plan);
  return checkPlan(initialConditions(valley(editScenario)), plan, history);
}

const asIs = undefined;
const dispatch = (changes) => (plan) => Object.assign(plan.dispatches[0], changes);
const deliverAt = (hours) => (plan) => (plan.deliveries[0].at = plan.served[0].at = at(hours));
const inBoxes =
  (box, carries = 1) =>
  (scenario) => {
    scenario.containers = [{ id: 'box', ...box }];
    scenario.vehicleTypes[0].carries = { box: carries };
  };
const secondTruck =
  (hours, changes = {}) =>
  (plan) =>
    plan.dispatches.push({ ...truck, id: 'd2', depart: at(hours), arrive: at(hours + 4), ...changes });
const roomInTown = (scenario) => delete scenario.nodes[1].storage;
const named = (vehicle, kit = 10) => ({ manifests: [{ vehicle, load: { kit } }] });

describe('a plan breaks the rules', () => {
  it.each([
    ['between period starts', asIs, dispatch({ depart: at(9) }), 'is not a period start'],
    ['by arriving too soon', asIs, dispatch({ arrive: at(10) }), `it arrives at ${at(12)}`],
    ['by arriving after the horizon', asIs, dispatch({ depart: at(44), arrive: at(48) }), 'after the last period'],
    ['with a fleet of another mode', asIs, dispatch({ fleet: 'helicopters' }), 'cannot use a road link'],
    ['with a fleet from elsewhere', (s) => (s.fleets[0].base = 'town'), asIs, 'is based at town'],
    [
      'on a link that closes just before it arrives',
      (s) => (s.links[0].closed = [{ from: at(11.99) }]),
      asIs,
      'is closed',
    ],
    ['with half a unit', asIs, dispatch({ load: { kit: 9.5 } }), 'not a whole number'],
    ['with an overloaded vehicle', asIs, dispatch({ load: { kit: 11 } }), 'does not pack'],
    [
      'where the weight adds up but does not pack',
      (s) => (s.items[0].weightKg = 3500),
      dispatch({ load: { kit: 5 }, vehicles: 2 }),
      'does not pack',
    ],
    [
      'with too few containers',
      inBoxes({ slots: 7 }, 2),
      dispatch({ container: 'box', containers: 1 }),
      'does not pack',
    ],
    [
      'with too many containers on a vehicle',
      inBoxes({ slots: 7 }),
      dispatch({ container: 'box', containers: 2 }),
      'do not fit on 1',
    ],
    [
      'with a unit that the container refuses',
      inBoxes({ slots: 10, accepts: [] }),
      dispatch({ container: 'box', containers: 1 }),
      'does not accept',
    ],
    [
      'with an empty vehicle',
      inBoxes({ slots: 10 }),
      dispatch({ container: 'box', containers: 1, vehicles: 2 }),
      'leaves empty',
    ],
    ['with manifests that say something else', asIs, dispatch(named('trucks-1', 9)), 'do not add up'],
    [
      'with a vehicle that the fleet lacks',
      (s) => (s.fleets[0].vehicles = ['Ada', 'Bo']),
      dispatch(named('Cy')),
      'has no vehicle Cy',
    ],
    ['before a vehicle is back', (s) => (s.fleets[0].count = 1), secondTruck(14), '2 vehicles are out'],
    [
      'with one vehicle on two trips',
      asIs,
      (p) => [dispatch(named('Ada'))(p), secondTruck(14, named('Ada'))(p)],
      'Ada is still out',
    ],
    ["over a link's limit", (s) => (s.links[0].maxVehicles = 1), secondTruck(8), 'but it takes 1'],
    [
      "over a node's gate",
      (s) => [inBoxes({ slots: 5 }, 2)(s), (s.nodes[1].containersPerPeriod = 1)],
      dispatch({ container: 'box', containers: 2 }),
      'it handles 1',
    ],
    ['with too little supply', (s) => (s.supplies[0].quantity = 9), asIs, '1 of kit are missing'],
    ['with supply that comes later', (s) => (s.supplies[0].at = at(8.5)), asIs, '10 of kit are missing'],
    ['by holding where there is no room', asIs, deliverAt(14), 'but it stores 0'],
    ['by serving what was not delivered', asIs, (p) => (p.served[0].at = at(14)), 'more than is delivered'],
    ['by serving before the delivery', roomInTown, (p) => (p.served[0].at = at(10)), 'more than is delivered'],
    [
      'by serving the rest of a delivery twice',
      (s) => [roomInTown(s), (s.demands[0].quantity = 11)],
      (p) => p.served.push({ demand: 'kits', at: at(20), quantity: 1 }),
      'more than is delivered',
    ],
    [
      'on a link that closes in the last minute of a short drive',
      (s) => Object.assign(s.links[0], { hours: 2.5, closed: [{ from: at(10.49) }] }),
      asIs,
      'is closed',
    ],
    ['by serving too early', (s) => (s.demands[0].earliest = at(12.5)), asIs, 'before its earliest'],
    ['by serving too much', (s) => (s.demands[0].quantity = 8), asIs, '2 above its quantity'],
  ])('%s', (_, editScenario, editPlan, fault) => {
    expect(check(editScenario, editPlan).faults).toContainEqual(expect.stringContaining(fault));
  });
});

describe('a plan keeps the rules', () => {
  it.each([
    ['as it is', asIs, asIs],
    [
      'on a link that closes after the drive, but before the period in which it arrives',
      (s) => Object.assign(s.links[0], { hours: 2.5, closed: [{ from: at(10.5) }] }),
      asIs,
    ],
    [
      'by serving later from what was opened, which takes no storage',
      (s) => (s.nodes[1].storage = 1),
      (p) => (p.served[0].at = at(20)),
    ],
    [
      'on a link that opens as it leaves and closes as it arrives',
      (s) => (s.links[0].closed = [{ until: at(8) }, { from: at(12) }]),
      asIs,
    ],
    [
      'with a vehicle that leaves again the moment it is back',
      (s) => [roomInTown(s), (s.fleets[0].count = 1)],
      secondTruck(16),
    ],
  ])('%s', (_, editScenario, editPlan) => {
    expect(check(editScenario, editPlan).faults).toEqual([]);
  });

  it('with a load that only packs when big and small units are mixed', () => {
    const mixed = (scenario) => {
      scenario.loadUnits = [4000, 3000].map((weightKg) => ({ id: `${weightKg}`, contents: { kit: 1 }, weightKg }));
      scenario.supplies = scenario.loadUnits.map(({ id }) => ({ node: 'depot', unit: id }));
      roomInTown(scenario);
    };
    const faultsOf = (load) =>
      check(mixed, (plan) =>
        Object.assign(plan, { dispatches: [{ ...truck, vehicles: 2, load }], deliveries: [], served: [] }),
      ).faults;
    expect(faultsOf({ 4000: 2, 3000: 4 })).toEqual([]);
    expect(faultsOf({ 4000: 5 })).toEqual([expect.stringContaining('does not pack')]);
  });

  it('but is flagged when cargo that has left finds no room', () => {
    const { faults, flags } = check(asIs, deliverAt(14), { nextPeriod: 5 });
    expect([faults, flags]).toMatchObject([[], [{ kind: 'no-room', node: 'town', at: at(12) }]]);
  });
});

describe('the price', () => {
  it("adds up a link's costs and CO₂", () => {
    const priced = (scenario) => {
      inBoxes({ slots: 5 }, 2)(scenario);
      scenario.vehicleTypes[0].co2KgPerKm = 2;
      Object.assign(scenario.links[0], {
        km: 30,
        costPerDispatch: 1,
        costPerContainer: 10,
        costPerUnit: 1000,
        costPerKg: 100,
      });
    };
    expect(check(priced, dispatch({ container: 'box', containers: 2 })).measures).toMatchObject({
      cost: 1_010_121,
      co2Kg: 60,
    });
  });

  it('charges holding for the periods held, and activity for those with an arrival or stock carried in', () => {
    const hub = (scenario) =>
      Object.assign(scenario.nodes[1], { storage: 10, holdingCostPerDay: 12, activeCost: 1000 });
    const { measures, indicators } = check(hub, deliverAt(16));
    expect(measures).toMatchObject({ cost: 100 + 2 * 10 + 3 * 1000, lateness: 40 });
    expect(indicators).toMatchObject({ unitsStored: 20, fillRate: 1, onTimeShare: { town: 0 } });
  });

  it('charges a cross-dock once where one mode arrives and another leaves', () => {
    const onward = (scenario) => {
      scenario.nodes.push({ id: 'farm' });
      scenario.links.push({ id: 'hop', from: 'town', to: 'farm', mode: 'helicopter', hours: 1 });
      scenario.fleets[1].base = 'town';
      scenario.crossDock = [
        { from: 'road', to: 'helicopter', cost: 7 },
        { from: 'helicopter', to: 'road', cost: 5000 },
      ];
    };
    const hop = (id) => ({
      id,
      link: 'hop',
      fleet: 'helicopters',
      depart: at(12),
      arrive: at(14),
      vehicles: 1,
      load: { kit: 5 },
    });
    const verdict = check(onward, (plan) =>
      Object.assign(plan, { dispatches: [truck, hop('a'), hop('b')], deliveries: [], served: [] }),
    );
    expect(verdict).toMatchObject({ faults: [], measures: { cost: 107 }, indicators: { modeChangeShare: 1 } });
  });

  it('weighs unmet demand by both priorities, late until the end of the last period', () => {
    const urgent = (scenario) => {
      [scenario.items[0].priority, scenario.demands[0].priority, scenario.demands[0].quantity] = [2, 3, 11];
      scenario.demands.push({ id: 'beyond', node: 'town', item: 'kit', quantity: 99, due: at(48) });
      scenario.objective = { method: 'weighted', weights: { cost: 1, lateness: 0.5 } };
    };
    expect(check(urgent)).toMatchObject({ measures: { unmet: 6, lateness: 6 * 36 }, score: 100 + 108 });
  });
});
