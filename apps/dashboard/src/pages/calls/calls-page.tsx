import { useMemo, useState } from 'react';
import type { Call } from '#domain';
import { search } from '../../model/lists.js';
import { counted, listed } from '../../model/words.js';
import { usePicture } from '../../shell/context.js';
import { go, hrefOf } from '../../shell/route.js';
import { useMay } from '../../shell/session.js';
import { Choice, SearchBox, Switch } from '../../ui/controls.js';
import { Issues, issuesOf, Notice, Waiting } from '../../ui/notice.js';
import { useFirst } from '../../ui/table.js';
import { CallCard } from './call-card.js';
import './calls.css';
import { ContactTable } from './contact-table.js';
import { ownerKey } from './contacts.js';
import { DEFAULT_HOURS, useCalls, useTick } from './requests.js';

const AHEAD = [
  ['6', 'Next 6 hours'],
  ['24', 'Next 24 hours'],
  ['72', 'Next 3 days'],
  ['168', 'Next 7 days'],
] as const;

export function CallsPage({ params }: { params: URLSearchParams }) {
  const { id } = usePicture();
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
      {view === 'calls' ? <CallList key={id} hours={hours} query={query} /> : <ContactTable query={query} />}
    </>
  );
}

const keyOf = ({ party }: Call) => ownerKey(party);

function CallList({ hours, query }: { hours: string; query: string }) {
  const { provisional } = usePicture();
  const mayTick = useMay('dispatcher');
  const { data, error } = useCalls(hours);
  const tick = useTick();
  // A message that is being passed on stays as it was, so that the tick is for what was really said.
  const [inHand, setInHand] = useState<Call[]>([]);
  const [ticked, setTicked] = useState<Call[]>([]);
  const latest = useMemo(() => new Map(data?.calls.map((call) => [keyOf(call), call])), [data]);
  const held = new Map(inHand.map((call) => [keyOf(call), call]));
  const all = [
    ...new Map([
      ...inHand.filter((call) => !latest.has(keyOf(call))).map((call) => [keyOf(call), call] as const),
      ...latest,
    ]),
  ];
  const calls = search(
    all.map(([key, call]) => ({ ...(held.get(key) ?? call), contact: call.contact })),
    query,
    ({ name, contact }) => `${name} ${contact?.name ?? ''}`,
  );
  const [shown, more] = useFirst(calls, 30);
  if (!data) return <Waiting error={error}>Loading…</Waiting>;

  const release = (done: Call[]) =>
    setInHand((others) => others.filter((call) => !done.some((one) => keyOf(one) === keyOf(call))));
  const send = (ticks: Call['tick'][], onSuccess: () => void) => !tick.isPending && tick.mutate(ticks, { onSuccess });
  const tell = (told: Call[]) =>
    send(
      told.map((call) => call.tick),
      () => {
        release(told);
        setTicked(told);
      },
    );
  const undo = () =>
    send(
      ticked.map(({ tick: { party, told, withdrawn } }) => ({ party, told: withdrawn, withdrawn: told })),
      () => setTicked([]),
    );
  const routine = shown.filter(({ reason }) => reason === 'new');
  return (
    <>
      {provisional && (
        <Notice tone="warn">
          Lifeline is still re-planning. Pass on recalls now; the other calls may change in a moment.
        </Notice>
      )}
      {error && <Notice tone="warn">This list may be out of date. {error.message}</Notice>}
      <Issues issues={issuesOf(tick.error)} />
      <div className="toolbar call-summary">
        <p role="status">
          <b>
            {calls.length
              ? `${counted(calls.length, 'call')} to make.`
              : query
                ? 'No call matches.'
                : 'Nobody needs a call.'}
          </b>{' '}
          {ticked.length > 0 && (
            <>
              Ticked as told: <bdi>{listed(ticked.map(({ name }) => name))}</bdi>.
            </>
          )}
        </p>
        {ticked.length > 0 && <button onClick={({ detail }) => detail < 2 && undo()}>Undo</button>}
        {mayTick && routine.length > 1 && (
          <button onClick={({ detail }) => detail < 2 && tell(routine)}>
            Tick the {routine.length} new ones shown
          </button>
        )}
      </div>
      <ol className="calls" aria-label="Calls">
        {shown.map((call) => (
          <CallCard
            key={keyOf(call)}
            call={call}
            latest={latest.get(keyOf(call))}
            onBegin={() => mayTick && !held.has(keyOf(call)) && setInHand([...inHand, call])}
            onDiscard={() => release([call])}
            onTold={mayTick ? () => tell([call]) : undefined}
          />
        ))}
      </ol>
      {more}
    </>
  );
}
