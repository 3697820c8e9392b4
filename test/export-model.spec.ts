import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from '@jest/globals';
import { loadHighs } from '#optimize';
import { lifeline, scratchFolder } from './support/cli.js';
import { valleyFile } from './support/valley.js';

const { folder, write } = scratchFolder();
const out = join(folder, 'model.mps');

async function optimumOf(scenario, ...flags) {
  expect(await lifeline('export-model', write('scenario.json', scenario), out, ...flags)).toMatchObject({ code: 0 });
  const model = (await loadHighs()).createModel();
  model.options.set('output_flag', false);
  model.readModel({ format: 'mps', data: readFileSync(out) });
  model.run();
  return model.getObjectiveValue();
}

it('another reader of the file finds the least weighted sum, constant included', async () => {
  const scenario = valleyFile((file) => {
    file.objective = { method: 'weighted', weights: { cost: 1, unmet: 50 } };
    file.supplies[0].quantity = 7;
  });
  expect(await optimumOf(scenario)).toBeCloseTo(100 + 3 * 50);
});

it('an order of measures is solved one file at a time', async () => {
  expect(await optimumOf(valleyFile())).toBeCloseTo(0);
  expect(await optimumOf(valleyFile(), '--minimise', 'cost')).toBeCloseTo(0);
  expect(await optimumOf(valleyFile(), '--minimise', 'cost', '--at-most', 'lateness=0')).toBeCloseTo(100);
});

it('any id makes a name that MPS allows', async () => {
  const scenario = valleyFile((file) => (file.links[0].id = 'Şose, 1'));
  expect(await optimumOf(scenario, '--minimise', 'cost', '--at-most', 'lateness=0')).toBeCloseTo(100);
  expect(readFileSync(out, 'utf8')).toContain('vehicles(%C5%9Eose%2C%201,trucks,,4)');
});

it.each([
  [['scenario.json'], 'must end in .mps'],
  [[out, '--at-most', 'price=3'], 'must be one of cost, lateness'],
])('%j is refused', async (args, cause) => {
  const { code, stderr } = await lifeline('export-model', write('scenario.json', valleyFile()), ...args);
  expect([code, stderr]).toEqual([2, expect.stringContaining(cause)]);
});
