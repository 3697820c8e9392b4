import type { Study, StudyDemand } from '#domain';

/** A study without stages has one, with no name. */
export type Stage = string | undefined;

export const stagesOf = (study: Study): Stage[] => study.stages ?? [undefined];

/** A demand that names no stage comes up in every one. */
export const demandsIn = (study: Study, stage: Stage): StudyDemand[] =>
  study.demands.filter((demand) => (demand.stage ?? stage) === stage);
