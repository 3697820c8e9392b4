export { ARCHIVE_TYPES } from './format.js';
export * from './read.js';
export * from './write.js';
