import { useState } from 'react';
import type { Call } from '#domain';
import { search } from '../../model/lists.js';
import { counted, listed } from '../../model/words.js';
import { useSnapshot } from '../../shell/context.js';
import { useMay } from '../../shell/session.js';
import { Issues, issuesOf, Notice, Waiting } from '../../ui/notice.js';
import { useFirst } from '../../ui/table.js';
import { CallCard } from './call-card.js';
import { ownerKey } from './contacts.js';
import { useCalls, useTick } from './requests.js';

const keyOf = ({ party }: Call) => ownerKey(party);
const byKey = (calls: Call[]) => new Map(calls.map((call) => [keyOf(call), call]));

export function CallList({ hours, query }: { hours: string; query: string }) {
  const { provisional } = useSnapshot();
  const mayTick = useMay('dispatcher');
  const { data, error } = useCalls(hours);
  const tick = useTick();
  // What has been copied or dialled stays on the list until it is settled, even if the plan no longer calls for it.
  const [begun, setBegun] = useState(new Map<string, Call>());
  const [settlings, setSettlings] = useState(new Map<string, number>());
  const [ticked, setTicked] = useState<Call[]>([]);
  const latest = byKey(data?.calls ?? []);
  const all = [...latest.values(), ...[...begun.values()].filter((call) => !latest.has(keyOf(call)))];
  const calls = search(all, query, ({ name, contact }) => `${name} ${contact?.name ?? ''}`);
  const [shown, more] = useFirst(calls, 30);
  if (!data) return <Waiting error={error}>Loading…</Waiting>;

  /** Their cards start afresh, with whatever is left to tell. */
  const settle = (done: Call[]) => {
    const keys = done.map(keyOf);
    setBegun((known) => new Map([...known].filter(([key]) => !keys.includes(key))));
    setSettlings((known) => new Map([...known, ...keys.map((key) => [key, (known.get(key) ?? 0) + 1] as const)]));
  };
  const send = (told: Call[], isUndo = false) => {
    const ticks = told.map(({ tick }) => (isUndo ? { ...tick, told: tick.withdrawn, withdrawn: tick.told } : tick));
    const onSuccess = () => {
      settle(told);
      setTicked(isUndo ? [] : told);
    };
    if (!tick.isPending) tick.mutate(ticks, { onSuccess });
  };
  const routine = shown.filter((call) => call.reason === 'new' && !begun.has(keyOf(call)));
  const summary = calls.length
    ? `${counted(calls.length, 'call')} to make.`
    : query
      ? 'No call matches.'
      : 'Nobody needs a call.';
  return (
    <>
      {provisional && (
        <Notice tone="warn">
          Lifeline is still re-planning. Pass on recalls now; the other calls may change in a moment.
        </Notice>
      )}
      {error && <Notice tone="warn">This list may be out of date. {error.message}</Notice>}
      <div className="toolbar">
        <p role="status">
          <b>{summary}</b>{' '}
          {ticked.length > 0 && (
            <>
              Ticked as told: <bdi>{listed(ticked.map(({ name }) => name))}</bdi>.
            </>
          )}
        </p>
        {ticked.length > 0 && <button onClick={({ detail }) => detail < 2 && send(ticked, true)}>Undo</button>}
        {mayTick && routine.length > 1 && (
          <button onClick={({ detail }) => detail < 2 && send(routine)}>
            Tick the {routine.length} new ones shown
          </button>
        )}
      </div>
      <Issues issues={issuesOf(tick.error)} />
      <ol className="calls" aria-label="Calls">
        {shown.map((call) => {
          const key = keyOf(call);
          return (
            <CallCard
              key={`${key} ${settlings.get(key)}`}
              call={call}
              isNeeded={latest.has(key)}
              begun={begun.get(key)}
              onBegin={() => mayTick && !begun.has(key) && setBegun(new Map(begun).set(key, call))}
              onDiscard={() => settle([call])}
              onTold={mayTick ? (told) => send([told]) : undefined}
            />
          );
        })}
      </ol>
      {more}
    </>
  );
}
