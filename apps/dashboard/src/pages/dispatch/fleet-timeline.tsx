import { ChevronLeft, ChevronRight, Pin, TriangleAlert } from 'lucide-react';
import { type CSSProperties, useState } from 'react';
import { groupBy } from '#collections';
import { alphabetical } from '../../model/lists.js';
import { isEmptyLoad } from '../../model/loads.js';
import type { Snapshot } from '../../model/snapshot.js';
import { HOUR_MS, timeMarks, when } from '../../model/times.js';
import { routeOf, vehiclesOn } from '../../model/trip-words.js';
import { cargoStopsOf, isTour, lastLeg, type Leg, type Trip } from '../../model/trips.js';
import { useNow, useSnapshot } from '../../shell/context.js';
import { Choice } from '../../ui/controls.js';
import { modeStyle } from '../../ui/modes.js';
import { useFirst } from '../../ui/table.js';
import { statusOf } from './status.js';

const SPANS = [
  [6, '6 hours'],
  [12, '12 hours'],
  [24, '1 day'],
  [72, '3 days'],
  [168, '1 week'],
] as const;
const MOST_LEGS_ACROSS = 36;

/** The time that a link takes in whole periods. */
function driveMs({ links, periodMs }: Snapshot, { dispatch }: Leg): number {
  return Math.max(1, Math.ceil(((links.get(dispatch.link)?.hours ?? 0) * HOUR_MS) / periodMs - 1e-9)) * periodMs;
}

const arrivalOf = (snapshot: Snapshot, leg: Leg) =>
  Math.min(snapshot.end, leg.dispatch.status === 'lost' ? leg.leaves + driveMs(snapshot, leg) : leg.arrives);

/** A shuttle's way home is no leg of the plan, so it is added here. */
function endOf(snapshot: Snapshot, trip: Trip): number {
  const leg = lastLeg(trip);
  const { movement = 'shuttle' } = snapshot.fleets.get(trip.fleet) ?? {};
  if (movement !== 'shuttle' || leg.dispatch.status === 'recalled' || leg.dispatch.status === 'lost')
    return arrivalOf(snapshot, leg);
  const standing =
    Math.ceil(((snapshot.vehicleType(trip.fleet)?.stopMinutes ?? 0) * 60_000) / snapshot.periodMs) * snapshot.periodMs;
  return Math.min(snapshot.end, arrivalOf(snapshot, leg) + standing + driveMs(snapshot, leg));
}

/** The longest span, in hours, in which most legs are still wide enough to read; infinite for the whole plan. */
function readableSpan(snapshot: Snapshot): number {
  const lengths = snapshot.trips
    .map((trip) => (endOf(snapshot, trip) - trip.legs[0].leaves) / Math.max(2, trip.legs.length))
    .sort((a, b) => a - b);
  const most = MOST_LEGS_ACROSS * (lengths[lengths.length >> 2] ?? Infinity);
  if (snapshot.end - snapshot.start <= most) return Infinity;
  return (SPANS.findLast(([hours]) => hours * HOUR_MS <= most) ?? SPANS[0])[0];
}

/** A touring vehicle has a row of its own. Other trips, which come in order, take the first row that is free. */
function rowsOf(snapshot: Snapshot, trips: Trip[]) {
  const vehicles = alphabetical([...new Set(trips.flatMap(({ vehicle }) => vehicle ?? []))], String);
  const freeFrom = vehicles.map(() => Infinity);
  const bars = trips.map((trip) => {
    const [leaves, ends] = [trip.legs[0].leaves, endOf(snapshot, trip)];
    if (trip.vehicle !== undefined) return { trip, leaves, ends, row: vehicles.indexOf(trip.vehicle) };
    const free = freeFrom.findIndex((time) => time <= leaves);
    const row = free < 0 ? freeFrom.length : free;
    freeFrom[row] = ends;
    return { trip, leaves, ends, row };
  });
  return { bars, rows: Math.max(1, freeFrom.length) };
}

const percentOf = (part: number, whole: number) => `${(100 * part) / Math.max(1, whole)}%`;

