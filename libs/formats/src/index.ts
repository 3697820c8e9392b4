export * from './event-file.js';
export * from './json.js';
