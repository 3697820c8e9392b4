export type * from './experiment.js';
export * from './findings.js';
export { playBack, type Recording } from './history.js';
export * from './prepare.js';
export * from './reports/index.js';
export { Runner, type RunResult, runsOf } from './runs.js';
