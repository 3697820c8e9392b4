export type * from './job.js';
export { studyJob } from './study.js';
export { whatIfJob } from './what-if.js';
export * from './job-pool.js';
export * from './inline-sources.js';
export * from './read-experiment.js';
export * from './recording.js';
