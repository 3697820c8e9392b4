export * from './measures.js';
export { type StudyObjective, studyObjectiveSchema } from './objective.js';
export * from './read-study.js';
export * from './study.js';
export * from './design.js';
export * from './judgements.js';
export * from './read-judgements.js';
