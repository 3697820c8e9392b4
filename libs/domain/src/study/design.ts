import { z } from 'zod';
import { amount, count, id } from '../input/fields.js';
import { InputError } from '../input/input-error.js';
import { parse } from '../input/parse.js';
import type { Study } from './study.js';
import { StudyReferences } from './study-references.js';

const stage = id.optional();

/** The decisions in a study's result. Its other fields follow from these, and are not read. */
const designSchema = z.object({
  openNodes: z.array(id),
  /** In pieces. `demand` is there for cargo with an origin. */
  flows: z.array(z.object({ link: id, stage, item: id, demand: id.optional(), quantity: amount })),
  vehicles: z.array(z.object({ link: id, stage, count })),
  supplied: z.array(z.object({ node: id, stage, item: id, quantity: amount })),
  unmet: z.array(z.object({ demand: id, stage, quantity: amount })),
});
export type Design = z.infer<typeof designSchema>;

export function readDesign(input: unknown, study: Study): Design {
  if (typeof input === 'object' && input && 'status' in input && !('flows' in input))
    throw InputError.at('status', `is ${JSON.stringify(input.status)}, so this result holds no design`);
  const design = parse(designSchema, input);
  const references = new StudyReferences(study);
  references.expect('openNodes', 'node', design.openNodes);
  for (const table of ['flows', 'vehicles', 'supplied', 'unmet'] as const) {
    design[table].forEach((row: Record<string, unknown>, index) => {
      for (const kind of ['link', 'stage', 'item', 'node', 'demand'] as const)
        references.expect(`${table}[${index}].${kind}`, kind, row[kind] as string | undefined);
      references.refuseIf(!!study.stages && row.stage === undefined, `${table}[${index}].stage`, 'is required');
    });
  }
  references.settle();
  return design;
}
