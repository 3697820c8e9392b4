import type { StudyLink } from '#domain';
import type { Requirement, RuleName } from './result.js';
import { tidy } from './rounding.js';
import type { Stage } from './stages.js';

export const quoted = (id: string) => JSON.stringify(id);
export const figure = (value: number) => String(tidy(value));

/** Something that the study asks for, in the user's ids. */
export function requirement(rule: RuleName, id: string, stage: Stage, message: string): Requirement {
  return stage === undefined ? { rule, id, message } : { rule, id, stage, message: `${message} in ${quoted(stage)}` };
}

export function ofLink(rule: RuleName, { link, stage }: { link: StudyLink; stage: Stage }, must: string): Requirement {
  return requirement(rule, link.id, stage, `link ${quoted(link.id)} ${must}`);
}
