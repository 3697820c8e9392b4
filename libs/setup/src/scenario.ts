import { formatTime, HOUR_MS, type ScenarioFile, type Setup, type SetupPlace, type SetupVehicle } from '#domain';
import { ALL_DAY, clockOf } from './clock.js';
import { kmBetween, median, middleOf } from './geography.js';
import { namesOf } from './names.js';
import { objectiveOf } from './objective.js';
import { isStore, needsOf } from './summary.js';

/** What joining the places by an extract has added to `roadScenarioOf`. */
export type SetupRoads = Pick<ScenarioFile, 'links' | 'roads'>;

// Every leg is rounded up to periods, so places that lie close together need short ones.
const PERIOD_MINUTES = { close: 5, apart: 15 };
const CLOSE_KM = 30;

export function isServedBy(mode: SetupVehicle['mode'], place: SetupPlace): boolean {
  const access = place.access ?? (place.kind === 'port' ? 'road-and-water' : 'road');
  return mode === 'helicopter' || access.includes(mode === 'boat' ? 'water' : 'road');
}

/** The fleets that have vehicles, at a place that can be a base. */
export function fleetsOf({ fleets, places, vehicles }: Setup) {
  return fleets.flatMap(({ count, ...keys }) => {
    const base = places.find((place) => place.key === keys.base && isStore(place));
    const vehicle = vehicles.find(({ key }) => key === keys.vehicle);
    return count && base && vehicle ? [{ base, vehicle, count }] : [];
  });
}

function nodesAndFleets(setup: Setup, daylight: string | null) {
  const names = namesOf(setup);
  const fleets = fleetsOf(setup);
  const hours = daylight && daylight !== ALL_DAY ? [daylight] : undefined;
  return {
    vehicleTypes: [...new Set(fleets.map(({ vehicle }) => vehicle))].map((vehicle) => {
      const { mode, maxKg, maxM3, grossKg, costPerKm, costPerHour, stopMinutes, daylightOnly } = vehicle;
      return {
        id: names.vehicle(vehicle.key),
        ...{ mode, maxKg, maxM3, ...(grossKg && { grossKg }), costPerKm, costPerHour, stopMinutes },
        ...(daylightOnly && hours && { operatingHours: hours, ...(mode === 'helicopter' && { halts: false }) }),
      };
    }),
    nodes: setup.places.map(({ key, lat, lon, openHours }) => ({
      ...{ id: names.place(key), lat, lon },
      ...(openHours && { openHours: [openHours] }),
    })),
    fleets: fleets.map(({ base, vehicle, count }) => ({
      id: `${names.vehicle(vehicle.key)}, ${names.place(base.key)}`,
      base: names.place(base.key),
      vehicleType: names.vehicle(vehicle.key),
      count,
      movement: 'tour' as const,
    })),
  };
}

/** The setup as an ordinary scenario. It needs a place and a need. Without `roads`, road links are estimates. */
export function scenarioOf(setup: Setup, now: number, joined?: SetupRoads): ScenarioFile {
  const { places } = setup;
  const names = namesOf(setup);
  const { timeZone, start, daylight } = clockOf(setup, now);
  const middle = middleOf(places);
  const periodMinutes =
    PERIOD_MINUTES[median(places.map((place) => kmBetween(place, middle))) < CLOSE_KM ? 'close' : 'apart'];
  const { vehicleTypes, nodes, fleets } = nodesAndFleets(setup, daylight);

  const due = formatTime(start.toMillis() + Math.round(setup.dueHours * HOUR_MS));
  const demands = places.flatMap((place) =>
    Object.entries(needsOf(place, setup).items).map(([key, quantity]) => {
      const [node, item] = [names.place(place.key), names.item(key)];
      return { id: `${item} for ${node}`, node, item, quantity, due };
    }),
  );
  const needed = new Set(demands.map(({ item }) => item));
  const supplies = places.filter(isStore).flatMap(({ key, stock, unlimitedStock }) =>
    setup.items.flatMap((item): ScenarioFile['supplies'] => {
      const row = { node: names.place(key), unit: names.item(item.key) };
      if (unlimitedStock) return needed.has(row.unit) ? [row] : [];
      return stock?.[item.key] ? [{ ...row, quantity: stock[item.key] }] : [];
    }),
  );
  const stocked = new Set(supplies.map(({ unit }) => unit));
  const items = setup.items
    .map(({ key, weightKg, volumeM3, urgency }) => ({
      ...{ id: names.item(key), weightKg, volumeM3 },
      priority: Number((weightKg * urgency).toPrecision(12)),
    }))
    .filter(({ id }) => needed.has(id) || stocked.has(id));

  const modes = [...new Set(vehicleTypes.map(({ mode }) => mode))].flatMap((mode) => {
    const served = places.filter((place) => isServedBy(mode, place)).map(({ key }) => names.place(key));
    if ((mode === 'road' && joined) || served.length < 2) return [];
    return [{ id: mode, ...setup.travel[mode], direct: true, ...(served.length < places.length && { nodes: served }) }];
  });
  const name = setup.name.trim() || `Relief around ${names.place(middle.key)}`;
  return {
    format: 1,
    id: name,
    name,
    currency: setup.currency.trim() || 'USD',
    time: {
      start: formatTime(start.toMillis()),
      periodMinutes,
      periods: Math.ceil((setup.days * 24 * 60) / periodMinutes),
    },
    timeZone,
    planAheadHours: setup.days * 24,
    ...{ items, vehicleTypes, modes, nodes, links: joined?.links ?? [], fleets, supplies, demands },
    objective: objectiveOf(setup, { items, vehicleTypes }),
    ...(joined?.roads && { roads: joined.roads }),
  };
}

/** Only what decides the road links, so that a change to anything else needs no new reading of the extract. */
export function roadScenarioOf(setup: Setup): ScenarioFile {
  const names = namesOf(setup);
  const onRoad = setup.places.filter((place) => isServedBy('road', place));
  const ids = new Set(onRoad.map(({ key }) => names.place(key)));
  const all = nodesAndFleets(setup, null);
  const vehicleTypes = all.vehicleTypes
    .filter(({ mode }) => mode === 'road')
    .map(({ id, mode, grossKg }) => ({ id, mode, grossKg }));
  return {
    ...{ format: 1, id: 'roads', currency: 'USD' },
    time: { start: formatTime(0), periodMinutes: 60, periods: 24 * 90 },
    items: [{ id: 'cargo' }],
    vehicleTypes,
    nodes: all.nodes.filter(({ id }) => ids.has(id)).map(({ id, lat, lon }) => ({ id, lat, lon })),
    links: [],
    fleets: all.fleets
      .filter(({ base, vehicleType }) => ids.has(base) && vehicleTypes.some(({ id }) => id === vehicleType))
      .map((fleet) => ({ ...fleet, count: 1 })),
    supplies: onRoad.filter(isStore).map(({ key }) => ({ node: names.place(key), unit: 'cargo' })),
    demands: [],
  };
}
