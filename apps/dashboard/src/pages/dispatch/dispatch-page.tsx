import { Download, Plus, Printer } from 'lucide-react';
import { useDeferredValue, useMemo, useState } from 'react';
import type { Dispatch } from '#domain';
import { operationPath } from '../../api/http.js';
import { alphabetical, groupBy, search, sortedBy } from '../../model/lists.js';
import { phaseOf } from '../../model/trips.js';
import { when } from '../../model/times.js';
import { cargo } from '../../model/words.js';
import { addDispatch, confirm, setApproval } from '../../orders/dispatch-orders.js';
import { named } from '../../orders/order.js';
import { useNow, usePicture } from '../../shell/context.js';
import { go, hrefOf } from '../../shell/route.js';
import { Choice, OrderButton, SearchBox, Switch } from '../../ui/controls.js';
import { Board } from './board.js';
import { DispatchDialog, waybillsHref } from './dispatch-dialog.js';
import { FleetTimeline } from './fleet-timeline.js';
import { Flags, StandingOrders } from './standing-orders.js';

export function DispatchPage({ params }: { params: URLSearchParams }) {
  const picture = usePicture();
  const { id, plan, state, links, scenario } = picture;
  const now = useNow();
  const view = params.get('view') ?? 'to-leave';
  const [query, setQuery] = useState('');
  const [base, setBase] = useState('');
  const [mode, setMode] = useState('');
  const [open, setOpen] = useState<string>();
  const sought = useDeferredValue(query);

  const matching = useMemo(() => {
    const chosen = plan.dispatches.filter(
      ({ link }) => (!base || links.get(link)?.from === base) && (!mode || links.get(link)?.mode === mode),
    );
    const textOf = ({ id, link, fleet, load, manifests = [] }: Dispatch) =>
      [id, picture.linkName(link), fleet, cargo(load), ...manifests.map(({ vehicle }) => vehicle)].join(' ');
    const byBase = alphabetical(search(chosen, sought, textOf), ({ link }) => picture.linkName(link));
    return sortedBy(byBase, ({ depart }) => Date.parse(depart));
  }, [picture, plan, links, base, mode, sought]);
  const phases = groupBy(matching, (dispatch): string => phaseOf(dispatch, now));
  const toLeave = phases.get('to-leave') ?? [];
  const next = toLeave.filter(({ depart }) => depart === toLeave[0].depart);
  const unconfirmed = next.filter(({ confirmed }) => !confirmed);
  const tab = (phase: string, title: string) => [phase, `${title} (${phases.get(phase)?.length ?? 0})`] as const;

  return (
    <>
      <Flags />
      <div className="toolbar">
        <Switch
          label="View"
          value={view}
          onChange={(chosen) => go(hrefOf(id, 'dispatch', { view: chosen }))}
          options={[
            tab('to-leave', 'To leave'),
            tab('under-way', 'Under way'),
            tab('over', 'Done'),
            ['fleets', 'Fleet timeline'],
            ['orders', `Orders (${state.orders.length})`],
          ]}
        />
        <span className="spacer" />
        <OrderButton order={() => setApproval(!state.approval)}>
          Approval mode: {state.approval ? 'on' : 'off'}
        </OrderButton>
        <OrderButton order={() => addDispatch(picture)}>
          <Plus /> Add a dispatch
        </OrderButton>
        <a className="button" href={operationPath(id, `plans/${plan.version}/export?format=csv&table=board`)} download>
          <Download /> Export CSV
        </a>
      </div>
      <section className="card">
        {view !== 'orders' && (
          <div className="toolbar">
            <SearchBox label="Search dispatches" value={query} onChange={setQuery} />
            <Choice
              label="Base"
              value={base}
              onChange={setBase}
              options={[
                ['', 'All bases'],
                ...named(new Set(scenario.fleets.map((fleet) => fleet.base)), picture.placeName),
              ]}
            />
            <Choice
              label="Mode"
              value={mode}
              onChange={setMode}
              options={[['', 'All modes'], ...named(picture.modes)]}
            />
            <span className="spacer" />
            {view === 'to-leave' && state.approval && unconfirmed.length > 0 && (
              <OrderButton className="primary" order={() => confirm(picture, unconfirmed)}>
                Confirm {unconfirmed.length} for {when(next[0].depart)}
              </OrderButton>
            )}
            {view === 'to-leave' && next.length > 0 && (
              <a className="button" href={waybillsHref(id, next)}>
                <Printer /> Waybills for {when(next[0].depart)}
              </a>
            )}
          </div>
        )}
        {view === 'orders' ? (
          <StandingOrders />
        ) : view === 'fleets' ? (
          <FleetTimeline dispatches={matching} withIdle={!sought && !base && !mode} onOpen={setOpen} />
        ) : (
          <Board
            dispatches={view === 'over' ? (phases.get(view) ?? []).toReversed() : (phases.get(view) ?? [])}
            onOpen={setOpen}
          />
        )}
      </section>
      {open !== undefined && <DispatchDialog id={open} onClose={() => setOpen(undefined)} />}
    </>
  );
}
