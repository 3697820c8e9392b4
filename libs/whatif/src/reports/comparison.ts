import { bars, html, paletteOf, section, type Sheet, table } from '#report';
import { type Figure, FIGURES } from '../figures.js';
import type { Compared, FindingsOf } from '../findings.js';
import { type Layout, overTime, SERVED, type Table } from './layout.js';
import { amount, differenceText, figureText, percent, titleOf } from './wording.js';

type Comparison = FindingsOf<'compare' | 'sweep'>;

export function comparisonLayout(findings: Comparison, nameOf: (place: string) => string): Layout {
  const { alternatives } = findings;
  const [first, ...others] = alternatives;
  const sheet = (title: string, columns: Compared[], cell: (one: Compared, figure: Figure) => string): Sheet => ({
    title,
    header: ['', ...columns.map(({ name }) => name)],
    rows: FIGURES.map((figure) => [titleOf(figure, findings), ...columns.map((one) => cell(one, figure))]),
  });
  const sideBySide = sheet('Side by side', alternatives, ({ figures }, figure) => {
    const place =
      figure === 'worstOnTimeShare' && (figures[figure] ?? 1) < 1 ? ` (${nameOf(figures.worstPlace ?? '')})` : '';
    return figureText(figure, figures[figure]) + place;
  });
  const differences = sheet(`Difference from ${first.name}`, others, (one, figure) =>
    differenceText(figure, one.differences[figure]),
  );
  const spreads = sheet('', alternatives, ({ spread }, figure) => (spread ? figureText(figure, spread[figure]) : '–'));
  const byPeriod = (field: 'service' | 'costPerPeriod') =>
    alternatives.map(({ name, figures }) => ({ name, values: figures[field] }));
  return {
    summary: others.length ? [sideBySide, differences] : [sideBySide],
    details: (scenario) => [
      section('At a glance', html`<div class="panels">${GLANCE.map((figure) => barsOf(findings, figure))}</div>`),
      overTime('Service over time', scenario, SERVED, byPeriod('service')),
      overTime('Cost per period', scenario, { title: titleOf('cost', findings) }, byPeriod('costPerPeriod'), {
        apart: true,
      }),
      section('Need met on time, by place', table(placesSheet(alternatives, nameOf))),
      findings.repeats > 1 && section("The solver's own spread", table(spreads)),
    ],
    table: comparisonTable(findings),
  };
}

const GLANCE = ['cost', 'lateness', 'unmet'] as const;

function barsOf(findings: Comparison, figure: (typeof GLANCE)[number]) {
  const { alternatives } = findings;
  const most = Math.max(...alternatives.map(({ figures }) => figures[figure])) || 1;
  const colourOf = paletteOf(alternatives.map(({ name }) => name));
  const entries = alternatives.map(({ name, figures }) => {
    return { label: name, share: figures[figure] / most, text: amount(figures[figure]), colour: colourOf(name) };
  });
  return html`<figure>
    <figcaption>${titleOf(figure, findings)}</figcaption>
    ${bars(entries)}
  </figure>`;
}

function placesSheet(alternatives: Compared[], nameOf: (id: string) => string): Omit<Sheet, 'title'> {
  const shares = alternatives.map(({ figures }) => new Map(Object.entries(figures.places)));
  const sharesOf = (place: string) => shares.map((own) => own.get(place)?.onTimeShare);
  const places = [...new Set(shares.flatMap((own) => [...own.keys()]))];
  return {
    header: ['Place', ...alternatives.map(({ name }) => name)],
    rows: places
      .sort((a, b) => (sharesOf(a)[0] ?? 1) - (sharesOf(b)[0] ?? 1))
      .map((place) => [nameOf(place), ...sharesOf(place).map((share) => (share === undefined ? '–' : percent(share)))]),
  };
}

export function comparisonTable({ alternatives, axes }: Comparison): Table {
  const periods = Math.max(...alternatives.map(({ figures }) => figures.service.length));
  const series = (name: string) => Array.from({ length: periods }, (_, period) => `${name}.${period}`);
  const padded = (values: number[]) => Array.from({ length: periods }, (_, period) => values.at(period));
  return {
    header: [
      ...(axes.length ? axes : ['alternative']),
      ...FIGURES,
      'worstPlace',
      ...FIGURES.map((figure) => `spread.${figure}`),
      ...series('costPerPeriod'),
      ...series('service'),
    ],
    rows: alternatives.map(({ name, labels, figures, spread }) => [
      ...(axes.length ? labels : [name]),
      ...FIGURES.map((figure) => figures[figure] ?? undefined),
      figures.worstPlace ?? undefined,
      ...FIGURES.map((figure) => spread?.[figure]),
      ...padded(figures.costPerPeriod),
      ...padded(figures.service),
    ]),
  };
}
