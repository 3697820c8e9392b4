import { ownEntry, sum } from '#collections';
import { InputError, type Judgements } from '#domain';
import { quoted } from '../requirements.js';
import { tidied } from '../rounding.js';
import { limitOf } from './limit.js';
import { columnsOf, type Matrix, normalised } from './matrix.js';
import { weigh, type Weighing } from './pairwise.js';

export interface Ranking {
  /** Of the alternatives; they add up to 1. */
  priorities: Record<string, number>;
  /** Each element's share of its own cluster. */
  clusters: { id: string; priorities: Record<string, number> }[];
  comparisons: Weighed[];
  warnings: string[];
  /** The rows and columns of the two matrices, which a lone comparison does not have. */
  elements?: string[];
  supermatrix?: Matrix;
  limit?: Matrix;
}

type Weighed = Weighing & { for?: string };
type Cluster = { id: string; elements: string[] };

export const MOST_INCONSISTENCY = 0.1;
const NOTHING = 1e-12;

/** From pairwise judgements to priorities, by the analytic hierarchy or network process. */
export function rank(judgements: Judgements): Ranking {
  const [ofElements, ofClusters] = [judgements.comparisons, judgements.clusterComparisons].map((given = []) =>
    given.map((comparison): Weighed => ({ for: comparison.for, ...weigh(comparison) })),
  );
  const comparisons = [...ofElements, ...ofClusters];
  const warnings = comparisons.filter((one) => one.consistencyRatio > MOST_INCONSISTENCY).map(inconsistency);
  if (!judgements.clusters && !judgements.supermatrix)
    return tidied({ priorities: ofElements[0].priorities, clusters: [], comparisons, warnings });

  const numbered = (judgements.supermatrix ?? []).map((_, index) => String(index + 1));
  const clusters = judgements.clusters ?? [{ id: 'elements', elements: numbered }];
  const alternatives = clusters.find(({ id }) => id === judgements.alternatives) ?? clusters[clusters.length - 1];
  const elements = clusters.flatMap((cluster) => cluster.elements);
  const columns = judgements.supermatrix
    ? columnsOf(judgements.supermatrix).map(normalised)
    : weighted(clusters, ofElements, ofClusters);
  const supermatrix = columnsOf(columns);

  // Weight starts at the goals, on which nothing depends; in a network without one, it starts everywhere.
  const goals = elements.map((_, index) => Number(!sum(supermatrix[index]) && sum(columns[index]) > 0));
  const start = normalised(sum(goals) ? goals : columns.map((column) => Number(sum(column) > 0)));
  const limit = limitOf(supermatrix, start);
  const of = (cluster: Cluster, values: number[]) =>
    cluster.elements.map((element) => values[elements.indexOf(element)]);
  const sharesOf = (cluster: Cluster) => {
    const shares = normalised(
      of(cluster, sum(of(cluster, limit.priorities)) > NOTHING ? limit.priorities : limit.passing),
    );
    return Object.fromEntries(cluster.elements.map((element, index) => [element, shares[index]]));
  };
  if (!sum(of(alternatives, limit.passing)))
    throw InputError.at('comparisons', `no weight reaches the alternatives in ${quoted(alternatives.id)}`);

  const ends = columnsOf(limit.matrix).filter((_, index) => start[index]);
  if (ends.some((end) => end.some((weight, index) => Math.abs(weight - ends[0][index]) > 1e-6)))
    warnings.push(
      'The limit depends on where the weight starts, so all starts are given the same weight. One goal above them would settle that.',
    );
  elements.forEach((element, index) => {
    if (!sum(columns[index]) && !alternatives.elements.includes(element) && limit.priorities[index] > NOTHING)
      warnings.push(`Nothing is compared for ${quoted(element)}, so its weight reaches no alternative.`);
  });
  const shares = clusters.map((cluster) => ({ id: cluster.id, priorities: sharesOf(cluster) }));
  return tidied({
    priorities: sharesOf(alternatives),
    clusters: shares,
    comparisons,
    warnings,
    elements,
    supermatrix,
    limit: limit.matrix,
  });
}

/** For each element, a column of the priorities that were judged for it, each cluster's scaled by its weight. */
function weighted(clusters: Cluster[], ofElements: Weighed[], ofClusters: Weighed[]): Matrix {
  return clusters.flatMap((home) => {
    const weights = ofClusters.find((one) => one.for === home.id)?.priorities;
    return home.elements.map((element) => {
      const made = ofElements.filter((one) => one.for === element);
      const column = clusters.flatMap(({ id, elements }) => {
        const block = elements.map((member) => sum(made.map(({ priorities }) => ownEntry(priorities, member) ?? 0)));
        const weight = weights ? ownEntry(weights, id) : 1;
        if (weight === undefined && sum(block))
          throw InputError.at(
            'clusterComparisons',
            `the one for ${quoted(home.id)} leaves out ${quoted(id)}, whose elements are compared for ${quoted(element)}`,
          );
        return block.map((priority) => priority * (weight ?? 0));
      });
      return normalised(column);
    });
  });
}

function inconsistency({ for: subject, consistencyRatio, oddest }: Weighed): string {
  const ratio = (value: number) => (value < 1 ? `1/${Number((1 / value).toFixed(1))}` : Number(value.toFixed(1)));
  const hint = oddest
    ? ` Look first at ${oddest.pair.map(quoted).join(' against ')}: it is ${ratio(oddest.judged)}, and the priorities imply ${ratio(oddest.implied)}.`
    : '';
  const which = subject === undefined ? '' : ` for ${quoted(subject)}`;
  return `The judgements${which} have a consistency ratio of ${consistencyRatio.toFixed(3)}, above ${MOST_INCONSISTENCY}.${hint}`;
}
