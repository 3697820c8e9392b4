import { describe, expect, it } from '@jest/globals';
import { changed, solveStudy, studyFront, StudySolver } from '#design';
import { readStudy } from '#domain';
import { readStudyFile } from '../apps/cli/src/files.js';
import { scratchFolder } from './support/cli.js';
import { inProcess, link, readJsonFile, solve, study } from './support/studies.js';

const caseNamed = (name) => readJsonFile(`test/cases/studies/${name}.json`);
const expected = caseNamed('expected');

describe('the published studies', () => {
  it.each([
    'train-ferry-budget-first',
    'train-ferry-service-first',
    'germany-turkey-cost',
    'germany-turkey-handling-hours',
    'germany-turkey-compromise',
  ])('proves %s', (name) => {
    const { deviations, satisfaction, value = satisfaction ?? deviations.at(-1) } = expected[name];
    const result = solveStudy(readStudy(caseNamed(name)), inProcess());
    expect(result.status).toBe('optimal');
    expect(result.score / value).toBeCloseTo(1, 3);
    expect(result.deviations?.slice(0, -1)).toEqual(deviations?.slice(0, -1));
  });

  it('finds the same compromise when cargo is counted in hundreds of millions', () => {
    const scaled = ['quantity', 'limit', 'openCost'];
    const given = JSON.parse(JSON.stringify(caseNamed('germany-turkey-compromise')), (field, value) => {
      if (field !== 'best' && field !== 'worst') return scaled.includes(field) ? value * 1e4 : value;
    });
    expect(solveStudy(readStudy(given), inProcess())).toMatchObject({ satisfaction: expect.closeTo(0.5346, 3) });
  });

  it('finds best and worst from the payoff table', () => {
    const given = caseNamed('germany-turkey-compromise');
    const goals = given.objective.goals.map(({ measure }) => ({ measure }));
    const result = solveStudy(readStudy({ ...given, objective: { method: 'max-min', goals } }), inProcess());
    expect(result).toMatchObject({ status: 'optimal', satisfaction: expect.closeTo(0.5346, 3) });
    given.objective.goals.forEach(({ best, worst }, row) => {
      expect(Math.abs(result.goals[row].best - best) + Math.abs(result.goals[row].worst - worst)).toBeLessThan(
        1e-5 * worst,
      );
    });
  });

  it.each([
    ['mekong-base', 'test/cases/studies/mekong-base.json'],
    ['forwarder-cost', 'examples/studies/forwarder'],
  ])('reaches the known cost of %s', async (name, path) => {
    const given = { ...(await readStudyFile(path)), objective: undefined };
    const { value, bound } = expected[name];
    // The proof takes much longer than the design, so the search is left as soon as it has one that is good enough.
    const onProgress = ({ score }) => {
      expect(score).toBeGreaterThan(bound * (1 - 1e-6));
      if (score < value * 1.001) throw new Error('reached');
    };
    expect(() => solveStudy(given, { ...inProcess(), onProgress })).toThrow(/^reached$/);
  });
});

const railOrRoad = [link('a.b.rail', { costPerUnit: 1, hours: 3 }), link('a.b.road', { costPerUnit: 5, hours: 1 })];

describe('tolerances', () => {
  const nodes = { a: { capacity: { limit: 10, counts: 'out', modes: ['rail'], tolerance: 0.4 } } };
  const objective = { method: 'max-min', goals: [{ measure: 'cost' }] };

  it('take a lone goal from the least cost at the full limits to that at the reduced ones', () => {
    expect(solve({ links: railOrRoad, nodes, objective })).toMatchObject({
      satisfaction: 0.5,
      goals: [
        { measure: 'cost', best: 10, worst: 26, value: 18 },
        { measure: 'capacity:a', best: 6, worst: 10, value: 8 },
      ],
    });
  });

  it('ask for a worst where the reduced limits cannot be kept', () => {
    expect(solve({ links: railOrRoad.slice(0, 1), nodes, objective }).message).toMatch(/no `worst` by default/);
  });
});

