import { z } from 'zod';
import { amount, id } from '../input/fields.js';
import { methodsSchema } from '../objective.js';

/** Measures are plain text here, because some of them hold a node's or an item's id; `readStudy` checks them. */
export const studyObjectiveSchema = methodsSchema(id, z.record(id, amount));
export type StudyObjective = z.infer<typeof studyObjectiveSchema>;
