export * from './measures.js';
export { type StudyObjective, studyObjectiveSchema } from './objective.js';
export * from './read-study.js';
export * from './study.js';
