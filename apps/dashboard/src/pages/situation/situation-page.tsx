import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { ChevronLeft, ChevronRight, Download, Printer } from 'lucide-react';
import type { SituationSection, SituationView } from '#domain';
import { get, operationPath } from '../../api/http.js';
import { untilAnswered } from '../../api/queries.js';
import { useSnapshot } from '../../shell/context.js';
import { go, hrefOf } from '../../shell/route.js';
import { Notice, Waiting } from '../../ui/notice.js';
import { Table } from '../../ui/table.js';
import './situation.css';

const DAY_MS = 86_400_000;

const shifted = (day: string, days: number) => new Date(Date.parse(day) + days * DAY_MS).toISOString().slice(0, 10);

export function SituationPage({ params }: { params: URLSearchParams }) {
  const { id, state } = useSnapshot();
  const wanted = params.get('day');
  const pathOf = (format: string, day: string | null) =>
    operationPath(id, `situation?${new URLSearchParams({ format, ...(day && { day }) }).toString()}`);
  const { data: view, error } = useQuery({
    ...untilAnswered,
    queryKey: ['situation', id, state.revision, wanted],
    queryFn: () => get<SituationView>(pathOf('view', wanted)),
    placeholderData: keepPreviousData,
  });
  if (!view)
    return (
      <div className="stack">
        <Waiting error={error}>Making the report…</Waiting>
        {error && wanted && <a href={hrefOf(id, 'situation')}>Show today's report</a>}
      </div>
    );

  const { day, firstDay, lastDay } = view;
  const show = (other: string) => firstDay <= other && other <= lastDay && go(hrefOf(id, 'situation', { day: other }));
  return (
    <div className="stack situation">
      <div className="toolbar">
        <button aria-label="The day before" aria-disabled={day <= firstDay} onClick={() => show(shifted(day, -1))}>
          <ChevronLeft />
        </button>
        <label>
          Day
          <input
            key={day}
            type="date"
            defaultValue={day}
            min={firstDay}
            max={lastDay}
            onChange={({ target }) => show(target.value)}
          />
        </label>
        <button aria-label="The day after" aria-disabled={day >= lastDay} onClick={() => show(shifted(day, 1))}>
          <ChevronRight />
        </button>
        <span className="files">
          <a href={pathOf('html', day)} target="_blank" rel="noreferrer">
            <Printer /> Page to print
          </a>
          <a href={pathOf('xlsx', day)} download>
            <Download /> Workbook
          </a>
        </span>
      </div>
      <section className="card" aria-label="Summary">
        <p className="headline">{view.headline}</p>
        {view.warnings.map((warning) => (
          <Notice key={warning} tone="warn">
            {warning}
          </Notice>
        ))}
        <dl>
          {view.facts.map(({ label, value }) => (
            <div key={label}>
              <dt>{label}</dt>
              <dd>{value}</dd>
            </div>
          ))}
        </dl>
      </section>
      {view.sections.map((section) => (
        <Section key={section.title} {...section} />
      ))}
      <p className="muted">{view.method}</p>
    </div>
  );
}

function Section({ title, remark, empty, columns, rows }: SituationSection) {
  return (
    <section className="card">
      <h2>{title}</h2>
      <p className="muted">{rows.length ? remark : empty}</p>
      {rows.length > 0 && (
        <Table<[number, SituationSection['rows'][number]]>
          name={title}
          rows={[...rows.entries()]}
          keyOf={([turn]) => String(turn)}
          columns={columns.map((column, turn) => ({
            title: column.title,
            kind: column.isFigure ? 'number' : undefined,
            cell: ([, cells]) => cells[turn].text,
          }))}
          empty={empty}
        />
      )}
    </section>
  );
}
