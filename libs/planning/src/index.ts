export * from './planner.js';
export * from './priced-plan.js';
export * from './problem.js';
export type { SolverPath } from './solve.js';
