import { Download, Plus, Printer } from 'lucide-react';
import { useDeferredValue, useMemo, useState } from 'react';
import { groupBy } from '#collections';
import { operationPath } from '../../api/http.js';
import { alphabetical, search, sortedBy } from '../../model/lists.js';
import { when } from '../../model/times.js';
import { cargoOf, legsToLeave, type Trip, tripPhase } from '../../model/trips.js';
import { cargo } from '../../model/words.js';
import { addDispatch, confirm, setApproval } from '../../orders/dispatch-orders.js';
import { named } from '../../orders/order.js';
import { useNow, useSnapshot } from '../../shell/context.js';
import { go, hrefOf } from '../../shell/route.js';
import { Choice, OrderButton, SearchBox, Switch } from '../../ui/controls.js';
import { papersHref, papersName } from './actions.js';
import { Board } from './board.js';
import { FleetTimeline } from './fleet-timeline.js';
import { Flags, ordersOf, StandingOrders } from './standing-orders.js';
import { isStranded } from './status.js';
import { TripDialog } from './trip-dialog.js';

export function DispatchPage({ params }: { params: URLSearchParams }) {
  const snapshot = useSnapshot();
  const { id, plan, state, scenario } = snapshot;
  const now = useNow();
  const view = params.get('view') ?? 'to-leave';
  const [query, setQuery] = useState('');
  const [base, setBase] = useState('');
  const [mode, setMode] = useState('');
  const [open, setOpen] = useState<string>();
  const sought = useDeferredValue(query);

  const matching = useMemo(() => {
    const { trips, fleets, vehicleType, linkName } = snapshot;
    const chosen = trips.filter(
      ({ fleet }) => (!base || fleets.get(fleet)?.base === base) && (!mode || vehicleType(fleet)?.mode === mode),
    );
    const textOf = (trip: Trip) =>
      [
        trip.id,
        trip.fleet,
        cargo(cargoOf(trip)),
        ...trip.legs.flatMap(({ dispatch }) => [dispatch.id, linkName(dispatch.link)]),
        trip.vehicle ?? trip.legs[0].dispatch.manifests?.map(({ vehicle }) => vehicle),
      ].join(' ');
    const byBase = alphabetical(search(chosen, sought, textOf), ({ legs }) => linkName(legs[0].dispatch.link));
    return sortedBy(byBase, ({ legs }) => legs[0].leaves);
  }, [snapshot, base, mode, sought]);
  const phases = groupBy(matching, (trip): string => (isStranded(snapshot, trip) ? 'under-way' : tripPhase(trip, now)));
  const toLeave = phases.get('to-leave') ?? [];
  const next = toLeave.filter(({ legs }) => legs[0].leaves === toLeave[0].legs[0].leaves);
  // A trip under way also waits at its next stop, if the rest of it has been planned anew.
  const soonest = matching.reduce((first, trip) => Math.min(first, legsToLeave(trip).at(0)?.leaves ?? first), Infinity);
  const unconfirmed = matching.filter((trip) =>
    legsToLeave(trip).some(({ leaves, dispatch }) => leaves === soonest && !dispatch.confirmed),
  );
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
            ['orders', `Orders (${ordersOf(state).length})`],
          ]}
        />
        <span className="spacer" />
        <OrderButton order={() => setApproval(!state.approval)}>
          Approval mode: {state.approval ? 'on' : 'off'}
        </OrderButton>
        <OrderButton order={() => addDispatch(snapshot)}>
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
                ...named(new Set(scenario.fleets.map((fleet) => fleet.base)), snapshot.placeName),
              ]}
            />
            <Choice
              label="Mode"
              value={mode}
              onChange={setMode}
              options={[['', 'All modes'], ...named(snapshot.modes)]}
            />
            <span className="spacer" />
            {view === 'to-leave' && state.approval && unconfirmed.length > 0 && (
              <OrderButton className="primary" order={() => confirm(snapshot, unconfirmed)}>
                Confirm {unconfirmed.length} for {when(soonest)}
              </OrderButton>
            )}
            {view === 'to-leave' && next.length > 0 && (
              <a className="button" href={papersHref(id, next)}>
                <Printer /> {papersName(next)} for {when(next[0].legs[0].leaves)}
              </a>
            )}
          </div>
        )}
        {view === 'orders' ? (
          <StandingOrders />
        ) : view === 'fleets' ? (
          <FleetTimeline trips={matching} withIdle={!sought && !base && !mode} onOpen={setOpen} />
        ) : (
          <Board
            trips={view === 'over' ? (phases.get(view) ?? []).toReversed() : (phases.get(view) ?? [])}
            onOpen={setOpen}
          />
        )}
      </section>
      {open !== undefined && <TripDialog opened={open} onClose={() => setOpen(undefined)} />}
    </>
  );
}
