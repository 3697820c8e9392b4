import { placeNames } from '#domain';
import { curves, remark, section, type Sheet, table } from '#report';
import { type FindingsOf, type Stressed, type Total, TOTALS } from '../findings.js';
import type { Estimate, Risk } from '../stress/statistics.js';
import { type Layout, overTime, SERVED } from './layout.js';
import { amount, differenceText, signed, titleOf } from './wording.js';

type Stress = FindingsOf<'stress'>;

const STATISTICS = ['mean', 'low', 'high', 'p90', 'cvar'] as const;
const AT_PLACES = ['lateness', 'unmet'] as const;
const MOST_CURVES = 7;
const MOST_STEPS = 200;

export function stressLayout(findings: Stress): Layout {
  const { alternatives, draws, confidence, tail } = findings;
  const [first, ...others] = alternatives;
  const interval = `${amount(100 * confidence)}% interval`;
  const statistics = ['Mean', interval, 'p90', `CVaR (worst ${amount(100 - 100 * tail)}%)`];
  const shown = TOTALS.filter((total) => total === 'cost' || alternatives.some(({ risks }) => risks[total].mean));
  const rowsOf = (own: Stressed[], cells: (one: Stressed, total: Total) => string[]) =>
    shown.flatMap((total) => own.map((one) => [titleOf(total, findings), one.name, ...cells(one, total)]));
  const whole: Sheet = {
    title: `Over ${amount(draws)} draws`,
    header: ['', 'Alternative', ...statistics],
    rows: rowsOf(alternatives, ({ risks }, total) => riskCells(risks[total])),
  };
  const differences: Sheet = {
    title: `Difference from ${first.name}, draw by draw`,
    header: ['', 'Alternative', 'Mean', interval, ''],
    rows: rowsOf(others, (one, total) => (one.differences ? differenceCells(one.differences[total]) : [])),
  };
  const calm: Sheet = {
    title: 'With no disaster',
    header: ['', 'Alternative', 'Result'],
    rows: rowsOf(alternatives, (one, total) => [one.calm ? amount(one.calm[total]) : '–']),
  };
  const isWarned = alternatives.some(({ policy }) => policy === 'warned');
  const harms = AT_PLACES.filter((measure) => shown.includes(measure));
  const drawn = alternatives.slice(0, MOST_CURVES);
  return {
    summary: [whole, ...(others.length ? [differences] : []), ...(isWarned ? [calm] : [])],
    details: (scenario) => [
      section(
        'How bad it can get',
        curves({
          across: { title: 'Share of draws that do no worse', percent: true },
          up: { title: '' },
          steps: true,
          panels: (['cost', ...harms] as const).map((total) => ({
            title: titleOf(total, findings),
            curves: drawn.map((one) => ({ name: one.name, points: quantiles(one.draws.map((draw) => draw[total])) })),
          })),
        }),
        alternatives.length > MOST_CURVES && remark(`The charts show the first ${MOST_CURVES} alternatives.`),
      ),
      overTime(
        'Mean service over time',
        scenario,
        SERVED,
        drawn.map(({ name, service }) => ({ name, values: service })),
      ),
      harms.map((measure) => {
        const rows = alternatives
          .flatMap(({ name, places }) =>
            Object.entries(places).map(([place, risks]) => ({ name, place, risk: risks[measure] })),
          )
          .sort((a, b) => b.risk.cvar - a.risk.cvar)
          .map(({ name, place, risk }) => [placeNames(scenario)(place), name, ...riskCells(risk)]);
        return section(
          `${titleOf(measure, findings)} by place`,
          table({ header: ['Place', 'Alternative', ...statistics], rows }),
        );
      }),
    ],
    table: {
      header: [
        'alternative',
        'place',
        'measure',
        ...STATISTICS,
        'difference.mean',
        'difference.low',
        'difference.high',
      ],
      rows: alternatives.flatMap(({ name, risks, differences: gaps, places }) => {
        const row = (place: string | undefined, measure: string, risk: Risk, gap?: Estimate) => {
          return [name, place, measure, ...STATISTICS.map((field) => risk[field]), gap?.mean, gap?.low, gap?.high];
        };
        return [
          ...TOTALS.map((total) => row(undefined, total, risks[total], gaps?.[total])),
          ...Object.entries(places).flatMap(([place, own]) =>
            AT_PLACES.map((measure) => row(place, measure, own[measure])),
          ),
        ];
      }),
    },
  };
}

function riskCells({ mean, low, high, p90, cvar }: Risk): string[] {
  return [amount(mean), `${amount(low)} to ${amount(high)}`, amount(p90), amount(cvar)];
}

function differenceCells({ mean, low, high, withinSpread }: NonNullable<Stressed['differences']>[Total]): string[] {
  return [
    differenceText('cost', { by: mean, withinSpread }),
    `${signed(low)} to ${signed(high)}`,
    low < 0 && high > 0 ? 'may be chance' : '',
  ];
}

function quantiles(values: number[]): { x: number; y: number }[] {
  const sorted = values.toSorted((a, b) => a - b);
  const steps = Math.min(MOST_STEPS, sorted.length);
  return Array.from({ length: steps + 1 }, (_, step) => {
    return { x: step / steps, y: sorted[Math.min(sorted.length - 1, Math.floor((step * sorted.length) / steps))] };
  });
}