describe('a study without an optimum', () => {
  const rulesIn = ({ conflict }) => conflict.map(({ rule, id, stage }) => [rule, id, stage].join(' ').trim()).sort();

  it('names the rules that conflict, and no others', () => {
    const result = solve({
      stages: ['dry', 'wet'],
      demand: { stage: 'wet' },
      links: [link('a.h', { maxFlow: 50 }), link('h.b'), link('a.b', { vehicleCapacity: 2, maxVehicles: 2 })],
      nodes: { h: { capacity: { limit: 5, counts: 'out' }, openCost: 3 }, b: { capacity: { limit: 10 } } },
    });
    expect(rulesIn(result)).toEqual([
      'capacity h wet',
      'demand kits wet',
      'maxVehicles a.b wet',
      'vehicleCapacity a.b wet',
    ]);
  });

  it('sees a conflict that only whole vehicles cause', () => {
    const result = solve({ links: [link('a.b', { vehicleCapacity: 8, minFill: 0.9, maxFlow: 99 })] });
    expect(rulesIn(result)).toEqual(['demand kits', 'minFill a.b', 'vehicleCapacity a.b']);
  });

  it('says when no links lead to a demand', () => {
    expect(solve({ links: [link('b.a')] }).conflict).toMatchObject([
      { message: expect.stringMatching(/no links lead/) },
    ]);
  });

  it('names goals whose least satisfactions rule each other out', () => {
    const goals = [
      { measure: 'cost', best: 10, worst: 50, atLeast: 0.6 },
      { measure: 'hours', best: 10, worst: 30, atLeast: 0.6 },
    ];
    const result = solve({ links: railOrRoad, objective: { method: 'additive', goals } });
    expect(rulesIn(result)).toEqual(['demand kits', 'goal cost', 'goal hours']);
  });

  const looping = {
    modes: [{ id: 'rail', preference: 1 }],
    links: [link('a.b.rail', { costPerUnit: 1 }), link('b.a')],
  };

  it.each([{}, { b: { openCost: 5 } }])(
    'shows the loop that collects preference without end, with nodes %j',
    (nodes) => {
      const result = solve({ ...looping, nodes, objective: { method: 'lexicographic', order: ['preference'] } });
      expect(result).toMatchObject({ status: 'unbounded', loop: ['a.b.rail', 'b.a'] });
    },
  );

  it('is bounded again once cost comes first', () => {
    const result = solve({ ...looping, objective: { method: 'lexicographic', order: ['cost', 'preference'] } });
    expect(result).toMatchObject({ status: 'optimal', score: 10, bound: 10 });
  });
});

it('settles what the objective leaves open by service, then by cost', () => {
  const links = railOrRoad.toReversed();
  const result = solve({ links, demand: { optional: true }, objective: { method: 'lexicographic', order: ['co2Kg'] } });
  expect(result.measures).toMatchObject({ unmet: 0, cost: 10 });
});

it('does not let one piece slip through a closed node beside a hundred million others', () => {
  const links = [link('a.b', { maxFlow: 1e8 }), link('a.h'), link('h.b'), link('a.b.air', { costPerUnit: 900 })];
  const result = solve({ links, nodes: { h: { openCost: 1000 } }, demand: { quantity: 1e8 + 1 } });
  expect(result).toMatchObject({ status: 'optimal', score: 900, openNodes: [] });
});

it('serves optional demand all along a front', () => {
  const given = study({ links: railOrRoad, demand: { optional: true } });
  const { points } = studyFront(given, { between: ['cost', 'hours'], points: 3 }, inProcess());
  expect(points.map(({ measures: { cost, hours, unmet } }) => [cost, hours, unmet])).toEqual([
    [10, 30, 0],
    [30, 20, 0],
    [50, 10, 0],
  ]);
});

it('solves a study with nothing in it, and one whose ids are words that JavaScript knows', () => {
  expect(solve({ links: [], supplies: [], demands: [] })).toMatchObject({ status: 'optimal', score: 0, flows: [] });
  const parts = { links: [link('a.b.constructor', { costPerUnit: {} })], nodes: { a: { handling: {} } } };
  const named = {
    items: [{ id: 'toString' }],
    supplies: [{ node: 'a', item: 'toString' }],
    demand: { item: 'toString' },
  };
  expect(solve({ ...parts, ...named })).toMatchObject({ status: 'optimal', score: 0, flows: [{ quantity: 10 }] });
});

it('measures detours against all links, also when only some modes may run', () => {
  const links = [link('a.b.rail', { km: 200 }), link('a.b.road', { km: 100, minFlow: 3 })];
  const byRail = (maxDetour) =>
    solveStudy(changed(study({ links, demand: { origin: 'a', maxDetour } }), [{ onlyModes: ['rail'] }]), inProcess());
  expect(byRail(2)).toMatchObject({ indicators: { detours: [{ detour: 2 }] } });
  expect(byRail(1.9).status).toBe('infeasible');
});

describe('the solver of studies', () => {
  const { write } = scratchFolder();
  const workerThat = (then) =>
    write(
      'worker.mjs',
      `import { parentPort as port } from 'node:worker_threads';
       port.on('message', () => { port.postMessage({ kind: 'report', report: { score: 7 } }); ${then} });
       port.postMessage('ready');`,
    );

  it.each([
    ['never stops', 'for (;;);', 0],
    ['crashes', 'setTimeout(() => { throw new Error("out of memory"); }, 50);', 1],
  ])('returns the last report of a thread that %s', async (_, then, failures) => {
    const heard: unknown[] = [];
    const solver = new StudySolver((error) => heard.push(error), workerThat(then));
    expect(await solver.solve(study({ links: [] }), { seconds: failures ? 100 : 2 })).toEqual({ score: 7 });
    expect(heard).toHaveLength(failures);
    await solver.close();
  });
});
