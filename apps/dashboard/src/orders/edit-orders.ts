import type { Load } from '#domain';
import { isEmptyLoad, loadWithout, sameLoad, sumOfLoads } from '../model/loads.js';
import type { Snapshot } from '../model/snapshot.js';
import { summaryOf, tripName } from '../model/trip-words.js';
import { isTour, type Leg, legsToLeave, type Trip } from '../model/trips.js';
import { weight } from '../model/words.js';
import { asSeen, departureField, loadFields, countOf } from './dispatch-orders.js';
import type { Data, Field, OrderSpec, Statement } from './order.js';

const pinned = (data: Data): Statement => ({ type: 'lifeline.dispatch.pinned', data });

/** Another load or time for what has yet to leave. It is a pin, so the plan says why if it cannot run. */
export function edit(snapshot: Snapshot, trip: Trip): OrderSpec {
  const legs = legsToLeave(trip);
  const [{ dispatch }] = legs;
  const drops = isTour(trip) ? dropsOf(snapshot, legs) : [];
  const units = [...new Set([...Object.keys(dispatch.load), ...stockedAt(snapshot, legs[0].from)])];
  const consequence = `Later plans will keep it so${dispatch.confirmed ? ', once it is confirmed again' : ''}.`;
  return {
    title: `Edit ${tripName(trip)}`,
    note: `${summaryOf(snapshot, trip)} ${consequence}${isTour(trip) ? '' : ' The number of vehicles follows from the load.'}`,
    verb: 'Save the change',
    fields: () => [
      departureField(snapshot, legs[0].leaves),
      ...(isTour(trip) ? drops.map(({ field }) => field) : loadFields(units, dispatch.load)),
    ],
    statements: (data) => {
      if (isTour(trip)) return tripPins(snapshot, legs, drops, data);
      const { depart, load = {} } = data as { depart: string; load?: Load };
      if (isEmptyLoad(load) && dispatch.manifests?.at(0)?.trip === undefined)
        throw new Error('It cannot leave empty. Reject it instead.');
      return [pinned({ ...asSeen(dispatch), depart, load })];
    },
  };
}

const stockedAt = ({ state }: Snapshot, place: string) =>
  state.inventory.filter(({ node }) => node === place).map(({ unit }) => unit);

/** What one leg leaves of one unit at its end. */
interface Drop {
  turn: number;
  unit: string;
  field: Field;
}

function dropsOf({ placeName }: Snapshot, legs: Leg[]): Drop[] {
  return legs.flatMap(({ to, unloaded }, turn) =>
    Object.entries(unloaded).map(([unit, initial]) => ({
      turn,
      unit,
      field: { name: `drop ${turn} ${unit}`, label: `${unit} for ${placeName(to)}`, kind: 'count', initial },
    })),
  );
}

/** More or less for a stop rides on every leg from where that unit is loaded. */
function tripPins(snapshot: Snapshot, legs: Leg[], drops: Drop[], data: Data): Statement[] {
  const loads = legs.map(({ load }) => load);
  for (const { turn, unit, field } of drops) {
    const more = Number(data[field.name]) - countOf(legs[turn].unloaded, unit);
    const first = legs.findLastIndex(
      ({ load, loaded }, own) => own <= turn && countOf(loaded, unit) === countOf(load, unit),
    );
    for (let own = Math.max(0, first); own <= turn; own++)
      loads[own] = loadWithout(sumOfLoads([loads[own], { [unit]: more }]));
  }
  const [{ dispatch, leaves }] = legs;
  if (legs.every(({ load }, turn) => sameLoad(load, loads[turn])))
    return [pinned({ dispatch: dispatch.id, wholeTrip: true, depart: data.depart })];
  const { maxKg = Infinity } = snapshot.vehicleType(dispatch.fleet) ?? {};
  const shift = Date.parse(String(data.depart)) - leaves;
  return legs.map((leg, turn) => {
    const kg = snapshot.kgOf(loads[turn]);
    if (kg > maxKg)
      throw new Error(
        `It would leave ${snapshot.placeName(leg.from)} with ${weight(kg)}, and carries ${weight(maxKg)}.`,
      );
    // Other vehicles may share the leg.
    const load = sumOfLoads([loadWithout(leg.dispatch.load, leg.load), loads[turn]]);
    return pinned({ ...asSeen(leg.dispatch), depart: new Date(leg.leaves + shift).toISOString(), load });
  });
}
