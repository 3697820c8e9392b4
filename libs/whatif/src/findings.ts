import {
  formatTime,
  type Measure,
  MEASURES,
  type Objective,
  type Outcome,
  type PartKind,
  type Stress,
  type WeakPoints,
} from '#domain';
import type { Alternative, Experiment } from './experiment.js';
import { type Figure, FIGURES, type Figures } from './figures.js';
import { type Run, type RunResult, runsOf } from './runs.js';
import { type Estimate, estimateOf, meanOf, type Risk, riskOf } from './stress/statistics.js';

export const TOTALS = [...MEASURES, 'score'] as const;
export type Total = (typeof TOTALS)[number];

/** `withinSpread` says that other seeds alone can make as large a difference; null with only one seed. */
export interface Difference {
  by: number;
  withinSpread: boolean | null;
}

type Named = Pick<Alternative, 'name' | 'labels' | 'policy' | 'changes'>;

export interface Compared extends Named {
  /** Of the first seed. */
  figures: Figures;
  /** The range of each figure over the seeds. */
  spread: Record<Figure, number> | null;
  /** From the first alternative; in a sweep, from the first value of the last axis. */
  differences: Partial<Record<Figure, Difference>>;
  outcome?: Outcome;
}

export interface Stressed extends Named {
  risks: Record<Total, Risk>;
  /** From the first alternative, draw by draw. The spread is that of runs with no disaster. */
  differences: Record<Total, Estimate & Pick<Difference, 'withinSpread'>> | null;
  places: Record<string, Record<'lateness' | 'unmet', Risk>>;
  /** The mean over the draws. */
  service: number[];
  draws: Record<Total, number>[];
  /** With no disaster; null where no such run was made. */
  calm: Record<Total, number> | null;
}

export type Hazards = Pick<Stress, 'outages' | 'fleetLosses' | 'surges'>;

export interface Loss {
  kind: PartKind;
  id: string;
  links: string[];
  /** For a part of the road network: where it is, as lines of `[lon, lat]`. */
  lines?: number[][][];
  unused: boolean;
  differences: Record<Total, Difference>;
}

export type Findings = Pick<Experiment, 'name' | 'effort' | 'seed' | 'repeats' | 'recoveredAt' | 'axes' | 'notes'> & {
  currency: string;
  forkedAt: string | null;
  /** The figures that say which is better, in turn. */
  rankedBy: Total[];
} & (
    | { kind: 'compare' | 'sweep'; alternatives: Compared[] }
    | { kind: 'stress'; draws: number; confidence: number; tail: number; hazards: Hazards; alternatives: Stressed[] }
    | { kind: 'weak-points'; loss: Omit<WeakPoints, 'of'>; undisturbed: Compared; losses: Loss[] }
  );
export type FindingsOf<Kind extends Findings['kind']> = Findings & { kind: Kind };

type Made = Run & RunResult;

/** `results` are in the order of the runs. */
export function findingsOf(experiment: Experiment, results: RunResult[]): Findings {
  const { name, question, effort, seed, repeats, recoveredAt, axes, notes, alternatives, histories } = experiment;
  const [{ scenario, forkAt }] = histories;
  const forkedAt = forkAt === undefined ? null : formatTime(forkAt);
  const rankedBy = rankingOf(scenario.objective);
  const head = {
    name,
    currency: scenario.currency,
    forkedAt,
    rankedBy,
    effort,
    seed,
    repeats,
    recoveredAt,
    axes,
    notes,
  };
  const made = alternatives.map((): Made[] => []);
  runsOf(experiment).forEach((run, index) => made[run.alternative].push({ ...run, ...results[index] }));
  const named = alternatives.map(({ name, labels, policy, changes }) => ({ name, labels, policy, changes }));
  if (question.kind === 'stress') {
    const { kind, draws, confidence, tail, ...hazards } = question;
    const stressed = named.map((one, index) => ({
      ...one,
      ...risksOf(made[index], index ? made[0] : undefined, question),
    }));
    return { kind, ...head, draws, confidence, tail, hazards, alternatives: stressed };
  }
  const plain = made.map((runs) => runs.filter(({ lost }) => !lost));
  const siblings = axes.length ? new Set(named.map(({ labels }) => labels.at(-1))).size : named.length;
  const compared = named.map((one, index): Compared => {
    const [{ figures, outcome }] = plain[index];
    const differences = index % siblings ? differencesOf(plain[index], plain[index - (index % siblings)]) : {};
    return { ...one, figures, spread: spreadOf(plain[index]), differences, outcome };
  });
  if (question.kind !== 'weak-points') return { kind: question.kind, ...head, alternatives: compared };
  return {
    kind: question.kind,
    ...head,
    loss: { afterHours: question.afterHours, repairHours: question.repairHours },
    undisturbed: compared[0],
    losses: lossesOf(made[0], plain[0], rankedBy),
  };
}

