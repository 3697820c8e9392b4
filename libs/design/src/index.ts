export * from './anp/apply.js';
export * from './anp/rank.js';
export * from './check/check-design.js';
export * from './result.js';
export * from './solve-study.js';
export * from './study-solver.js';
export * from './to-scenario.js';
export * from './trade-offs.js';
export { type Change, changed, type Figure, isTable } from './variants.js';