function Bar(props: ReturnType<typeof rowsOf>['bars'][number] & { from: number; span: number; onOpen: () => void }) {
  const { trip, leaves, ends, row, from, span, onOpen } = props;
  const snapshot = useSnapshot();
  const [status, tone] = statusOf(snapshot, trip, useNow());
  const title = `${trip.id}: ${vehiclesOn(snapshot, trip)}, ${routeOf(snapshot, trip, Infinity)}, ${when(leaves)}, ${status}`;
  const stops = cargoStopsOf(trip)
    .slice(1)
    .filter((stop) => !isTour(trip) || stop.after || !isEmptyLoad(stop.unloaded));
  const along = (time: number) => percentOf(time, ends - leaves);
  const style = { left: percentOf(leaves - from, span), width: percentOf(ends - leaves, span), '--row': row };
  return (
    <button
      className={isTour(trip) ? 'tour' : undefined}
      style={style}
      title={title}
      aria-label={title}
      onClick={onOpen}
    >
      {(tone === 'bad' || tone === 'warn') && <TriangleAlert />}
      {trip.legs.some(({ dispatch }) => dispatch.pinned) && <Pin />}
      {isTour(trip) ? (
        <>
          <b>{trip.vehicle?.replace(`${trip.fleet}-`, '#')}</b>{' '}
          {(stops.length ? stops.map(({ place }) => place) : [lastLeg(trip).to]).map(snapshot.placeName).join(', ')}
        </>
      ) : (
        <>
          <b>{trip.legs[0].dispatch.vehicles}</b> {snapshot.placeName(trip.legs[0].to)}
        </>
      )}
      {trip.legs
        .filter(({ load }) => !isEmptyLoad(load))
        .map((leg) => (
          <span
            key={leg.dispatch.id}
            className={leg.dispatch.status}
            style={{ left: along(leg.leaves - leaves), width: along(arrivalOf(snapshot, leg) - leg.leaves) }}
          />
        ))}
      {isTour(trip) &&
        stops.map(
          ({ before }) =>
            before && <i key={before.dispatch.id} style={{ left: along(arrivalOf(snapshot, before) - leaves) }} />,
        )}
    </button>
  );
}

export function FleetTimeline(props: { trips: Trip[]; withIdle: boolean; onOpen: (key: string) => void }) {
  const snapshot = useSnapshot();
  const { start, end, state, placeName } = snapshot;
  const now = useNow();
  const [hours, setHours] = useState(() => readableSpan(snapshot));
  /** Undefined while the timeline follows the operation's clock. */
  const [looked, setLooked] = useState<number>();
  const span = Math.min(end - start, hours * HOUR_MS);
  const next = snapshot.trips.find((trip) => endOf(snapshot, trip) > now)?.legs[0].leaves ?? now;
  const from = Math.max(start, Math.min(end - span, looked ?? (next > now + span / 2 ? next : now) - span / 8));
  const byFleet = groupBy(props.trips, ({ fleet }) => fleet);
  const fleets = snapshot.scenario.fleets.filter(({ id }) => props.withIdle || byFleet.has(id));
  const [shown, more] = useFirst(
    alphabetical(fleets, ({ base, id }) => `${placeName(base)} ${id}`),
    20,
  );
  if (!fleets.length) return <p className="empty">No dispatch to show here.</p>;
  return (
    <>
      <div className="toolbar">
        <Choice
          label="Time shown"
          value={String(span < end - start ? hours : Infinity)}
          onChange={(chosen) => setHours(Number(chosen))}
          options={[
            ...SPANS.filter(([each]) => each * HOUR_MS < end - start).map(
              ([each, name]) => [String(each), name] as const,
            ),
            ['Infinity', 'The whole plan'],
          ]}
        />
        <button aria-label="Earlier" aria-disabled={from <= start} onClick={() => setLooked(from - span / 2)}>
          <ChevronLeft />
        </button>
        <button aria-label="Later" aria-disabled={from + span >= end} onClick={() => setLooked(from + span / 2)}>
          <ChevronRight />
        </button>
        <p className="muted">
          A bar is a trip, and a dot a stop. Solid has left, outlined is planned, and thin is empty or standing. The
          upright line is now.
        </p>
      </div>
      <div className="timeline">
        <div className="fleet axis" aria-hidden>
          <span />
          <div className="track">
            {timeMarks(from, from + span).map((time) => (
              <span key={time} style={{ left: percentOf(time - from, span) }}>
                {when(time)}
              </span>
            ))}
          </div>
        </div>
        {shown.map(({ id, base, count, movement }) => {
          const visible = (byFleet.get(id) ?? []).filter(
            (trip) => trip.legs[0].leaves < from + span && endOf(snapshot, trip) > from,
          );
          const { bars, rows } = rowsOf(snapshot, visible);
          const { Icon, colour } = modeStyle(snapshot.vehicleType(id)?.mode ?? '', snapshot.modes);
          const vehicles = state.fleets.find((fleet) => fleet.id === id)?.count ?? count;
          return (
            <div
              className="fleet"
              role="group"
              aria-label={id}
              key={id}
              style={{ '--mode': colour, '--rows': rows } as CSSProperties}
            >
              <span>
                <Icon color={colour} /> <b>{placeName(base)}</b>{' '}
                <small>
                  {snapshot.vehiclesOf({ fleet: id, vehicles })}
                  {movement === 'hired' && ' a period, hired'}
                </small>
              </span>
              <div className="track">
                {now >= from && now <= from + span && (
                  <i className="now" style={{ left: percentOf(now - from, span) }} />
                )}
                {bars.map((bar) => (
                  <Bar key={bar.trip.key} {...{ ...bar, from, span }} onOpen={() => props.onOpen(bar.trip.key)} />
                ))}
              </div>
            </div>
          );
        })}
        {more}
      </div>
    </>
  );
}
