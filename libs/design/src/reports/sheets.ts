import { type Study, STUDY_TOTALS } from '#domain';
import type { Sheet } from '#report';
import {
  type CheckedDesign,
  type Front,
  isSweep,
  isUnsolved,
  type SolvedStudy,
  type StudyOutcome,
  type Sweep,
  type Unsolved,
} from '../result.js';
import { amount, degree, openPlaces, percent, scoreName, scoreText, withUnit } from './wording.js';

/** A table from its columns; those with nothing in them are left out. */
export function sheet<Row>(
  title: string,
  rows: readonly Row[],
  columns: [string, (row: Row) => string | undefined][],
): Sheet {
  const filled = columns.filter(([, cell]) => rows.some((row) => cell(row)));
  return {
    title,
    header: filled.map(([name]) => name),
    rows: rows.map((row) => filled.map(([, cell]) => cell(row) ?? '')),
  };
}

export function measureSheet(study: Study, { measures }: CheckedDesign): Sheet {
  const isTotal = (name: string) => (STUDY_TOTALS as readonly string[]).includes(name);
  const tells = (name: string) => isTotal(name) || name.startsWith('unmet:') || study.items.length > 1;
  const shown = Object.keys(measures).filter(
    (name) => name === 'cost' || name === 'unmet' || (measures[name] && tells(name)),
  );
  return sheet('Measures', shown, [
    ['measure', (name) => withUnit(study, name)],
    ['value', (name) => amount(measures[name])],
  ]);
}

export function goalSheet({ goals = [] }: SolvedStudy): Sheet {
  return sheet('Goals', goals, [
    ['goal', (goal) => goal.measure],
    ...(['value', 'target', 'deviation', 'best', 'worst'] as const).map(
      (field): [string, (goal: (typeof goals)[number]) => string] => [field, (goal) => amount(goal[field])],
    ),
    ['satisfaction', (goal) => degree(goal.satisfaction)],
  ]);
}

export function payoffSheet({ payoff }: SolvedStudy): Sheet {
  const extremes = payoff
    ? (['best', 'worst'] as const).map((end) => ({ measure: end, proven: true, measures: payoff[end] }))
    : [];
  const rows = [...(payoff?.rows ?? []), ...extremes];
  return sheet('Payoff table', rows, [
    ['optimised', ({ measure, proven }) => (proven ? measure : `${measure} (not proven)`)],
    ...measureColumns<(typeof rows)[number]>(Object.keys(payoff?.best ?? {}), (row) => row.measures),
  ]);
}

function measureColumns<Row>(names: string[], measuresOf: (row: Row) => Record<string, number> | undefined) {
  return names.map((name): [string, (row: Row) => string] => [name, (row) => amount(measuresOf(row)?.[name])]);
}

const modeMix = ({ indicators }: CheckedDesign) =>
  indicators.modeShares.map(({ mode, share }) => `${mode} ${percent(share)}`).join(', ');

export function frontSheet(study: Study, front?: Front): Sheet {
  const { between = [], points = [] } = front ?? {};
  return sheet(`Front of ${between.join(' against ')}`, points, [
    ['point', (point) => String(points.indexOf(point) + 1)],
    ...measureColumns<CheckedDesign>(between, (point) => point.measures),
    ['status', (point) => point.status],
    ['modes', modeMix],
    ['open', (point) => openPlaces(study, point).join(', ')],
  ]);
}

export function conflictSheet({ conflict = [] }: Unsolved): Sheet {
  return sheet('Rules in conflict', conflict, [
    ['rule', ({ rule }) => rule],
    ['what it asks', ({ message }) => message],
  ]);
}

export function sweepSheet(study: Study, { varied, runs }: Sweep): Sheet {
  type Run = Sweep['runs'][number];
  const solved = (cell: (result: SolvedStudy) => string) => (run: Run) => (isUnsolved(run) ? '' : cell(run));
  const names = ['cost', 'unmet', 'hours', 'co2Kg'].filter(
    (name) => name !== scoreName(study) && runs.some((run) => !isUnsolved(run) && run.measures[name]),
  );
  const vehicles = ({ vehicles: rows }: SolvedStudy) =>
    rows.length ? amount(rows.reduce((sum, { count }) => sum + count, 0)) : '';
  return sheet('Runs', runs, [
    ...varied.map((name, index): [string, (run: Run) => string] => [name, (run) => run.values[index]]),
    ['status', (run) => run.status],
    [scoreName(study), solved(scoreText)],
    ...measureColumns<Run>(names, (run) => (isUnsolved(run) ? undefined : run.measures)),
    ['vehicles', solved(vehicles)],
    ['modes', solved(modeMix)],
    ['open', solved((result) => openPlaces(study, result).join(', '))],
  ]);
}

/** Why each run without a design has none. */
export function sweepFailures({ varied, runs }: Sweep): string[] {
  return runs.flatMap((run) => {
    if (!isUnsolved(run)) return [];
    const { conflict = [] } = run;
    const rules = [
      ...conflict.slice(0, 3).map(({ message }) => message),
      ...(conflict.length > 3 ? [`and ${conflict.length - 3} more`] : []),
    ];
    return `${varied.map((name, index) => `${name}=${run.values[index]}`).join(' ')}: ${run.message} ${rules.join('; ')}`.trim();
  });
}

/** What is said first of any findings. */
export function overviewOf(study: Study, findings: StudyOutcome | Sweep): { sheets: Sheet[]; remarks: string[] } {
  if (isSweep(findings)) return { sheets: [sweepSheet(study, findings)], remarks: sweepFailures(findings) };
  if (isUnsolved(findings)) return { sheets: [conflictSheet(findings)], remarks: [findings.message] };
  const sheets = [
    measureSheet(study, findings),
    goalSheet(findings),
    payoffSheet(findings),
    frontSheet(study, findings.front),
  ];
  return { sheets, remarks: findings.notes };
}
