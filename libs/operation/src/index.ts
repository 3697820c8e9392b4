export * from './advance.js';
export * from './evolve.js';
export * from './fold-news.js';
export * from './operation.js';
export * from './replay.js';
export * from './step.js';
export * from './publication.js';
export * from './state.js';
