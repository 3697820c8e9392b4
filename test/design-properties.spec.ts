import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { isUnsolved, solveStudy } from '#design';
import { readStudy } from '#domain';
import { highsMinimiser, optimise } from '#optimize';
import { plainModel } from './support/plain-study.js';
import { inProcess } from './support/studies.js';

const NODES = ['a', 'b', 'c', 'd', 'e', 'f'];
const upTo = (max, min = 0) => fc.integer({ min, max });
const sometimes = (arbitrary, oneIn = 3) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: oneIn - 1 }, arbitrary);
const [node, mode, item] = [NODES, ['road', 'rail'], ['kit', 'tent']].map((ids) => fc.constantFrom(...ids));
const apart = (from, to) => (from === to ? NODES[(NODES.indexOf(to) + 1) % NODES.length] : to);

/** Each study switches some features on, since the model takes short cuts where one is absent. */
const studies = fc
  .record({ loops: fc.boolean(), transfers: fc.boolean(), stages: fc.boolean(), hub: fc.boolean() })
  .chain(({ loops, transfers, stages, hub }) => {
    const when = (on, arbitrary, oneIn = 3) => (on ? sometimes(arbitrary, oneIn) : fc.constant(undefined));
    const vehicles = fc.record({
      vehicleCapacity: upTo(40, 2),
      costPerVehicle: upTo(60),
      minVehicles: sometimes(upTo(2), 8),
      maxVehicles: sometimes(upTo(4), 6),
      minFill: when(loops, fc.constantFrom(0.5, 0.9)),
    });
    const link = fc.record({
      from: node,
      to: node,
      mode,
      km: upTo(50, 1),
      hours: upTo(9),
      costPerUnit: upTo(9),
      minFlow: when(loops, upTo(25), 12),
      maxFlow: sometimes(upTo(30), 6),
      vehicles: sometimes(vehicles),
    });
    const capacity = fc.record({
      limit: upTo(60, 5),
      counts: fc.constantFrom('in', 'out', 'both'),
      modes: sometimes(fc.constant(['rail'])),
    });
    const terminal = fc.record({
      openCost: sometimes(upTo(80)),
      transferCost: when(transfers, upTo(9), 2),
      capacity: sometimes(capacity, 5),
    });
    const demand = fc.record({
      node: hub ? fc.constant('a') : node,
      item: hub ? fc.constant('kit') : item,
      quantity: upTo(20, 1),
      stage: when(stages, fc.constantFrom('dry', 'wet'), 2),
      optional: fc.oneof(fc.constant(true), fc.boolean()),
      cargo: fc.option(
        fc.record({
          origin: node,
          modes: sometimes(fc.constant(['road']), 6),
          maxDetour: sometimes(fc.constantFrom(1, 1.4), 6),
        }),
        { nil: undefined },
      ),
    });
    return fc.record({
      stages: fc.constant(stages ? ['dry', 'wet'] : undefined),
      items: fc.tuple(
        ...['kit', 'tent'].map((id) =>
          fc.record({ id: fc.constant(id), size: fc.constantFrom(1, 0.5, 3), whole: fc.boolean() }),
        ),
      ),
      nodes: fc.array(terminal, { minLength: NODES.length, maxLength: NODES.length }),
      links: fc.array(link, { minLength: 8, maxLength: 16 }),
      supplies: fc.array(fc.record({ node, item, quantity: sometimes(upTo(30)), minimum: sometimes(upTo(4), 8) }), {
        maxLength: 3,
      }),
      demands: fc.array(demand, { minLength: 1, maxLength: 5 }),
      balanced: sometimes(fc.constant(true)),
      last: fc.constantFrom('hours', 'facilities'),
    });
  })
  .map(({ nodes, links: drafts, demands, balanced, last, ...rest }) => {
    const links = drafts.map(({ vehicles, ...link }, row) => ({
      ...link,
      ...vehicles,
      id: `link-${row}`,
      to: apart(link.from, link.to),
    }));
    const [one, other] = links.filter((link) => link.vehicleCapacity);
    if (balanced && other) one.balancedWith = other.id;
    const study = {
      ...{ format: 1, kind: 'design', id: 'random', currency: 'EUR', ...rest, links },
      modes: [{ id: 'road' }, { id: 'rail' }],
      nodes: nodes.map((fields, row) => ({ ...fields, id: NODES[row] })),
      demands: demands.map(({ cargo, ...demand }, row) => ({
        ...demand,
        ...cargo,
        id: `demand-${row}`,
        origin: cargo && apart(demand.node, cargo.origin),
      })),
      objective: { method: 'lexicographic', order: ['unmet', 'cost', last] },
    };
    return JSON.parse(JSON.stringify(study));
  });

it('finds what a plain model of the rules finds, and a conflict where that has no solution', () => {
  const seen = { solved: 0, infeasible: 0, loops: 0 };
  fc.assert(
    fc.property(studies, (study) => {
      const options = inProcess();
      const plain = plainModel(study);
      const expected = optimise(plain, study.objective, { ...options, minimise: highsMinimiser(options.highs) });
      const result = solveStudy(readStudy(study), options);
      if ('status' in expected) {
        expect(result).toMatchObject({
          status: expected.status,
          conflict: expect.arrayContaining([expect.anything()]),
        });
        return void seen.infeasible++;
      }
      if (isUnsolved(result)) throw new Error(result.message);
      expect(result.status).toBe('optimal');
      for (const measure of study.objective.order) {
        const value = plain.criteria.get(measure)?.sum.valueAt(expected.values) ?? NaN;
        expect(Math.abs(result.measures[measure] - value)).toBeLessThan(0.002 + 2e-4 * value);
      }
      seen.solved++;
      seen.loops += Math.sign(result.loops.length);
    }),
    { seed: 6, numRuns: 80, endOnFailure: true },
  );
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(0);
});
