export type * from './experiment.js';
export * from './findings.js';
export { historyOfRecording, playBack, type Recording, withoutOrders } from './history.js';
export * from './prepare.js';
export * from './reports/index.js';
export { shareOfGap } from './stress/statistics.js';
export { Runner, type RunResult, runsOf } from './runs.js';
