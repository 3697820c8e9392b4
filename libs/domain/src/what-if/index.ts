export * from './changes.js';
export * from './experiment.js';
export * from './hazards.js';
export type * from './job.js';
