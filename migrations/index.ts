import { Operations1797552000000 } from './1797552000000-operations.js';

/** In order. A released migration is never edited: a change to the schema is a new one. */
export const MIGRATIONS = [Operations1797552000000];
