import { expect, it } from '@jest/globals';
import { readScenario } from '#domain';
import { at, readCase } from '../../../../test/support/valley.js';
import { passPeriod } from '../advance.js';
import { openOperation, problemOf, withProgress } from '../operation.js';
import { PlannedDeliveries } from './planned-deliveries.js';

it('keeps the rest of an opened pallet for the demand that it was promised to', () => {
  const file = readCase('faults/plans/opened-pallet-vanishes/scenario.json');
  const need = (id, quantity, more = {}) => ({ id, node: 'town', item: 'kit', quantity, due: at(2), ...more });
  file.supplies[0].node = 'town';
  file.demands = [need('first', 40), need('promised', 50, { earliest: at(2) }), need('other', 30)];
  const served = [
    { demand: 'first', at: at(0), quantity: 40 },
    { demand: 'promised', at: at(2), quantity: 50 },
  ];
  const promises = new PlannedDeliveries({
    dispatches: [],
    deliveries: [{ node: 'town', at: at(0), load: { pallet: 1 } }],
    served,
  });
  let operation = openOperation(readScenario(file));
  for (const hours of [0, 1, 2]) {
    const future = { dispatches: [], ...promises.keep(problemOf(operation), at(hours)) };
    operation = passPeriod(withProgress(operation, { future }));
  }
  expect(problemOf(operation).past.served).toEqual([
    served[0],
    { demand: 'other', at: at(0), quantity: 10 },
    served[1],
  ]);
});
