import type { SituationReport } from '#domain';
import { workbooks } from '#formats';
import { facts, html, page, remark, section, table, warning } from '#report';
import { viewOf } from './view.js';

const STYLE = html`<style>
  .headline {
    font-size: 1.15rem;
  }
  table {
    width: 100%;
  }
  @media print {
    body {
      max-width: none;
      padding: 0;
      font-size: 12px;
    }
    table {
      font-size: 11px;
    }
    h2,
    .remark {
      break-after: avoid;
    }
    tr {
      break-inside: avoid;
    }
    .scroll {
      overflow: visible;
    }
  }
</style>`;

/** A page to print or to send on, which needs no other file. */
export function situationPage(report: SituationReport): string {
  const view = viewOf(report);
  const sections = view.sections.map(({ title, remark: meaning, empty, columns, rows }) => {
    const sheet = {
      header: columns.map((column) => column.title),
      rows: rows.map((row) => row.map(({ text }) => text)),
    };
    return section(title, rows.length ? [remark(meaning), table(sheet, { fold: false })] : html`<p>${empty}</p>`);
  });
  const headline = html`<p class="headline">${view.headline}</p>`;
  return page(
    view.title,
    STYLE,
    headline,
    view.warnings.map(warning),
    facts(view.facts),
    sections,
    html`<br />`,
    remark(view.method),
  );
}

/** A summary, and a sheet for each table with its figures as numbers. */
export async function situationWorkbook(report: SituationReport): Promise<Uint8Array> {
  const { title, headline, warnings, sections, method } = viewOf(report);
  const { day, toDate } = report.tonnes;
  const kinds = ['delivered', 'sent', 'damaged', 'lost'] as const;
  // A cell does not wrap, so each clause gets its own row.
  const lines = (text: string) => text.split(/(?<=[;.]) /).map((line) => [line]);
  const summary = [
    ...lines(headline),
    ...warnings.map((text) => [text]),
    [],
    ...kinds.map((kind) => [`Tonnes ${kind}`, day[kind], toDate[kind]]),
    [],
    ...lines(method),
  ];
  return (await workbooks()).writeWorkbook([
    { name: 'Summary', header: [title, 'That day', 'To date'], rows: summary },
    ...sections.map(({ title: name, empty, columns, rows }) => ({
      name,
      header: columns.map((column) => column.title),
      rows: rows.length ? rows.map((row) => row.map(({ value }) => (value === '' ? undefined : value))) : [[empty]],
    })),
  ]);
}
