export * from './chore.js';
export * from './settings.js';
export * from './start.js';
