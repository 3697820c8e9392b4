export * from './horizon.js';
export { asWritten, type WrittenLink } from './link-estimates.js';
export * from './recurring.js';
export * from './table-events.js';
export * from './tables.js';
