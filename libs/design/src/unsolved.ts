import { type Budget, type Failure, findConflict, type Highs } from '#optimize';
import type { Formulation } from './model/formulation.js';
import { endlessLoop } from './model/loops.js';
import { figure, quoted, requirement } from './requirements.js';
import type { Requirement, Unsolved } from './result.js';

export const OUT_OF_TIME: Unsolved = {
  status: 'unknown',
  message: 'Time ran out before a design was found. Try a longer time limit.',
};

const OUT_OF_PRECISION: Unsolved = {
  status: 'unknown',
  message: 'The solver gave up, most likely as the figures differ too much in size. Try larger or smaller units.',
};

export const NOT_YET_EXPLAINED: Unsolved = {
  status: 'infeasible',
  message: 'The study has no solution. Time ran out before the rules that conflict were found.',
  conflict: [],
};

/** Says, in the user's ids, why a study has no optimum. */
export function explain(highs: Highs, formulation: Formulation, failure: Failure, budget: Budget): Unsolved {
  if (failure.status === 'unknown') return budget.secondsLeft > 0.1 ? OUT_OF_PRECISION : OUT_OF_TIME;
  if (failure.status === 'unbounded') return explainUnbounded(formulation);
  if (failure.status === 'no-worst') {
    const message =
      'No design keeps within the capacities less their tolerances, so the goal has no `worst` by default. Give it one.';
    return { status: 'infeasible', message, conflict: [] };
  }
  const floors = failure.floors.map(({ goal: { measure, best, worst, atLeast }, rows }) => {
    const level = `${figure(worst + atLeast * (best - worst))}, where its satisfaction is ${best === worst ? 1 : atLeast}`;
    return { requirement: requirement('goal', measure, undefined, `${measure} is no worse than ${level}`), rows };
  });
  const { groups, minimal } = findConflict(highs, failure.model, [...formulation.requirements, ...floors], budget);
  // Demands can be many, and are seldom what the user would change.
  const isDemand = ({ rule }: Requirement) => Number(rule === 'demand');
  const conflict = groups.map((group) => group.requirement).sort((a, b) => isDemand(a) - isDemand(b));
  return { status: 'infeasible', message: conflictInWords(conflict, minimal), conflict };
}

function conflictInWords(conflict: Requirement[], minimal: boolean): string {
  const rules = conflict.length === 1 ? 'this rule cannot be kept' : 'these rules cannot all be kept';
  const lacksCargo = conflict.every(({ rule }) => rule === 'supply' || rule.startsWith('min'));
  const given = lacksCargo ? ' with the cargo that is demanded' : '';
  return `The study has no solution: ${rules}${given}.${minimal ? '' : ' Time ran out, so some may play no part.'}`;
}

function explainUnbounded({ study, flows }: Formulation): Unsolved {
  const links = flows.reduce<ReturnType<typeof endlessLoop>>(
    (found, { stream }) => found ?? endlessLoop(study, stream.links),
    undefined,
  );
  const loop = links?.map(({ id }) => id);
  const round = loop ? `the loop ${loop.map(quoted).join(' → ')}` : 'a loop of links';
  const message =
    `The study is unbounded: preference counts every leg, so cargo that keeps going round ${round} collects it ` +
    'without end. Give such links a maxFlow, put a limit on cost, or optimise cost first.';
  return { status: 'unbounded', message, loop };
}
