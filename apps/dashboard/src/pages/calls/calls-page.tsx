import { useState } from 'react';
import { useSnapshot } from '../../shell/context.js';
import { go, hrefOf } from '../../shell/route.js';
import { Choice, SearchBox, Switch } from '../../ui/controls.js';
import { CallList } from './call-list.js';
import './calls.css';
import { ContactTable } from './contact-table.js';
import { DEFAULT_HOURS } from './requests.js';

const AHEAD = [
  ['6', 'Next 6 hours'],
  ['24', 'Next 24 hours'],
  ['72', 'Next 3 days'],
  ['168', 'Next 7 days'],
] as const;

export function CallsPage({ params }: { params: URLSearchParams }) {
  const { id } = useSnapshot();
  const view = params.get('view') === 'contacts' ? 'contacts' : 'calls';
  const hours = params.get('hours') ?? DEFAULT_HOURS;
  const [query, setQuery] = useState('');
  return (
    <>
      <div className="toolbar">
        <Switch
          label="View"
          value={view}
          onChange={(chosen) => go(hrefOf(id, 'calls', { view: chosen, hours }))}
          options={[
            ['calls', 'Call list'],
            ['contacts', 'Contacts'],
          ]}
        />
        <span className="spacer" />
        <SearchBox label="Find a place or vehicle" value={query} onChange={setQuery} />
        {view === 'calls' && (
          <Choice
            label="How far ahead"
            value={hours}
            onChange={(chosen) => go(hrefOf(id, 'calls', { hours: chosen }))}
            options={[...AHEAD]}
          />
        )}
      </div>
      {view === 'calls' ? (
        <CallList key={`${id} ${hours}`} hours={hours} query={query} />
      ) : (
        <ContactTable query={query} />
      )}
    </>
  );
}
