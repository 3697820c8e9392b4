export * from './chore.js';
export * from './readiness.js';
export * from './requires.js';
export * from './settings.js';
export * from './start.js';
