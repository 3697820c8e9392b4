export { IdTaken, type ImportReceipt } from './archives.js';
export * from './convoys.js';
export * from './embedded/postgres.js';
export { type Clock, CLOCKS } from './entities.js';
export type { Receipt, Submission } from './event-log.js';
export type { OperationHead } from './operations.js';
export type { Snapshot, StepResult } from './steps.js';
export * from './store.js';