const each = <Key extends string, Value>(keys: readonly Key[], valueOf: (key: Key) => Value) =>
  Object.fromEntries(keys.map((key) => [key, valueOf(key)])) as Record<Key, Value>;

/** Drops the noise that subtracting decimal fractions leaves behind. */
const less = (a: number, b: number) => (Math.abs(a - b) <= 1e-11 * Math.abs(a) ? 0 : Number((a - b).toPrecision(11)));

function spreadOf(runs: RunResult[]): Compared['spread'] {
  if (runs.length < 2) return null;
  return each(FIGURES, (figure) => {
    const values = runs.flatMap(({ figures }) => figures[figure] ?? []);
    return values.length ? less(Math.max(...values), Math.min(...values)) : 0;
  });
}

/** Either side of a difference may be off by its spread. */
function isWithinSpread(by: number, figure: Figure, sides: RunResult[][]): boolean | null {
  const spreads = sides.flatMap((runs) => spreadOf(runs)?.[figure] ?? []);
  return spreads.length ? by !== 0 && Math.abs(by) <= spreads.reduce((sum, spread) => sum + spread) : null;
}

function differencesOf(own: RunResult[], reference: RunResult[]): Compared['differences'] {
  const entries = FIGURES.flatMap((figure) => {
    const [value, base] = [own[0].figures[figure], reference[0].figures[figure]];
    if (value === null || base === null) return [];
    const by = less(value, base);
    return [[figure, { by, withinSpread: isWithinSpread(by, figure, [own, reference]) }] as const];
  });
  return Object.fromEntries(entries);
}

const drawnOf = (runs: Made[]) => runs.filter(({ draw }) => draw !== undefined);
const calmOf = (runs: Made[]) => runs.filter(({ draw }) => draw === undefined);

function risksOf(own: Made[], first: Made[] | undefined, levels: { confidence: number; tail: number }) {
  const [runs, reference] = [drawnOf(own), drawnOf(first ?? [])];
  const draws = runs.map(({ figures }) => each(TOTALS, (total) => figures[total]));
  const calm = calmOf(own).at(0);
  const places = [...new Set(runs.flatMap(({ figures }) => Object.keys(figures.places)))];
  const atPlace = (place: string, measure: 'lateness' | 'unmet') =>
    runs.map(({ figures }) => (Object.hasOwn(figures.places, place) ? figures.places[place][measure] : 0));
  const difference = (total: Total) => {
    const gaps = draws.map((draw, index) => less(draw[total], reference[index].figures[total]));
    const estimate = estimateOf(gaps, levels.confidence);
    return { ...estimate, withinSpread: isWithinSpread(estimate.mean, total, [calmOf(own), calmOf(first ?? [])]) };
  };
  return {
    risks: each(TOTALS, (total) =>
      riskOf(
        draws.map((draw) => draw[total]),
        levels,
      ),
    ),
    differences: first ? each(TOTALS, difference) : null,
    places: each(places, (place) => each(['lateness', 'unmet'], (measure) => riskOf(atPlace(place, measure), levels))),
    service: runs[0].figures.service.map((_, period) => meanOf(runs.map(({ figures }) => figures.service[period]))),
    draws,
    calm: calm ? each(TOTALS, (total) => calm.figures[total]) : null,
  };
}

function rankingOf(objective: Objective | undefined): Total[] {
  if (objective?.method === 'weighted') return ['score'];
  const order: Measure[] = objective?.method === 'lexicographic' ? objective.order : ['lateness', 'cost'];
  return order;
}

function lossesOf(runs: Made[], undisturbed: Made[], rankedBy: Total[]): Loss[] {
  const losses = runs.flatMap(({ lost, unused = false, figures }): Loss[] => {
    if (!lost) return [];
    const all = differencesOf([{ figures }], undisturbed);
    const differences = each(TOTALS, (total) => all[total] ?? { by: 0, withinSpread: null });
    const { kind, id, links, lines, onMap } = lost;
    return [{ kind, id, links: links.map(({ id }) => id), ...(onMap && { lines }), unused, differences }];
  });
  const worse = (a: Loss, b: Loss) =>
    rankedBy.reduce((order, total) => order || b.differences[total].by - a.differences[total].by, 0);
  return losses.sort((a, b) => Number(a.unused) - Number(b.unused) || worse(a, b));
}
