export * from './planner.js';
export * from './priced-plan.js';
export * from './problem.js';
export type { SolverPath } from './solve.js';
export { StockBook } from './network/stock-book.js';
export * from './stock-at-hand.js';
export * from './explain/explainer.js';
export type { Case } from './explain/shortages.js';
