import { Pin, TriangleAlert } from 'lucide-react';
import type { CSSProperties } from 'react';
import type { Dispatch } from '#domain';
import { alphabetical, groupBy } from '../../model/lists.js';
import type { Picture } from '../../model/picture.js';
import { timeMarks, when } from '../../model/times.js';
import { legMs } from '../../model/trips.js';
import { useNow, usePicture } from '../../shell/context.js';
import { modeStyle } from '../../ui/modes.js';
import { useFirst } from '../../ui/table.js';
import { statusOf } from './status.js';

/** Each trip from departure until its vehicles are home, in the first lane that is free. Trips come in order. */
function lanesOf(picture: Picture, dispatches: Dispatch[]) {
  const freeFrom: number[] = [];
  const bars = dispatches.map((dispatch) => {
    const { link, status } = dispatch;
    const leaves = Date.parse(dispatch.depart);
    const leg = legMs(picture, link);
    const arrives = dispatch.arrive ? Date.parse(dispatch.arrive) : status === 'lost' ? leaves + leg : picture.end;
    const home = Math.min(picture.end, status === 'recalled' || status === 'lost' ? arrives : arrives + leg);
    const free = freeFrom.findIndex((time) => time <= leaves);
    const lane = free < 0 ? freeFrom.length : free;
    freeFrom[lane] = home;
    return { dispatch, leaves, arrives, home, lane };
  });
  return { bars, lanes: Math.max(1, freeFrom.length) };
}

export function FleetTimeline(props: { dispatches: Dispatch[]; withIdle: boolean; onOpen: (id: string) => void }) {
  const picture = usePicture();
  const { start, end, state, placeName } = picture;
  const now = useNow();
  const trips = groupBy(props.dispatches, ({ fleet }) => fleet);
  const fleets = picture.scenario.fleets.filter(({ id }) => props.withIdle || trips.has(id));
  const [shown, more] = useFirst(
    alphabetical(fleets, ({ base, id }) => `${placeName(base)} ${id}`),
    20,
  );
  const width = (span: number) => `${(100 * span) / (end - start)}%`;
  if (!fleets.length) return <p className="empty">No dispatch to show here.</p>;
  return (
    <div className="timeline">
      <p className="muted">
        Each bar is a dispatch: its vehicles and where they go. Solid has left, outlined is planned, and the thin tail
        is the way home. The upright line is now.
      </p>
      <div className="fleet axis" aria-hidden>
        <span />
        <div className="track">
          {timeMarks(start, end).map((time) => (
            <span key={time} style={{ left: width(time - start) }}>
              {when(time)}
            </span>
          ))}
        </div>
      </div>
      {shown.map(({ id, base, count }) => {
        const { bars, lanes } = lanesOf(picture, trips.get(id) ?? []);
        const { Icon, colour } = modeStyle(picture.vehicleType(id)?.mode ?? '', picture.modes);
        return (
          <div
            className="fleet"
            role="group"
            aria-label={id}
            key={id}
            style={{ '--mode': colour, '--lanes': lanes } as CSSProperties}
          >
            <span>
              <Icon color={colour} /> <b>{placeName(base)}</b>{' '}
              <small>
                {picture.vehiclesOf({
                  fleet: id,
                  vehicles: state.fleets.find((fleet) => fleet.id === id)?.count ?? count,
                })}
              </small>
            </span>
            <div className="track">
              {now >= start && now <= end && <i className="now" style={{ left: width(now - start) }} />}
              {bars.map(({ dispatch, leaves, arrives, home, lane }) => {
                const [status, tone] = statusOf(dispatch, now, false);
                const title = `${dispatch.id}: ${picture.vehiclesOf(dispatch)}, ${picture.routeName(dispatch.link)}, ${when(leaves)}, ${status}`;
                const place = { left: width(leaves - start), width: width(home - leaves), '--lane': lane };
                return (
                  <button
                    key={dispatch.id}
                    className={dispatch.status}
                    style={place}
                    title={title}
                    aria-label={title}
                    onClick={() => props.onOpen(dispatch.id)}
                  >
                    {(tone === 'bad' || tone === 'warn') && <TriangleAlert />}
                    {dispatch.pinned && <Pin />}
                    <b>{dispatch.vehicles}</b> {placeName(picture.links.get(dispatch.link)?.to ?? '')}
                    <span style={{ width: `${Math.min(100, (100 * (arrives - leaves)) / (home - leaves))}%` }} />
                  </button>
                );
              })}
            </div>
          </div>
        );
      })}
      {more}
    </div>
  );
}
