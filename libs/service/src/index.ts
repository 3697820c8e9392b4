export * from './chore.js';
export * from './crew.js';
export * from './outbox-watch.js';
export * from './readiness.js';
export * from './requires.js';
export * from './settings.js';
export * from './start.js';
