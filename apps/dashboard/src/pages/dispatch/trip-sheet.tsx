import { Fragment } from 'react';
import { sumOf } from '#collections';
import type { Load } from '#domain';
import { useRoadState } from '../../api/roads.js';
import { isEmptyLoad, loadWithout } from '../../model/loads.js';
import { detourFinder } from '../../model/roads.js';
import { cargoStopsOf, cargoOf, lastLeg, type Leg, loadingLists, type Stop } from '../../model/trips.js';
import { useSnapshot } from '../../shell/context.js';
import { ContactLine, type Fact, Headings, Paper, type SheetProps } from './paper.js';

const MOST_ROADS = 8;

/** A touring vehicle's stops in order, and what to put aboard in the reverse order. */
export function TripSheet({ contactOf, ...sheet }: SheetProps) {
  const snapshot = useSnapshot();
  const { nodes, links, vehicleType, kgOf } = snapshot;
  const { trip, vehicle } = sheet;
  const { words, say, name, list, figure, cargo, kg, km, when, fullTime } = sheet.text;
  const detourOf = detourFinder(useRoadState(snapshot, trip.legs[0].leaves));
  const stops = cargoStopsOf(trip);
  const wayOf = ({ dispatch, leaves }: Leg) => detourOf(dispatch.link, leaves) ?? links.get(dispatch.link);
  const distanceOf = (legs: Leg[]) =>
    legs.every((leg) => wayOf(leg)?.km !== undefined) && km(sumOf(legs, (leg) => wayOf(leg)?.km ?? 0));
  const placeName = (id: string) => name(snapshot.placeName(id));
  const stopName = (stop: Stop) => (stop.before ? `${stops.indexOf(stop)}. ` : '') + placeName(stop.place);
  const arrivalOf = ({ dispatch: { arrive, status } }: Leg) =>
    arrive ? when(arrive) : status === 'lost' ? words.lost : words.unknown;
  const lines = (load: Load) =>
    Object.entries(load).map(([unit, count]) => (
      <div key={unit}>
        <bdi>
          <b>{figure(count)}</b> {unit}
        </bdi>
      </div>
    ));

  /** How to get to a stop from the one before. */
  const directions = (index: number) => {
    const [first, last] = [stops[index - 1].after, stops[index].before].map((leg) => trip.legs.indexOf(leg as Leg));
    const legs = trip.legs.slice(first, last + 1);
    const roads = [...new Set(legs.flatMap((leg) => wayOf(leg)?.via ?? []))].map(name);
    const passed = legs.slice(1).map(({ from, leaves }) => `${placeName(from)} (${say('leaveAt', when(leaves))})`);
    return list([
      legs.some(({ dispatch, leaves }) => detourOf(dispatch.link, leaves)) && words.detour,
      legs.some(({ dispatch }) => dispatch.status === 'recalled') && words.recalled,
      distanceOf(legs),
      passed.length > 0 && say('through', list(passed)),
      roads.length > 0 && say('by', list([...roads.slice(0, MOST_ROADS), roads.length > MOST_ROADS && '…'])),
    ]);
  };
  const { arrive } = lastLeg(trip).dispatch;
  const aboard = loadWithout(trip.legs[0].load, trip.legs[0].loaded);
  const facts: Fact[] = [
    [
      words.vehicle,
      `${name(vehicle)} (${name(vehicleType(trip.fleet)?.id ?? trip.fleet)})`,
      contactOf({ fleet: trip.fleet, vehicle }),
    ],
    [words.inAll, list([distanceOf(trip.legs), say('ofCargo', kg(kgOf(cargoOf(trip))))])],
    [words.departure, fullTime(trip.legs[0].leaves)],
    [words.expectedEnd, arrive ? fullTime(arrive) : words.unknown],
  ];
  if (!isEmptyLoad(aboard)) facts.push([words.stillAboard, cargo(aboard)]);
  return (
    <Paper
      {...sheet}
      title={`${words.tripSheet} ${name(trip.id)}`}
      facts={facts}
      roles={[words.loadedBy, words.driver]}
    >
      <h3>{words.stops}</h3>
      <table aria-label={words.stops} className="stops">
        <Headings titles={[words.stop, words.arrive, words.unload, words.load, words.leave, words.receivedBy]} />
        <tbody>
          {stops.map((stop, index) => {
            const { place, before, after, loaded, unloaded } = stop;
            const way = index > 0 && directions(index);
            const open = nodes.get(place)?.openHours;
            return (
              <Fragment key={index}>
                {way && (
                  <tr>
                    <td colSpan={6}>
                      <small>↓ {way}</small>
                    </td>
                  </tr>
                )}
                <tr className="stop">
                  <td>
                    <b>{stopName(stop)}</b>
                    <ContactLine contact={contactOf({ node: place })} />
                    {open && <small>{say('open', list(open.map(name)))}</small>}
                  </td>
                  <td>{before && arrivalOf(before)}</td>
                  <td>{lines(unloaded)}</td>
                  <td>{lines(loaded)}</td>
                  <td>{after && when(after.leaves)}</td>
                  <td />
                </tr>
              </Fragment>
            );
          })}
        </tbody>
      </table>
      {loadingLists(stops).map(({ at, parts }, number) => (
        <Fragment key={number}>
          <h3>
            {say('loadingAt', placeName(at.place))}{' '}
            <span className="muted">{say('loadingOrder', name(trip.id), name(vehicle))}</span>
          </h3>
          <table aria-label={say('loadingAt', snapshot.placeName(at.place))}>
            <Headings titles={[words.putIn, words.forStop, words.loadUnits, words.weight, words.loaded]} />
            <tbody>
              {parts.map(({ for: stop, load }, turn) => (
                <tr key={turn}>
                  <td>{turn === 0 ? words.first : turn === parts.length - 1 ? words.last : words.next}</td>
                  <td>{stop ? stopName(stop) : words.noStop}</td>
                  <td>{lines(load)}</td>
                  <td>{kg(kgOf(load))}</td>
                  <td />
                </tr>
              ))}
            </tbody>
          </table>
        </Fragment>
      ))}
    </Paper>
  );
}
