import { curves, remark, section } from '#report';
import type { Figure } from '../figures.js';
import type { Compared, FindingsOf } from '../findings.js';
import { meanOf } from '../stress/statistics.js';
import { comparisonTable } from './comparison.js';
import type { Layout } from './layout.js';
import { amount, figureText, titleOf } from './wording.js';

type Sweep = FindingsOf<'compare' | 'sweep'>;

const SHOWN: Figure[] = [
  'cost',
  'lateness',
  'unmet',
  'vehicles',
  'containers',
  'fillRate',
  'modeChangeShare',
  'hoursToRecover',
];
const CHARTED = ['cost', 'lateness', 'unmet'] as const;

export function sweepLayout(findings: Sweep): Layout {
  const { axes, alternatives } = findings;
  const rows = alternatives.map(({ labels, figures, differences }) => [
    ...labels,
    ...SHOWN.map((figure) => `${differences[figure]?.withinSpread ? '≈ ' : ''}${figureText(figure, figures[figure])}`),
  ]);
  const varies = (figure: Figure) => alternatives.some(({ figures }) => figures[figure]);
  return {
    summary: [{ title: 'The grid', header: [...axes, ...SHOWN.map((figure) => titleOf(figure, findings))], rows }],
    details: () => CHARTED.filter(varies).map((figure) => chartOf(findings, figure)),
    table: comparisonTable(findings),
  };
}

/** Of three axes or more, the first makes the panels and the second runs across. The last of several makes the curves. */
function chartOf(findings: Sweep, figure: (typeof CHARTED)[number]) {
  const { axes, alternatives } = findings;
  const [panel, across] = axes.length > 2 ? [0, 1] : [undefined, 0];
  const series = axes.length > 1 ? axes.length - 1 : undefined;
  const split = (cells: Compared[], axis?: number) => {
    const labelOf = ({ labels }: Compared) => (axis === undefined ? '' : labels[axis]);
    return [...new Set(cells.map(labelOf))].map((label) => ({
      label,
      own: cells.filter((cell) => labelOf(cell) === label),
    }));
  };
  const panels = split(alternatives, panel).map(({ label: title, own: cells }) => ({
    title,
    curves: split(cells, series).map(({ label: name, own: ofSeries }) => {
      const columns = split(ofSeries, across).map(({ own }) => own);
      return {
        name,
        points: columns.map((own, x) => ({ x, y: meanOf(own.map(({ figures }) => figures[figure])) })),
        dots: columns.flatMap((own, x) =>
          own.map((cell) => ({ x, y: cell.figures[figure], tip: `${cell.name}: ${amount(cell.figures[figure])}` })),
        ),
      };
    }),
  }));
  const categories = split(alternatives, across).map(({ label }) => label);
  const averaged = axes.slice(2, -1);
  const title = titleOf(figure, findings);
  return section(
    title,
    curves({ across: { title: axes[across], categories }, up: { title }, panels }),
    averaged.length > 0 && remark(`A dot is one run, and a line is the mean over ${averaged.join(' and ')}.`),
  );
}
