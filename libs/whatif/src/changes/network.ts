import { type ChangeOf, type Fleet, type LifelineEvent, type Link, type LinkTerms, selectLinks } from '#domain';
import type { Situation } from '../experiment.js';
import { statedBy, withEachEvent } from '../situation.js';
import { chosen } from './choosing.js';

/** Counts that the events state follow suit, so that a fleet which lost three vehicles still loses them. */
export function changeFleets(situation: Situation, change: ChangeOf<'fleets'>): Situation {
  const { fleets, vehicleTypes } = statedBy(situation);
  const modes = new Map(vehicleTypes.map(({ id, mode }) => [id, mode]));
  const traitsOf = ({ id, base, vehicleType }: Fleet) => ({ id, base, vehicleType, mode: modes.get(vehicleType) });
  const sizes = new Map(chosen('fleet', fleets, change, traitsOf).map(({ id, count }) => [id, count]));
  const resized = (id: string, count: number) => {
    const stated = sizes.get(id);
    if (stated === undefined) return count;
    const { times = 1, add = (change.count ?? stated) - stated } = change;
    return Math.max(0, Math.round(count * times) + add);
  };
  const restated = (fleet: Fleet): Fleet => {
    const count = resized(fleet.id, fleet.count);
    return { ...fleet, count, ...(fleet.vehicles && { vehicles: fleet.vehicles.slice(0, count) }) };
  };
  const scenario = { ...situation.scenario, fleets: situation.scenario.fleets.map(restated) };
  return withEachEvent({ ...situation, scenario }, (event): LifelineEvent => {
    if (event.type === 'lifeline.fleet.added') return { ...event, data: restated(event.data) };
    if (event.type !== 'lifeline.fleet.changed' || event.data.count === undefined) return event;
    return { ...event, data: { ...event.data, count: resized(event.data.fleet, event.data.count) } };
  });
}

export function changeVehicleTypes(situation: Situation, change: ChangeOf<'vehicleTypes'>): Situation {
  const { scenario } = situation;
  const types = new Set(chosen('vehicle type', scenario.vehicleTypes, change, ({ id, mode }) => ({ id, mode })));
  const vehicleTypes = scenario.vehicleTypes.map((type) => {
    const scaled = { ...type };
    if (types.has(type) && scaled.costPerKm) scaled.costPerKm *= change.costTimes;
    if (types.has(type) && scaled.costPerHour) scaled.costPerHour *= change.costTimes;
    return scaled;
  });
  return { ...situation, scenario: { ...scenario, vehicleTypes } };
}

const PRICES = ['costPerDispatch', 'costPerVehicle', 'costPerContainer', 'costPerUnit', 'costPerKg'] as const;

/** Trips that have left keep their terms. An event that restates only chosen links follows suit. */
export function changeLinks(situation: Situation, change: ChangeOf<'links'>): Situation {
  const stated = statedBy(situation);
  const ids = new Set(
    chosen('link', stated.links, change, ({ id, mode, via }) => ({ id, mode, via })).map(({ id }) => id),
  );
  const { costTimes = 1, hoursTimes = 1 } = change;
  const scaled = <Terms extends Partial<LinkTerms>>(terms: Terms): Terms => {
    const factors = [['hours', hoursTimes] as const, ...PRICES.map((price) => [price, costTimes] as const)];
    const given = factors.flatMap(([field, times]) =>
      terms[field] === undefined ? [] : [[field, terms[field] * times]],
    );
    return { ...terms, ...Object.fromEntries(given) } as Terms;
  };
  const restated = (link: Link) => (ids.has(link.id) ? scaled(link) : link);
  const scenario = { ...situation.scenario, links: situation.scenario.links.map(restated) };
  return withEachEvent({ ...situation, scenario }, (event): LifelineEvent => {
    if (event.type === 'lifeline.link.added') return { ...event, data: restated(event.data) };
    if (event.type !== 'lifeline.route.changed') return event;
    return selectLinks(stated, event.data).every(({ id }) => ids.has(id))
      ? { ...event, data: scaled(event.data) }
      : event;
  });
}
