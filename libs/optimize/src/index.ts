export * from './budget.js';
export * from './highs.js';
export * from './linear-model.js';
export * from './objectives/index.js';
export * from './random.js';
export * from './worker-pool.js';
