import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { Download, Plus, Upload } from 'lucide-react';
import { useState } from 'react';
import type { TableName, TablesView } from '#domain';
import { get, operationPath } from '../../api/http.js';
import { untilAnswered } from '../../api/queries.js';
import { when } from '../../model/times.js';
import { figure } from '../../model/words.js';
import { addNeed } from '../../orders/cargo-orders.js';
import { useSnapshot } from '../../shell/context.js';
import { go, hrefOf } from '../../shell/route.js';
import { useMay } from '../../shell/session.js';
import { OrderButton, SearchBox, Switch } from '../../ui/controls.js';
import { Waiting } from '../../ui/notice.js';
import { RevisionDialog } from './revision-dialog.js';
import { RowTable } from './row-table.js';
import { TABLE_FORMS } from './table-forms.js';
import { addRow, changeSettings, extendHorizon, settingFields } from './table-orders.js';
import './tables.css';

const VIEWS = Object.keys(TABLE_FORMS) as (keyof typeof TABLE_FORMS)[];

export function TablesPage({ params }: { params: URLSearchParams }) {
  const snapshot = useSnapshot();
  const { id, plan } = snapshot;
  const [query, setQuery] = useState('');
  const { data, error } = useQuery({
    ...untilAnswered,
    queryKey: ['tables', id, plan.version],
    queryFn: () => get<TablesView>(operationPath(id, 'tables')),
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  if (!data) return <Waiting error={error}>Reading the tables…</Waiting>;
  const view = VIEWS.find((name) => name === params.get('view')) ?? VIEWS[0];
  const form = TABLE_FORMS[view];
  const order = view === 'demands' ? addNeed(snapshot) : (form.add?.(snapshot) ?? addRow(form, snapshot));
  return (
    <>
      <Settings tables={data.tables} />
      <section className="card table-editor">
        <Switch
          label="Table"
          value={view}
          onChange={(chosen) => go(hrefOf(id, 'tables', { view: chosen }))}
          options={VIEWS.map((name) => [name, TABLE_FORMS[name].title])}
        />
        <div className="toolbar">
          <SearchBox label={`Search ${form.title.toLowerCase()}`} value={query} onChange={setQuery} />
          <span className="spacer" />
          <OrderButton order={() => order}>
            <Plus /> {order.title}
          </OrderButton>
        </div>
        <RowTable
          key={view}
          {...{ form, query }}
          rows={data.tables[view] ?? []}
          withdrawn={data.withdrawn[view as TableName]}
        />
      </section>
    </>
  );
}

function Settings({ tables }: Pick<TablesView, 'tables'>) {
  const snapshot = useSnapshot();
  const [isUploading, setUploading] = useState(false);
  return (
    <section className="card" aria-label="Settings">
      <div className="toolbar">
        <h2>Tables and settings</h2>
        <span className="spacer" />
        <OrderButton order={() => extendHorizon(snapshot)}>Extend the operation</OrderButton>
        <OrderButton order={() => changeSettings(tables, snapshot)}>Change the settings</OrderButton>
        <a className="button" href={operationPath(snapshot.id, 'tables/export')} download>
          <Download /> Workbook
        </a>
        {useMay('dispatcher') && (
          <button onClick={() => setUploading(true)}>
            <Upload /> Upload revised tables
          </button>
        )}
      </div>
      <dl className="settings-list">
        <div>
          <dt>{tables.planAheadHours ? 'Planned until' : 'Ends'}</dt>
          <dd>{when(snapshot.end)}</dd>
        </div>
        {settingFields(tables.currency).map(({ name, label }) => {
          const value = tables[name as 'budget'];
          return (
            <div key={name}>
              <dt>{label}</dt>
              <dd>{value === undefined ? 'Not set' : figure(value)}</dd>
            </div>
          );
        })}
      </dl>
      {isUploading && <RevisionDialog onClose={() => setUploading(false)} />}
    </section>
  );
}
